"""ADMM, open and under seal."""

import json

from harness import EXAMPLES, Case, grids, needs_grids, needs_owners, owners, slow

ADMM = ("--discovery", "admm")


class Admm(Case):
    def test_it_agrees_with_the_default_open_and_sealed_and_on_any_ranks(self):
        firm = self.generate("trade", 3, 12)
        wanted = self.solve(firm)
        alone, spread = (self.solve(firm, "--sealed", ranks=ranks) for ranks in (1, 4))
        for run in (self.solve(firm, *ADMM), alone, spread):
            self.assertEqual((run["discovery"], run["fallbacks"]), ("admm", 0))
            self.assertClose(run["objective"], wanted["objective"], 1e-9)
            self.assertLessEqual(run["dictated"], 1.5 * wanted["dictated"] + 1)
        self.assertEqual(alone["rounds"], spread["rounds"])

    def test_a_small_firm_keeps_its_few_rounds_under_seal(self):
        run = self.solve(EXAMPLES / "dairy", "--sealed")
        self.assertEqual(run["discovery"], "dantzig-wolfe")
        self.assertLess(run["rounds"], 40)

    def test_the_bytes_of_a_round_follow_the_rows(self):
        def bytes_a_round(hours):
            run = self.solve(self.generate("trade", 3, hours), "--sealed", *ADMM, "--max-rounds", 30, status=6)
            return run["traffic"]["phases"]["discovery"]["bytes"] / run["rounds"]

        self.assertLess(bytes_a_round(100), 12 * bytes_a_round(10))

    def test_a_firm_without_a_plan_is_refuted_by_admm_itself(self):
        self.example("dairy")
        self.edit("firm/cheese/model.lp", "Subject To", "Subject To\n order: cheddar >= 30")
        self.edit("firm/farm/model.lp", "cows <= 100", "cows <= 10")
        run = self.solve("firm", "--sealed", *ADMM, status=3)
        self.assertEqual((run["discovery"], run["fallbacks"]), ("admm", 0))

    def test_a_later_plan_goes_on_from_the_last(self):
        firm = self.generate("trade", 3, 12)
        words = ("--sealed", "--method", "goals", "--periods", 2, "--shock", "0.1%", "--replan", "always", "--json")
        (run,) = json.loads(self.hierplan("simulate", firm, *words).stdout)["runs"]
        for period in run["periods"]:
            self.assertEqual(period["status"], "optimal")
            self.assertLess(period["bytes"], run["traffic"]["bytes"] / 3)

    def test_the_audit_finds_the_marginal_cost_on_the_price_path_and_no_other(self):
        """Only the second plant is ever marginal, and the third stays idle."""
        plants = "17.31 a + 41.77 b + 973.9 c\nSubject To\n shared_line: - a - b - c = 0\nBounds\n a <= 10\n b <= 10\n"
        self.write("firm/north/model.lp", f"Minimize\n {plants}End\n")
        south = "Minimize\n 90 own\nSubject To\n load: own + bought = 16\n shared_line: bought = 0\nEnd\n"
        self.write("firm/south/model.lp", south)
        central = {"format": 1, "sense": "min", "resources": [{"name": "line", "lower": 0, "upper": 0}]}
        central["divisions"] = [{"name": name, "file": f"{name}/model.lp"} for name in ("north", "south")]
        self.write("firm/central/central.json", json.dumps(central))
        self.solve("firm", "--sealed", *ADMM, "--trace", "--out", "run")
        central, _, south = json.loads(self.hierplan("audit", "run", "--json").stdout)["parties"]
        self.assertEqual([one["readable_amounts"] for one in central["knows"]["divisions"]], [0, 0])
        for rests in (central["knows"]["divisions"][0]["resting_prices"], south["knows"]["resting_prices"]):
            self.assertTrue(any(abs(price + 41.77) < 0.01 for price in rests["line"]), rests)
            self.assertFalse(any(abs(price + 973.9) < 1 for price in rests["line"]), rests)

    def assert_sealed(self, models):
        for model in models:
            with self.subTest(model.name):
                run = self.solve(model.path, "--dec", model.dec, "--sealed")
                self.assertClose(run["objective"], model.optimum)
                self.assertEqual(run["fallbacks"], 0)

    @needs_grids
    def test_power_systems_under_seal(self):
        names = ("ac-dc-meshed", "countries-3-24", "countries-4-36", "countries-limits", "pypsa40", "risky-12")
        self.assert_sealed(model for model in grids() if model.name in names)

    @slow
    @needs_owners
    def test_owners_under_seal(self):
        self.assert_sealed(model for model in owners() if model.name not in ("smkp_1", "trade-6-168"))
