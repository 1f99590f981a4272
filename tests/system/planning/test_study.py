"""What a researcher or a class tries: a claim, an accuracy, a gap, and what a result says of its origin."""

import hashlib
import json

from harness import EXAMPLES, FAULTS, Case, read_csv

BAKERY = FAULTS / "bakery"
CLAIM = ("--claim", f"mill={BAKERY}/mill/claim.lp")


def account(run, party):
    return next(line for line in run["accounts"] if line["party"] == party)


class Claims(Case):
    def test_an_overstated_cost_shows_no_profit_and_makes_one(self):
        """The mill claims 3 for a cost of 1, and still grinds 80 units."""
        mill = account(self.solve(BAKERY, *CLAIM), "mill")
        self.assertEqual((mill["profit"], mill["true_profit"], mill["true_result"]), (0, 160, -80))

    def test_a_comparison_sets_the_honest_run_beside_it(self):
        done = self.hierplan("compare", BAKERY, *CLAIM, "--only", "hierarchical")
        self.assertRegex(done.stdout, r"claim-hierarchical\S+ +mill +0 +0 +160 ")

    def test_the_truth_reaches_no_other_party(self):
        self.solve(BAKERY, *CLAIM, "--out", "run", "--trace", "--sealed")
        self.assertEqual(float(read_csv(self.here / "run/mill/true-accounts.csv")[0]["true_profit"]), 160)
        for path in [self.here / "run/result.json", *(self.here / "run/central").iterdir()]:
            self.assertNotIn(b"true_profit", path.read_bytes())

    def test_a_claim_must_fit_a_division(self):
        self.assertIn("names no division", self.refusal("run", BAKERY, "--claim", "smith=x.lp"))
        self.assertIn("variables", self.refusal("run", BAKERY, "--claim", f"mill={BAKERY}/farm/model.lp"))


class Papers(Case):
    def test_two_rows_take_one_option_and_state_the_cost_of_an_accuracy(self):
        done = self.hierplan("compare", EXAMPLES / "dairy", "--only", "hierarchical,dantzig-wolfe", "--csv")
        rows = read_csv(self.write("table.csv", done.stdout))
        self.assertEqual([float(row["objective"]) for row in rows], [2100, 2100])
        for row in rows:
            rough, fine, whole = (int(row[key]) for key in ("rounds_to_1e-2", "rounds_to_1e-4", "rounds"))
            self.assertTrue(1 < rough <= fine <= whole)
            self.assertLess(int(row["bytes_to_1e-4"]), int(row["bytes"]))

    def test_each_party_keeps_the_hash_of_its_own_input(self):
        run = self.solve(BAKERY, "--out", "run", "--route", "tree")
        central, mill = (
            hashlib.sha256((BAKERY / file).read_bytes()).hexdigest()
            for file in ("central/central.json", "mill/model.lp")
        )
        self.assertIn(run["release"], self.hierplan("--version").stdout)
        self.assertEqual(run["options"]["route"], "tree")
        self.assertEqual([entry["sha256"] for entry in run["inputs"]], [central])
        self.assertIn(mill, (self.here / "run/mill/inputs.json").read_text())
        self.assertNotIn(mill, json.dumps(run) + (self.here / "run/result.json").read_text())

    def test_a_gap_is_true_to_its_figure_and_saves_rounds(self):
        firm = self.generate("flow", 8)
        exact = self.solve(firm, "--discovery", "dantzig-wolfe")
        near = self.solve(firm, "--discovery", "dantzig-wolfe", "--gap", 0.05)
        self.assertEqual(near["status"], "near")
        self.assertLessEqual(near["gap"], 0.05)
        self.assertLessEqual(abs(near["objective"] - exact["objective"]), near["gap"] * abs(near["objective"]) + 1e-6)
        self.assertLess(near["rounds"], exact["rounds"])

    def test_up_to_twelve_divisions_the_order_needs_the_fewest_goals(self):
        run = self.solve(self.generate("trade", 12, 6))
        self.assertGreater(run["dictated"], 0)
        self.assertEqual(run["fewest_goals"], run["dictated"])
