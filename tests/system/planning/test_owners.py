"""Owners by the names of the variables, and patterns that match nothing."""

import json

from harness import FAULTS, Case

MODEL = """Maximize
 5 north_x + 2 south_y - bought
Subject To
 c0: north_x <= 4
 c1: south_y <= 8
 c2: north_x + south_y - bought <= 10
 c3: north_x - bought >= 0
Bounds
 bought <= 1
End
"""
BY_REGION = ("--variables", "^([a-z]+)_")


class Owners(Case):
    def test_check_shows_owners_shared_rows_and_what_nobody_owns(self):
        self.write("m.lp", MODEL)
        survey = json.loads(self.hierplan("check", "m.lp", *BY_REGION, "--json").stdout)
        sizes = [(division["name"], division["variables"], division["rows"]) for division in survey["divisions"]]
        self.assertEqual(sizes, [("north", 1, 1), ("south", 1, 1)])
        self.assertEqual([row["name"] for row in survey["resources"]], ["c2", "c3"])
        self.assertEqual(survey["central_variables"], ["bought"])
        self.assertIn("the central unit's: bought", self.hierplan("check", "m.lp", *BY_REGION).stdout)

    def test_every_command_takes_them(self):
        self.write("m.lp", MODEL)
        self.assertEqual(self.solve("m.lp", *BY_REGION, ranks=3)["objective"], 33)
        self.hierplan("split", "m.lp", *BY_REGION, "--out", "firm")
        self.assertEqual(self.solve("firm")["objective"], 33)
        self.hierplan("compare", "m.lp", *BY_REGION, "--method", "goals")
        self.hierplan("simulate", "m.lp", *BY_REGION, "--shock", "1%", "--periods", 1)
        self.assertIn("choose one", self.refusal("run", "m.lp", *BY_REGION, "--pattern", "^c"))

    def test_a_pattern_that_matches_nothing_shows_names_and_says_how_to_get_real_ones(self):
        words = self.refusal("run", self.write("m.lp", MODEL), "--pattern", "^(north|south)")
        self.assertRegex(words, "c0, c1, c2 and c3.*linopy.*explicit_coordinate_names")
        for option in ("--pattern", "--variables"):
            words = self.refusal("run", FAULTS / "pyomo-plain.lp", option, "^(north|south)")
            self.assertRegex(words, r"x\d+.*Pyomo.*symbolic_solver_labels")
        self.assertNotIn("If ", self.refusal("run", "m.lp", "--variables", "^(west)"))
