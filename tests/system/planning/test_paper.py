"""The paper's four examples, with a rank for each party."""

from harness import BUILD, EXAMPLES, FIXTURES, Case, read_csv


def column(result, key):
    return [division[key] for division in result["divisions"]]


class Paper(Case):
    def example_run(self, name, optimum, *options):
        result = self.solve(EXAMPLES / name, "--out", "run", *options, ranks=None)
        self.assertEqual((result["status"], result["ranks"]), ("optimal", len(result["divisions"]) + 1))
        self.assertClose(result["objective"], optimum)
        self.verify(FIXTURES / "paper" / f"{name}.lp", "run", optimum)
        return result

    def test_example_1(self):
        result = self.example_run("example1", 1325.851075)
        self.assertEqual(
            {name: round(price, 3) for name, price in result["prices"].items()},
            {"pass_1_to_2": 2.944, "pass_2_to_3": 2.826},
        )
        self.assertEqual(result["order"], ["block1", "block2", "block3"])
        self.assertEqual(
            (column(result, "r"), column(result, "m0"), result["dictated"]), ([0, 1, 1], [0, 1, 1], 0)
        )
        revised = [
            [
                round(float(line["revised_price"]), 3)
                for line in sorted(
                    read_csv(self.here / "run" / block / "plan.csv"), key=lambda line: line["variable"]
                )
            ]
            for block in result["order"]
        ]
        self.assertEqual(revised, [[6.944, 8, 0, 0], [3, 7.826, 8, -4, 0, 0], [0, 9, -5, 0, 0]])

    def test_prices_alone_fail_on_example_1_and_say_where(self):
        result = self.solve(EXAMPLES / "example1", "--method", "prices", status=5)
        self.assertEqual(result["status"], "incoherent")
        self.assertTrue(result["broken"])
        for name, excess in result["broken"].items():
            self.assertIn(name, result["message"])
            self.assertClose(excess, sum(division["use"].get(name, 0) for division in result["divisions"]))

    def test_birch_needs_no_goals_in_the_papers_order(self):
        self.assertEqual(self.example_run("birch", 344.8)["dictated"], 0)
        result = self.example_run("birch", 344.8, "--order", "block3,block1,block2")
        self.assertEqual((result["order"], result["dictated"]), (["block3", "block1", "block2"], 0))

    def test_example_3_needs_one_goal_or_none(self):
        self.assertEqual(self.example_run("example3a", 5 / 3)["dictated"], 1)
        result = self.example_run("example3b", 3.5)
        self.assertEqual(result["order"], ["block1", "block2"])
        self.assertEqual((column(result, "r"), column(result, "m0"), result["dictated"]), ([0, 2], [0, 2], 0))

    def test_a_poor_order_costs_goals(self):
        result = self.example_run("example1", 1325.851075, "--order", "block3,block2,block1")
        self.assertEqual(
            column(result, "goals"), [r - m0 for r, m0 in zip(column(result, "r"), column(result, "m0"))]
        )
        self.assertGreater(result["dictated"], 0)

    def test_the_text_shows_what_each_division_received_and_passed_on(self):
        done = self.hierplan("run", EXAMPLES / "example1", ranks=None)
        self.assertRegex(done.stdout, r"block2 +pass_1_to_2 +7\.126 +7\.126 +0 +settled")
        self.assertRegex(done.stdout, r"block1 +x11 +7\.126 +6\.944")
        self.assertRegex(done.stderr, r"round +bound +objective +gap +bytes")
        self.assertNotIn("not isolated", done.stdout)
        paper = FIXTURES / "paper"
        self.assertIn(
            "not isolated",
            self.hierplan("run", paper / "example1.lp", "--dec", paper / "example1.dec").stdout,
        )

    def test_the_verifier_can_fail(self):
        self.hierplan("run", EXAMPLES / "example1", "--method", "prices", "--out", "run", status=5)
        done = self.execute(
            BUILD / "tests" / "verify",
            FIXTURES / "paper" / "example1.lp",
            *self.here.glob("run/*/plan.csv"),
            status=1,
        )
        self.assertIn("pass_", done.stderr)
