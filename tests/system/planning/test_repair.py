"""The return lap, the kinds of shock, and the measures of a period."""

import json
import re

from harness import EXAMPLES, FIXTURES, Case, corpus, needs_corpus, read_csv


class Periods(Case):
    def simulate(self, *arguments, **more):
        done = self.hierplan("simulate", *arguments, "--replan", "never", "--json", **more)
        return {run["label"]: run for run in json.loads(done.stdout)["runs"]}


class ByHand(Periods):
    """Of 10 steel, the mill takes its 4 at a gain of 5, and the shop the other 6 at 2. That is 32."""

    def setUp(self):
        super().setUp()
        self.write(
            "m.lp",
            "max\n 5 x + 2 y\nst\n mill_most: x <= 4\n shop_most: y <= 20\n steel: x + y <= 10\nend\n",
        )
        self.hierplan("split", "m.lp", "--pattern", "(mill|shop)_", "--out", "firm")

    def change(self, party, *lines):
        self.write(f"firm/{party}/periods.csv", "period,name,lower,upper\n" + "\n".join(lines) + "\n")

    def assertFigures(self, period, **expected):
        for key, value in expected.items():
            self.assertClose(period[key], value, 1e-9)

    def test_the_figures_of_a_broken_row(self):
        """The mill must now take 6. Under goals the shop keeps its 6: 42 for 12 steel, against 38."""
        self.change("mill", "1,x,6,", "1,mill_most,,6")
        runs = self.simulate("firm", "--repair", "lap")
        period = runs["goals"]["periods"][0]
        self.assertEqual((period["status"], list(period["broken"])), ("incoherent", ["steel"]))
        self.assertFigures(period, absolute_gap=-4, gap=-4 / 38, violation=0.2, loss=(-4 + 10 * 2 * 2) / 38)
        period = self.simulate("firm", "--penalty", 3)["goals"]["periods"][0]
        self.assertFigures(period, loss=(-4 + 3 * 2 * 2) / 38)
        period = runs["goals-lap"]["periods"][0]
        self.assertEqual((period["status"], period["repairs"]), ("optimal", 1))
        self.assertEqual(period["messages"], runs["goals"]["periods"][0]["messages"] + 2)

    def test_the_figures_of_a_feasible_period(self):
        """The mill could now take 5, and its goal is still 4: 32 against 35."""
        self.change("mill", "1,mill_most,,5")
        period = self.simulate("firm")["goals"]["periods"][0]
        self.assertFigures(period, absolute_gap=3, gap=3 / 35, violation=0, loss=3 / 35)

    def test_a_price_whose_limit_has_gone_proves_nothing(self):
        self.change("central", "1,steel,,inf")
        self.change("shop", "1,shop_most,,6")
        done = self.hierplan("simulate", "firm", "--method", "goals", "--json")
        self.assertTrue(json.loads(done.stdout)["runs"][0]["periods"][0]["replanned"])

    def test_an_infeasible_period_names_its_rows_and_is_counted(self):
        self.change("shop", "1,y,11,")
        run = self.simulate("firm")["goals"]
        self.assertIn("steel", run["periods"][0]["message"])
        self.assertEqual((run["summary"]["without_plan"], run["summary"]["mean_loss"]), (1, None))
        self.assertIn("steel", self.hierplan("run", "firm", "--period", 1, status=3).stdout)

    def test_each_kind_of_shock_moves_its_own_data(self):
        for kind, moved in (("limits", {"mill_most"}), ("costs", {"x"}), ("resources", {"steel"})):
            self.simulate("firm", "--shock", "5%", "--shock-on", kind, "--method", "goals", "--out", kind)
            changes = [read_csv(self.here / kind / party / "changes.csv") for party in ("mill", "central")]
            self.assertEqual({row["name"] for rows in changes for row in rows}, moved)

    def test_new_costs_alone_break_no_row_under_weights_or_goals(self):
        runs = self.simulate(EXAMPLES / "dairy", "--shock", "20%", "--shock-on", "costs")
        self.assertEqual([runs[label]["summary"]["broken"] for label in ("dantzig-wolfe", "goals")], [0, 0])

    def test_a_run_solves_the_firm_of_any_period(self):
        self.change("central", "2,steel,,12")
        shocks = ("--shock", "5%", "--shock-on", "limits,costs,resources")
        for period in self.simulate("firm", *shocks)["goals"]["periods"]:
            run = self.solve("firm", *shocks, "--period", period["period"], ranks=period["period"] + 1)
            self.assertClose(run["objective"], period["optimum"], 1e-9)

    def test_the_central_unit_adapts_its_own_activities(self):
        self.write(
            "m.lp",
            "max\n 5 x + 2 y - 3 buy\nst\n mill_most: x <= 4\n shop_most: y <= 20\n"
            " steel: x + y - buy <= 10\nend\n",
        )
        self.hierplan("split", "m.lp", "--pattern", "(mill|shop)_", "--out", "buyer")
        self.write("buyer/mill/periods.csv", "period,name,lower,upper\n1,x,6,\n1,mill_most,,6\n")
        period = self.simulate("buyer")["goals"]["periods"][0]
        self.assertEqual((period["status"], period["objective"]), ("feasible", 42 - 2 * 3))


