"""A price rule of the user's own."""

from harness import EXAMPLES, Case
from test_python_pulp import hierplan

DAIRY = EXAMPLES / "dairy"


class Rules(Case):
    def test_the_examples_end_in_a_proved_optimum_open_and_sealed(self):
        for rule in (hierplan.rules.arrow_hurwicz, hierplan.rules.textbook_admm):
            for sealed in (False, True):
                with self.subTest(rule=rule.__name__, sealed=sealed):
                    run = hierplan.solve(DAIRY, discovery=rule, sealed=sealed).data
                    self.assertClose(run["objective"], 2100)
                    self.assertIn(run["rule_rounds"], (200, 201))  # a weight first takes a round to gauge sizes
                    self.assertGreater(run["rounds"], 200)

    def test_the_right_charges_prove_the_optimum_and_a_seal_hides_the_divisions(self):
        charges = hierplan.solve(DAIRY).charges
        answers = []

        def knowing(market):
            answers.append(market.ask(charges[name] for name in market.resources))

        for sealed in (False, True):
            hierplan.solve(DAIRY, discovery=knowing, sealed=sealed)
        opened, sealed = answers
        self.assertClose(opened.bound, 2100)
        self.assertClose(sealed.bound, 2100)
        self.assertEqual((len(opened.proposals), sealed.proposals), (4, None))

    def test_a_rules_exception_reaches_its_caller(self):
        with self.assertRaises(ZeroDivisionError):
            hierplan.solve(DAIRY, discovery=lambda market: 1 / 0)
        with self.assertRaisesRegex(hierplan.InputError, "1 charges for"):
            hierplan.solve(DAIRY, discovery=lambda market: market.ask([1]))

    def test_a_limit_ends_a_rule_that_never_returns(self):
        def endless(market):
            while True:
                market.ask(market.charges)

        self.assertEqual(hierplan.solve(DAIRY, discovery=endless, max_rounds=20).status, "limit")
