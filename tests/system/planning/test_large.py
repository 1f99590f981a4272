"""Small cases of what goes wrong on large models: rows of costs, drifting plans, specks and cold solves."""

import json
import random

from harness import Case, field, grids, needs_field, needs_grids, needs_set, read_set, share, slow

OWNERS = ("--variables", "^(a|b|c)_")
WAYS = ([], ["--sealed"], ["--discovery", "newton"], ["--central", "informed"])


def grid(speck):
    """Nine buses of three owners. A line's factor is rounding where a bus does not feed it."""
    draw = random.Random(5)
    buses = [f"{owner}_{{}}{k}" for owner in "abc" for k in range(3)]
    costs = " + ".join(f"{draw.randint(5, 90)} {bus.format('made')} + 3000 {bus.format('shed')}" for bus in buses)
    rows = [f"{bus.format('made')} + {bus.format('shed')} - {bus.format('net')} = {draw.randint(20, 120)}"
            for bus in buses]
    rows.append(" + ".join(bus.format("net") for bus in buses) + " = 0")
    for _ in range(8):
        factors = [draw.uniform(-1, 1) * (1 if draw.random() < 0.4 else speck) for _ in buses]
        flow = " ".join(f"{factor:+.3g} {bus.format('net')}" for factor, bus in zip(factors, buses) if factor)
        rows += [f"{flow} <= 40", f"{flow} >= -40"]
    bounds = [f"{bus.format('made')} <= {draw.randint(50, 250)}\n {bus.format('net')} free" for bus in buses]
    body = "\n ".join(f"r{k}: {row}" for k, row in enumerate(rows))
    return f"Minimize\n {costs}\nSubject To\n {body}\nBounds\n " + "\n ".join(bounds) + "\nEnd\n"


class Specks(Case):
    def test_a_grid_runs_as_it_does_without_them(self):
        self.write("clean.lp", grid(0))
        self.write("noisy.lp", grid(1e-17))
        for options in WAYS:
            with self.subTest(options):
                clean, noisy = (self.solve(model, *OWNERS, *options) for model in ("clean.lp", "noisy.lp"))
                self.assertClose(noisy["objective"], clean["objective"], 1e-12)
                self.assertEqual((noisy["fallbacks"], noisy["dictated"]), (0, clean["dictated"]))

    def solve_with(self, costs, rows, bounds, options):
        self.write("m.lp", f"Minimize\n {costs} + b_z\nSubject To\n {rows}\n both: a_x - b_z <= 5\n"
                           f" own: b_z <= 9\nBounds\n {bounds}\nEnd\n")
        run = self.solve("m.lp", *OWNERS, *options)
        self.assertIn("tiny entries", run["recovery"])
        return run["objective"]

    def test_a_tiny_entry_that_matters_decides_the_verdict(self):
        """Without it the first firm would get 0, the second have no plan, and the third no optimum."""
        for options in share(WAYS):
            with self.subTest(options):
                feeds = "feed: a_x - 1e-13 a_y <= 0\n most: a_y - a_w <= 0"
                self.assertClose(self.solve_with("- a_x", feeds, "a_w = 2e13", options), -2)
                self.assertClose(self.solve_with("a_x", feeds, "a_w = 2e13\n a_x >= 1", options), 1)
                limits = "room: a_x + 1e-13 a_y <= 1\n same: a_y - a_w = 0"
                self.assertClose(self.solve_with("- a_w", limits, "a_x <= 1", options), -1e13)


class Frameworks(Case):
    @needs_set("frameworks", "the frameworks' models")
    def test_each_is_optimal_without_a_fall_back(self):
        for model in share(read_set("frameworks")):
            with self.subTest(model.name):
                run = self.solve(*model.arguments())
                self.assertEqual((model.is_optimum(run["objective"]), run["fallbacks"]), (True, 0))

    def test_rows_that_add_up_costs_and_rays_that_cost_nothing(self):
        """As urbs writes them: totals of 1e10 are variables, and a store can be filled and emptied for free."""
        draw = random.Random(2)
        rows, costs = [], []
        for site in "abc":
            price = draw.uniform(2e4, 9e4)
            rows += [f"{site}_total - {price!r} {site}_size = 0", f"{site}_in - {site}_out = 0"]
            rows += [f"{site}_made{t} - {draw.uniform(0.3, 1)!r} {site}_size <= 0" for t in range(6)]
            costs.append(f"{site}_total")
        rows += [f"a_made{t} + b_made{t} + c_made{t} + a_in - a_out >= {draw.uniform(5e4, 9e4)!r}" for t in range(6)]
        body = "\n ".join(f"r{k}: {row}" for k, row in enumerate(rows))
        self.write("m.lp", f"Minimize\n {' + '.join(costs)}\nSubject To\n {body}\nEnd\n")
        run, informed = (self.solve("m.lp", *OWNERS, *options) for options in WAYS[2:])
        self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))
        self.assertClose(run["objective"], informed["objective"], 1e-9)


@needs_field
class Uncut(Case):
    @slow
    def test_a_large_division_that_shares_no_row_takes_one_round(self):
        (model,) = field("osemosys-simplicity")
        run = self.solve(model.path)
        self.assertEqual((len(run["divisions"]), run["rounds"], model.is_optimum(run["objective"])), (1, 1, True))


@needs_grids
class Grids(Case):
    def solve_grid(self, name, *options):
        models = [model for model in grids() if model.name == name]
        if not models:
            self.skipTest("the model is too large for the sanitizers")
        return models[0], self.hierplan("run", *models[0].arguments(), "--json", *options)

    @slow
    def test_the_gap_of_the_last_step_covers_its_distance_from_the_optimum(self):
        model, done = self.solve_grid("germany")
        estimates = [line.split() for line in done.stderr.splitlines() if "Newton's step" in line]
        cost, gap = float(estimates[-1][2]), float(estimates[-1][3])
        self.assertLess(gap, 1e-4)
        self.assertLessEqual(abs(cost - model.optimum), 1.1 * gap * model.optimum)

    @slow
    def test_no_large_division_is_solved_from_scratch(self):
        _, done = self.solve_grid("germany", "--out", "run")
        run = json.loads(done.stdout)
        self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))
        self.assertGreater(run["crossover_pivots"], 0)
        for division in run["divisions"]:
            pivots = json.loads((self.here / "run" / division["name"] / "inputs.json").read_text())["pivots"]
            self.assertEqual(pivots["opening"], 0)
            self.assertLess(sum(pivots.values()), 500)  # where a solve from scratch takes thousands

    def test_column_generation_counts_its_pivots_as_the_opening(self):
        self.solve(self.generate("flow", 3, 20), "--discovery", "dantzig-wolfe", "--out", "run")
        counts = [json.loads(path.read_text())["pivots"] for path in self.here.glob("run/*/inputs.json")]
        self.assertEqual([(count["opening"] > 0, count["proof"]) for count in counts], [(True, 0)] * 3)