class Lap(Periods):
    def test_repaired_plans_pass_the_verifier(self):
        repaired = 0
        for name in ("example1", "birch", "example3b"):
            shocks = ("--shock", "5%", "--periods", 15, "--out", name)
            runs = self.simulate(EXAMPLES / name, "--method", "goals", "--repair", "lap", *shocks)
            folders = sorted((self.here / name).glob("block*"))
            changes = [row for folder in folders for row in read_csv(folder / "changes.csv")]
            plans = [row for folder in folders for row in read_csv(folder / "period-plans.csv")]
            for period in runs["goals-lap"]["periods"]:
                if period["repairs"] > 0 and period["status"] in ("optimal", "feasible"):
                    self.verify_period(name, str(period["period"]), changes, plans, period["objective"])
                    repaired += 1
        self.assertGreater(repaired, 5)

    def verify_period(self, name, now, changes, plans, objective):
        model = (FIXTURES / "paper" / f"{name}.lp").read_text()
        for row in (row for row in changes if row["period"] == now):
            model = re.sub(rf"(\b{row['name']}:[^=]*= *)\S+", rf"\g<1>{row['upper'] or row['lower']}", model)
        lines = [f"{row['variable']},{row['value']},0\n" for row in plans if row["period"] == now]
        self.write("now/all/plan.csv", "variable,value,revised_price\n" + "".join(lines))
        self.verify(self.write("now.lp", model), "now", objective)

    def test_masks_and_ranks_change_no_repair(self):
        shocks = (EXAMPLES / "dairy", "--shock", "20%", "--method", "hierarchical", "--repair", "lap")
        (plain,) = self.simulate(*shocks).values()
        (masked,) = self.simulate(*shocks, "--remainders", "masked", ranks=3).values()
        self.assertGreater(sum(period["repairs"] for period in plain["periods"]), 0)
        for one, other in zip(plain["periods"], masked["periods"]):
            self.assertEqual((one["status"], one["repairs"]), (other["status"], other["repairs"]))

    @needs_corpus
    def test_the_lap_never_adds_to_a_violation(self):
        mended = 0
        for model in corpus("ship04s", "ship12l", "sierra", "sc205", "scagr25", "atm_5_10_1", "wedding_16"):
            runs = self.simulate(*model.arguments(), "--shock", "1%", "--periods", 5, "--repair", "lap")
            for label in ("hierarchical-ties-prices", "goals"):
                for plain, lap in zip(runs[label]["periods"], runs[f"{label}-lap"]["periods"]):
                    if plain["violation"] is not None:
                        self.assertLessEqual(lap["violation"], plain["violation"] * (1 + 1e-6), model.name)
                        mended += lap["violation"] < plain["violation"]
        self.assertGreater(mended, 5)
