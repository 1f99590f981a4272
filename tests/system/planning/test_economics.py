"""Charges, accounts, margins, and the plan of a run that was stopped."""

import json

from harness import EXAMPLES, FAULTS, FIXTURES, Case, corpus, needs_corpus, read_csv


class Economics(Case):
    def test_a_charge_is_what_a_user_pays_in_either_sense(self):
        for firm, resource, charge in ((FAULTS / "pumps", "castings", 24.8), (EXAMPLES / "wood", "logs", 5)):
            run = self.solve(firm, "--out", "run", ranks=3)
            self.assertClose(run["charges"][resource], charge, 1e-12)
            lines = {line["resource"]: line for line in read_csv(self.here / "run/prices.csv")}
            self.assertEqual(float(lines[resource]["price"]), run["prices"][resource])
            self.assertEqual(float(lines[resource]["charge"]), run["charges"][resource])
            accounts = read_csv(self.here / "run/accounts.csv")
            self.assertClose(sum(float(account["net"]) for account in accounts), run["objective"], 1e-12)
        self.assertEqual([account["profit"] for account in accounts], ["0", "300", "120", "360"])

    def test_a_replan_keeps_its_prices(self):
        self.hierplan("simulate", EXAMPLES / "wood", "--method", "hierarchical", "--out", "run")
        lines = [line for line in read_csv(self.here / "run/prices.csv") if line["resource"] == "logs"]
        self.assertEqual([line["period"] for line in lines], list("0123456"))
        then = self.solve(EXAMPLES / "wood", "--period", 6)["charges"]["logs"]
        self.assertEqual([float(line["charge"]) for line in lines], [5] * 6 + [then])
        self.assertNotEqual(then, 5)

    def glpsol_duals(self, model):
        self.execute("glpsol", "--lp", model, "--wglp", "names", "--write", "solution")
        words = [line.split() for line in (self.here / "names").read_text().splitlines()]
        names = {(line[1], line[2]): line[3] for line in words if line[0] == "n" and line[1] in "ij"}
        words = [line.split() for line in (self.here / "solution").read_text().splitlines()]
        return {names[line[0], line[1]]: float(line[4]) for line in words if line[0] in "ij"}

    def test_margins_are_glpsols_where_the_duals_are_unique(self):
        self.write(
            "least.lp",
            "min\n 2 x + 3 y + 7 z + 9 w\nst\n a_most: x <= 3\n a_both: x + y <= 5\n b_most: z + w <= 9\n"
            " need: x + y + z + w >= 8\nend\n",
        )
        self.hierplan("split", "least.lp", "--pattern", "^(a|b)_", "--out", "least")
        for model, firm in (("least.lp", "least"), (FIXTURES / "paper/example1.lp", EXAMPLES / "example1")):
            duals = self.glpsol_duals(model)
            for method in ("hierarchical", "dantzig-wolfe", "goals"):
                self.solve(firm, "--method", method, "--out", "run", ranks=2)
                lines = [line for path in self.here.glob("run/*/margins.csv") for line in read_csv(path)]
                self.assertGreater(sum(float(line["marginal"]) != 0 for line in lines), 2)
                for line in lines:
                    self.assertClose(float(line["marginal"]), duals[line["name"]], 1e-9)
                    self.assertClose(float(line["marginal"]) * float(line["slack"] or 0), 0, 1e-9)

    @needs_corpus
    def test_a_stopped_run_writes_its_best_plan(self):
        (model,) = corpus("ship12l")
        for ranks in (1, 3):
            run = self.solve(*model.arguments(), "--max-rounds", 8, "--out", "run", status=6, ranks=ranks)
            best = run["best_plan"]
            self.verify(model.path, "run", best["objective"])
            self.assertLessEqual(best["objective"] * (1 - best["gap"]), model.optimum * (1 + 1e-9))
            self.assertIsNone(run["objective"])

    def test_without_a_feasible_plan_none_is_written(self):
        self.assertIsNone(self.solve(EXAMPLES / "wood", "--max-rounds", 1, "--out", "run", status=6)["best_plan"])
        self.assertEqual(list(self.here.glob("run/*/plan.csv")), [])

    def test_each_curve_agrees_with_solving_the_division_at_that_charge(self):
        charges = self.solve(EXAMPLES / "wood", "--out", "run")["charges"]
        curve = json.loads((self.here / "run/sawmill/market.json").read_text())["curves"][0]
        self.assertEqual(curve["resource"], "logs")
        for charge in (-3, 1, 4.9, 5.1, 8.9, 9.1, 40):
            beams, boards = 9 - charge, -1 - charge + 2 * charges["planks"]
            rows = " hours: beams + boards <= 80\n orders: beams <= 30\n"
            self.write("own.lp", f"max\n {beams:+} beams {boards:+} boards\nst\n{rows}end\n")
            self.solve("own.lp", "--divisions", 1, "--out", "own")
            used = sum(float(line["value"]) for line in read_csv(self.here / "own/plans.csv"))
            self.assertEqual(curve["uses"][sum(step < charge for step in curve["breaks"])], used)
