"""Planning by quotas."""

import json

from harness import EXAMPLES, Case, corpus, field, needs_corpus, needs_field, owners, read_csv

QUOTAS = ("--discovery", "quotas")


class Quotas(Case):
    def assertUnaided(self, run):
        self.assertEqual((run["status"], run["discovery"], run["fallbacks"]), ("optimal", "quotas", 0))

    def test_every_example_is_solved_with_no_help(self):
        for firm in sorted(path.parent for path in EXAMPLES.glob("*/central")):
            optimum = self.solve(firm)["objective"]
            for method in ("goals", "hierarchical"):
                run = self.solve(firm, *QUOTAS, "--method", method)
                self.assertUnaided(run)
                self.assertClose(run["objective"], optimum, 1e-9)

    @needs_corpus
    def test_core_models_are_solved_with_no_help(self):
        names = "noswot TEST0055 gap8_4 block_milp atm_5_10_1 retail3 ns1702808 ship04s ship12l sierra sc205"
        for model in corpus(*names.split()):
            self.assertUnaided(self.solve(*model.arguments(), *QUOTAS, "--method", "goals", "--out", model.name))
            self.verify(model.path, model.name, model.optimum)

    @needs_field
    def test_scenario_models_take_few_rounds(self):
        sslp = [model.arguments() for model in owners() if model.name.startswith("sslp")]
        for arguments in (*sslp, [field("scenarios")[0].path]):
            run = self.solve(*arguments, *QUOTAS, "--method", "goals")
            self.assertUnaided(run)
            self.assertLessEqual(run["rounds"], 100)

    def test_a_hand_over_is_recorded(self):
        self.write("m.lp", "max\n x + y\nst\n a_x: x >= 1\n b_y: y <= 2\n both: y - x <= 1\nend\n")
        run = self.solve("m.lp", "--pattern", "(a|b)_", *QUOTAS, status=4)
        self.assertEqual(run["fallbacks"], 1)
        self.assertIn("quotas had not closed", run["recovery"])

    def test_the_messages_are_counted_audited_and_alike_on_any_ranks(self):
        runs = [self.solve(EXAMPLES / "dairy", *QUOTAS, "--out", "run", "--trace", ranks=n) for n in (1, 5)]
        self.assertEqual({runs[0]["traffic"]["bytes"]}, {runs[1]["traffic"][k] for k in ("bytes", "mpi_bytes")})
        self.assertLess({"quotas", "valuation"}, {row["type"] for row in read_csv(self.here / "run/traffic.csv")})
        self.assertIn("marginal prices", self.hierplan("audit", "run").stdout)

    def test_a_comparison_has_their_rows_when_asked(self):
        runs = json.loads(self.hierplan("compare", EXAMPLES / "wood", *QUOTAS, "--json").stdout)["runs"]
        methods = [run["method"] for run in runs if run["discovery"] == "quotas"]
        self.assertEqual(methods, ["hierarchical", "goals", "prices"])
