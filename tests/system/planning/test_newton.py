"""Newton's discovery, and the rule that chooses it."""

import csv
import gzip
import json
import unittest

from harness import CORPUS, EXAMPLES, FAULTS, Case, corpus, field, grids, owners, read_csv, slow, with_blocks
from harness import needs_corpus, needs_field, needs_grids, needs_owners

LARGE = CORPUS.parent / "large"


class Newton(Case):
    @slow
    @unittest.skipUnless(LARGE.exists(), "the large models are not there (beside HIERPLAN_CORPUS)")
    def test_the_default_leaves_a_column_generation_that_stands_still(self):
        run = self.solve(LARGE / "sectors-30.lp.gz", "--dec", LARGE / "sectors-30.dec.gz")
        self.assertEqual(run["discovery"], "newton")
        self.assertLess(sum(step["estimate"] is None for step in run["progress"]), 20)
        self.assertClose(run["objective"], 929943.61327)

    def test_owners_who_share_many_rows_get_newton_and_the_informed_optimum(self):
        for family, divisions, size in (("trade", 5, 48), ("sectors", 8, 40)):
            with self.subTest(family):
                firm = self.generate(family, divisions, size)
                run, informed = self.solve(firm), self.solve(firm, "--central", "informed")
                self.assertEqual((run["discovery"], run["recovery"]), ("newton", None))
                self.assertClose(run["objective"], informed["objective"], 1e-9)

    def test_many_divisions_on_few_rows_keep_column_generation(self):
        self.assertEqual(self.solve(self.generate("pool", 50))["discovery"], "dantzig-wolfe")

    def test_a_long_column_generation_hands_over(self):
        run = self.solve(self.generate("trade", 4, 12))
        self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))
        self.assertIsNotNone(run["progress"][20]["lower"])  # only a round of prices proves a bound

    def test_a_day_of_trade_gets_newton_at_once_and_few_rounds_for_ties(self):
        firm = self.generate("trade", 4, 24)
        run, forced = self.solve(firm), self.solve(firm, "--discovery", "newton")
        self.assertEqual(run["rounds"], forced["rounds"])
        self.assertLess(run["tie_break_rounds"], 12)

    def test_progress_is_a_line_a_step_with_its_cost_and_gap(self):
        done = self.hierplan("run", self.generate("trade", 4, 24), "--json")
        steps = [line.split() for line in done.stderr.splitlines() if "Newton's step" in line]
        run = json.loads(done.stdout)
        self.assertTrue(8 < len(steps) < run["rounds"] / 3)
        self.assertClose(float(steps[-1][2]), run["objective"], 1e-3)
        self.assertLess(float(steps[-1][3]), 1e-3)

    def test_rows_of_one_variable_keep_their_slacks_and_shadow_prices(self):
        rows = "a_most: x <= 4\n a_least: 2 x >= 2\n b_most: 3 y <= 30\n b_least: y >= 0\n both: x + y <= 9"
        self.write("m.lp", f"Maximize\n 3 x + 2 y\nSubject To\n {rows}\nBounds\n x free\n y free\nEnd\n")
        self.solve("m.lp", "--pattern", "^(a|b)_", "--discovery", "newton", "--out", "run")
        margins = {row["name"]: row for row in read_csv(self.here / "run/a/margins.csv")}
        figures = [float(margins[name][key]) for name in ("a_most", "a_least") for key in ("slack", "marginal")]
        self.assertEqual(figures, [0, 1, 6, 0])

    def test_a_column_in_thousands_of_rows_leaves_the_steps_small(self):
        count = 20000
        rows = [f" a_{k}: t - x{k} >= {k % 97}\n a_least{k}: x{k} + x{(k + 1) % count} >= 1\n" for k in range(count)]
        self.write("m.lp", f"Minimize\n t + 2 y\nSubject To\n{''.join(rows)} b_y: y <= 500\n link: t - y <= 0\nEnd\n")
        self.solve("m.lp", "--pattern", "^(a|b)_", "--discovery", "newton", "--max-rounds", 1, "--out", "run",
                   "--trace",
                   status=6)
        audit = json.loads(self.hierplan("audit", "run", "--as", "a", "--json", "--messages").stdout)
        (size,) = [message["fields"] for message in audit["parties"][0]["messages"] if message["type"] == "size"]
        self.assertLess(size["numbers"], 100 * count)  # where the whole column would take count * count / 2

    def test_a_minimax_variable_is_no_obstacle(self):
        run = self.solve(FAULTS / "minimax.lp.gz", "--pattern", "^(a|b)_", "--discovery", "newton")
        self.assertEqual((round(run["objective"], 6), run["fallbacks"]), (301.134492, 0))

    # PyPSA wrote these two networks from random figures, and HiGHS gave their optima.
    def test_the_steps_close_their_gap_where_shedding_load_costs_far_more_than_all_else(self):
        done = self.hierplan("run", FAULTS / "load-shedding.lp.xz", "--variables", r"(K\d)", "--json")
        gaps = [float(line.split()[3]) for line in done.stderr.splitlines() if "Newton's step" in line]
        self.assertLess(gaps[-1], 1e-4)
        self.assertClose(json.loads(done.stdout)["objective"], 3.7039103564e10, 1e-9)

    def test_a_small_cost_beside_large_ones_is_no_tie(self):
        run = self.solve(FAULTS / "cheap-wind.lp.xz", "--variables", r"(K\d)")
        self.assertEqual((run["fallbacks"], run["tie_prices"] > 0), (0, True))
        self.assertClose(run["objective"], 1.0942345731e10, 1e-9)

    def test_a_limit_leaves_the_best_plan_so_far(self):
        firm = self.generate("trade", 4, 24)
        whole = self.solve(firm, "--discovery", "newton", "--method", "goals")
        stopped = self.solve(firm, "--discovery", "newton", "--max-rounds", whole["rounds"] - 1, status=6)
        self.assertClose(stopped["best_plan"]["objective"], whole["objective"])
        pool = self.generate("pool", 6)
        optimum = self.solve(pool)["objective"]
        stopped = self.solve(pool, "--discovery", "quotas", "--max-rounds", 6, "--out", "run", status=6)
        self.assertTrue(stopped["bounds"]["lower"] <= optimum <= stopped["bounds"]["upper"])
        self.assertGreater(stopped["best_plan"]["gap"], 0)
        self.assertEqual(len(list((self.here / "run").glob("plant*/plan.csv"))), 6)

    def test_edges_give_a_cost_away_and_the_audit_says_so(self):
        self.solve(EXAMPLES / "wood", "--discovery", "newton", "--out", "run", "--trace")
        (central,) = json.loads(self.hierplan("audit", "run", "--as", "central", "--json").stdout)["parties"]
        forest = next(division for division in central["knows"]["divisions"] if division["name"] == "forest")
        self.assertGreater(forest["edges"], 0)
        self.assertIn(5, [round(rate["rate"], 9) for rate in forest["rates"] if rate["resource"] == "logs"])
        self.assertTrue(any("edges" in sentence for sentence in central["can_deduce"]))
        self.assertFalse(any("private constraints" in sentence for sentence in central["never_saw"]))

    @slow
    def test_a_long_supply_chain_breaks_its_ties_by_prices(self):
        run = self.solve(self.generate("supply", 1000))
        self.assertEqual((run["fallbacks"], run["tie_prices"] > 0), (0, True))

    def test_the_papers_prices_and_order(self):
        run = self.solve(EXAMPLES / "example1", "--discovery", "newton")
        self.assertEqual([round(price, 3) for price in run["prices"].values()], [2.944, 2.826])
        self.assertEqual((run["order"], run["dictated"]), (["block1", "block2", "block3"], 0))
        self.assertEqual([(d["r"], d["m0"]) for d in run["divisions"]], [(0, 0), (1, 1), (1, 1)])

    def test_firms_without_an_optimum_get_their_verdicts(self):
        for model, status in (("shared-infeasible.lp", 3), ("division-infeasible.lp", 3), ("unbounded.lp", 4)):
            self.solve(*with_blocks(model), "--discovery", "newton", status=status)
        firm = self.generate("trade", 5, 48)
        central = json.loads((firm / "central/central.json").read_text())
        central["resources"][-1]["upper"] = -100
        self.write(firm / "central/central.json", json.dumps(central))
        run = self.solve(firm, "--max-rounds", 300, status=3)
        self.assertIn("emissions", run["broken"])

    @slow
    @needs_owners
    def test_a_budget_that_is_a_little_too_tight_is_refuted_without_column_generation(self):
        (model,) = [model for model in owners() if model.name == "trade-6-72"]
        head, rows = gzip.decompress(model.path.read_bytes()).decode().split("Subject To\n")
        costs = head.split("cost:")[1]
        self.write("tight.lp", f"{head}Subject To\n budget: {costs} <= {0.99 * model.optimum}\n{rows}")
        run = self.solve("tight.lp", "--dec", model.dec, "--max-rounds", 400, status=3)
        self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))

    def test_a_large_firm_that_is_unbounded_needs_no_column_generation(self):
        firm = self.generate("trade", 5, 48)
        line = json.loads((firm / "central/central.json").read_text())["resources"][0]["name"]
        for region, cost, use in (("region1", -2, 1), ("region2", 1, -1)):
            pump = f" pump objective {cost} shared_{line} {use}"
            self.edit(firm / region / "model.mps", "\nCOLUMNS\n", f"\nCOLUMNS\n{pump}\n")
        done = self.hierplan("run", firm, "--max-rounds", 300, "--json", status=4)
        run = json.loads(done.stdout)
        self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))
        self.assertIn("divisions region1 and region2 can improve", run["message"])
        self.assertIn("pump rises", done.stderr)

    def test_weights_and_an_informed_central_unit_refuse_it(self):
        for options in (["--method", "dantzig-wolfe"], ["--central", "informed"]):
            self.assertIn("newton", self.refusal("run", EXAMPLES / "wood", "--discovery", "newton", *options))

    @slow
    def test_slopes_past_the_limit_are_refused_before_the_first_step(self):
        words = self.refusal("run", self.generate("sectors", 2, 4000), "--discovery", "newton", "--quiet")
        self.assertRegex(words, r"limit is 60 million\. Division sector\d .* 12,000 shared rows.* would help")

    @slow
    def test_a_comparison_shows_column_generation_once_when_it_is_stopped(self):
        narrowed = ("--ties", "prices", "--route", "chain", "--central", "blind")
        text = self.hierplan("compare", self.generate("trade", 6, 96), *narrowed, "--csv").stdout
        rows = list(csv.DictReader(text.splitlines()))
        (stopped,) = [row for row in rows if row["discovery"] == "dantzig-wolfe"]
        self.assertEqual((stopped["status"], stopped["stopped"]), ("limit", "1"))
        self.assertGreater(int(stopped["rounds"]), 10)  # how many fit into its budget depends on their work
        self.assertEqual((rows[0]["discovery"], rows[0]["status"]), ("newton", "optimal"))

    @slow
    def test_a_comparison_shows_both_discoveries_where_both_finish(self):
        done = self.hierplan("compare", self.generate("trade", 4, 24), "--central", "blind", "--json")
        runs = {run["label"]: run for run in json.loads(done.stdout)["runs"]}
        self.assertEqual((runs["goals"]["discovery"], runs["columns-goals"]["discovery"]), ("newton", "dantzig-wolfe"))
        self.assertClose(runs["goals"]["objective"], runs["columns-goals"]["objective"])

    def test_replanning_meets_each_periods_optimum(self):
        options = ["--shock", "2%", "--periods", 3, "--replan", "always", "--remainders", "masked"]
        done = self.hierplan("simulate", self.generate("trade", 3, 42), "--method", "hierarchical", *options, "--json")
        (run,) = json.loads(done.stdout)["runs"]
        self.assertEqual((run["discovery"], run["summary"]["optimal"]), ("newton", 3))

    def test_slopes_give_a_recipe_away_and_the_audit_says_so(self):
        recipe = " hours: boards <= 70\n shared_logs: 3 boards >= 0\n shared_planks: - 7 boards >= 0\n"
        self.write(self.example("wood") / "sawmill/model.lp", f"Maximize\n - boards\nSubject To\n{recipe}End\n")
        self.solve("firm", "--discovery", "newton", "--out", "run", "--trace")
        audit = json.loads(self.hierplan("audit", "run", "--as", "central", "--json", "--messages").stdout)
        (central,) = audit["parties"]
        answers = [m["fields"] for m in central["messages"] if (m["from"], m["type"]) == ("sawmill", "response")]
        slopes = [fields["slopes"] for fields in answers if "slopes" in fields]
        self.assertClose(slopes[0]["logs"]["planks"] / slopes[0]["logs"]["logs"], -7 / 3, 1e-4)
        self.assertTrue(any("recipes" in sentence for sentence in central["can_deduce"]))


