"""compare, generate, the routes, and outcomes other than the optimum."""

import csv
import json

from harness import EXAMPLES, Case, share, slow, with_blocks


class Comparison(Case):
    def compare(self, *arguments, **more):
        return {
            run["label"]: run
            for run in json.loads(self.hierplan("compare", *arguments, "--json", **more).stdout)["runs"]
        }

    def test_every_family_has_one_optimum_under_every_method(self):
        for family in share(["supply", "flow", "pool", "periods"]):
            for divisions, size in ((1, 1), (2, 3), (9, 20)):
                with self.subTest(family=family, divisions=divisions):
                    runs = self.compare(self.generate(family, divisions, size))
                    self.assertEqual(len(runs), 16)
                    for run in runs.values():
                        if run["method"] != "prices" and run["ties"] != "ignore":
                            self.assertEqual(run["status"], "optimal")
                            self.assertClose(run["objective"], runs["informed-goals"]["objective"])

    def test_a_seed_gives_one_firm(self):
        def content(firm):
            return [path.read_bytes() for path in sorted(firm.rglob("*.*"))]

        first = self.generate("supply", 3).rename(self.here / "first")
        self.assertEqual(content(first), content(self.generate("supply", 3)))
        self.assertNotEqual(content(first), content(self.generate("supply", 3, seed=2)))

    def test_the_blind_methods_share_one_discovery(self):
        runs = self.compare(self.generate("flow", 8))
        shared = [
            runs[label]["traffic"]["phases"]["discovery"]
            for label in ("hierarchical-ties-goals", "dantzig-wolfe", "goals", "prices")
        ]
        self.assertEqual(shared, [shared[0]] * 4)
        informed = runs["informed-goals"]["traffic"]["phases"]
        self.assertEqual((informed["discovery"]["bytes"], informed["disclosure"]["messages"]), (0, 8))

    def test_the_direct_route_sends_less_and_waits_less(self):
        runs = self.compare(self.generate("supply", 40), "--method", "hierarchical", "--central", "informed")
        chain, direct = (
            runs["informed-hierarchical-ties-prices" + route]["traffic"] for route in ("", "-direct")
        )
        self.assertLess(direct["longest_chain"], chain["longest_chain"])
        self.assertGreater(chain["longest_chain"], 40)

    def test_latency_is_paid_along_the_longest_chain(self):
        for run in self.compare(EXAMPLES / "birch", "--latency", "20ms").values():
            self.assertClose(run["traffic"]["network_seconds"], 0.02 * run["traffic"]["longest_chain"])
        slow = self.solve(EXAMPLES / "birch", "--bandwidth", "1kB")["traffic"]
        self.assertGreaterEqual(slow["network_seconds"], slow["central_bytes"] / 1000 - 1e-9)

    def test_table_csv_and_json_agree(self):
        runs = self.compare(EXAMPLES / "example1")
        lines = list(
            csv.DictReader(self.hierplan("compare", EXAMPLES / "example1", "--csv").stdout.splitlines())
        )
        text = self.hierplan("compare", EXAMPLES / "example1").stdout
        self.assertEqual([line["label"] for line in lines], list(runs))
        for line in lines:
            run = runs[line["label"]]
            self.assertEqual(
                (int(line["bytes"]), int(line["dictated"]), float(line["objective"])),
                (run["traffic"]["bytes"], run["dictated"], run["objective"]),
            )
            self.assertRegex(text, rf"\n  {line['label']} +{line['messages']} +{run['traffic']['bytes']:,} ")
        winner = min(
            (run for run in runs.values() if run["status"] == "optimal" and run["central"] == "blind"),
            key=lambda run: run["traffic"]["bytes"],
        )
        self.assertRegex(text, rf"fewest bytes with models hidden .*{winner['label']}")

    def test_a_senseless_combination_is_refused_with_the_reason(self):
        for options, reason in (
            (["--method", "dantzig-wolfe", "--central", "informed"], "proposals"),
            (["--method", "prices", "--order", "1,2,3"], "turns"),
        ):
            self.assertIn(reason, self.refusal("run", EXAMPLES / "birch", *options))

    def test_an_option_without_effect_is_pointed_out(self):
        done = self.hierplan("run", EXAMPLES / "birch", "--method", "goals", "--route", "direct", ranks=None)
        self.assertEqual(done.stderr.count("have no effect"), 1)


class Outcomes(Case):
    def test_the_party_or_the_row_at_fault_is_named(self):
        for central in ("blind", "informed"):
            for model, status, culprit in (
                ("division-infeasible.lp", 3, "division block"),
                ("shared-infeasible.lp", 3, "row steel"),
                ("unbounded.lp", 4, "division block"),
            ):
                with self.subTest(central=central, model=model):
                    result = self.solve(*with_blocks(model), "--central", central, status=status, ranks=3)
                    self.assertIn(culprit, result["message"])
                    self.assertIsNone(result["objective"])

    def test_an_unbounded_central_unit_is_named(self):
        self.example()
        self.edit(
            "firm/central/central.json", '"activities": []', '"activities": [{"name": "mint", "cost": 1}]'
        )
        self.assertIn("the central unit (mint)", self.solve("firm", status=4)["message"])

    def test_a_limit_reports_the_bounds_so_far(self):
        firm = self.generate("pool", 20)
        optimum, result = self.solve(firm)["objective"], self.solve(firm, "--max-rounds", "6", status=6)
        self.assertEqual((result["status"], result["rounds"], result["objective"]), ("limit", 6, None))
        self.assertGreater(result["bounds"]["upper"], optimum)
        self.assertLess(result["bounds"]["lower"] or 0, optimum)

    @slow
    def test_tie_breaking_prices_save_goals(self):
        firms = [self.generate("flow", 60, 30, seed) for seed in (1, 2, 3, 4)]
        by_goals, by_prices = (
            [self.solve(firm, "--ties", rule) for firm in firms] for rule in ("goals", "prices")
        )
        self.assertLess(sum(run["dictated"] for run in by_prices), sum(run["dictated"] for run in by_goals))
        self.assertGreater(sum(run["tie_break_rounds"] for run in by_prices), 0)

    @slow
    def test_rounding_does_not_cost_a_long_chain_its_turns(self):
        result = self.solve(self.generate("supply", 1000))
        self.assertEqual(len(result["order"]), 1000)
        self.assertLess(result["dictated"], 400)