class RealModels(Case):
    @needs_owners
    def test_the_owners_models_are_optimal_by_newton_alone(self):
        for model in owners():
            with self.subTest(model.name):
                run = self.solve(*model.arguments(), "--out", model.name)
                self.assertEqual((run["discovery"], run["fallbacks"]), ("newton", 0))
                self.assertClose(run["objective"], model.optimum)
                # GLPK, and so the verifier, gives the constant of an MPS objective the other sign.
                constant = 313557.8015 if model.name == "tulipa" else 0
                self.verify(model.path, model.name, model.optimum - 2 * constant)
                if model.name == "trade-6-168":
                    self.assertLess(run["traffic"]["bytes"], 80e6)

    @needs_grids
    def test_power_systems_are_optimal_on_their_own_divisions_and_seldom_need_help(self):
        helped = []
        for model in grids():
            with self.subTest(model.name):
                run = self.solve(*model.arguments(), "--out", model.name)
                self.assertGreater(len(run["divisions"]), 2)
                self.verify(model.path, model.name, model.optimum)
                helped += [model.name] * (run["fallbacks"] > 0)
        self.assertLessEqual(len(helped), 2, helped)

    @slow
    @needs_field
    def test_untidy_models_from_the_field_keep_their_cuts(self):
        """They have, in this order: nearly dependent rows, bad scaling, free columns, and rays that are level."""
        for model in field("sienna-transport12", "pilot", "mesh", "l09a13l1d"):
            with self.subTest(model.name):
                run = self.solve(model.path)
                self.assertGreater(len(run["divisions"]), 1)
                self.assertEqual((model.is_optimum(run["objective"]), run["fallbacks"]), (True, 0))

    @needs_corpus
    def test_forced_on_the_core_models_it_is_right_and_seldom_needs_help(self):
        helped = []
        for model in corpus("core"):
            with self.subTest(model.name):
                run = self.solve(*model.arguments(), "--discovery", "newton", "--out", model.name)
                self.verify(model.path, model.name, model.optimum)
                helped += [model.name] * (run["fallbacks"] > 0)
        self.assertLessEqual(len(helped), 2, helped)
