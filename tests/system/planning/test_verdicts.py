"""Hard numbers, the residuals, and what a division tells its owner."""

from harness import FAULTS, SANITIZED, Case, expected_faults, field, needs_field, slow


class Verdicts(Case):
    def test_hard_numbers_give_their_optimum(self):
        for model, options, result in expected_faults("numbers"):
            for more in ([], ["--method", "dantzig-wolfe"], ["--central", "informed"]):
                if result == "incoherent":
                    continue
                with self.subTest(model=model, more=more):
                    run = self.solve(model, *options, *more, cwd=FAULTS)
                    self.assertClose(run["objective"], float(result), 1e-8)
                    self.assertEqual(set(run["residuals"]), {"shared", "private", "gap"})
                    self.assertLessEqual(max(run["residuals"].values()), 1e-7)

    def test_neither_the_seal_nor_a_last_digit_nor_a_spelling_changes_a_verdict(self):
        for model, options, result in expected_faults("rounding"):
            with self.subTest(model=model, options=options):
                self.assertClose(self.solve(model, *options, cwd=FAULTS)["objective"], float(result), 1e-8)

    def test_fixed_uses_that_cancel_excuse_no_overdraft(self):
        run = self.solve(FAULTS / "offsets", "--method", "prices", status=5)
        self.assertEqual(run["bounds"]["lower"], 100000028)
        self.assertIn((run["broken"], run["objective"]), [({"s": 6}, 100000040), ({}, 100000024)])  # a tie

    def test_a_division_names_its_ray_and_its_conflict_to_its_owner_alone(self):
        self.write(
            "stuck.lp",
            "min\n x + y + w\nst\n a_least: x + y >= 5\n a_idle: x - y <= 40\n a_x: x <= 2\n a_y: y <= 2\n"
            " b_w: w <= 1\n both: x + w <= 9\nend\n",
        )
        self.write(
            "loose.lp",
            "max\n up + w\nst\n a_1: up + down = 1\n b_w: w <= 1\n both: idle + w <= 9\nbounds\n down free\nend\n",
        )
        for central in ("blind", "informed"):
            for model, status, words in (
                ("stuck.lp", 3, "division a, the rows a_least, a_x and a_y cannot hold together"),
                (
                    "loose.lp",
                    4,
                    "division a, the objective improves without limit as up rises and down falls",
                ),
            ):
                done = self.hierplan(
                    "run", model, "--pattern", "^(.)_", "--central", central, "--json", status=status, ranks=3
                )
                self.assertIn(words, done.stderr)
                self.assertNotRegex(done.stdout, "a_least|down")

    @needs_field
    def test_models_from_the_field(self):
        for model in field("cplex1", "klein3", *([] if SANITIZED else ["antares-six", "greenbea"])):
            for more in ([], ["--method", "dantzig-wolfe"], ["--central", "informed", "--divisions", "4"]):
                with self.subTest(model=model.name, more=more):
                    run = self.solve(model.path, *more, status=3 if model.optimum is None else 0)
                    self.assertTrue(model.is_optimum(run["objective"]))

    @slow
    @needs_field
    def test_a_clear_miss_is_proved_without_the_last_digits_of_a_plan(self):
        (model,) = field("gran")
        for divisions in (1, 3):
            self.solve(model.path, "--divisions", divisions, "--time-limit", 60, status=3)


class SlightSlopes(Case):
    BALAS = ("--pattern", "^(a|b)_", "--discovery", "balas")

    def test_a_slight_gain_is_followed_to_its_bound(self):
        run = self.solve(FAULTS / "slope-bounded.lp", *self.BALAS)
        self.assertClose(run["objective"], 1000.001, 1e-3)  # its terms are 1e15

    def test_without_a_bound_it_is_unbounded_and_the_fall_back_is_noted(self):
        run = self.solve(FAULTS / "slope-unbounded.lp", *self.BALAS, status=4)
        self.assertEqual(run["fallbacks"], 1)
        self.assertIn("Balas's steps led no further", run["recovery"])

    def test_a_total_that_is_mostly_rounding_is_no_optimum(self):
        done = self.hierplan("run", FAULTS / "slope-finer.lp", status=1)
        self.assertIn("could not be proved", done.stderr)

    def test_masks_carry_huge_uses(self):
        model = (FAULTS / "huge-use.lp", "--pattern", "^(a|b)_")
        plain, masked = self.solve(*model), self.solve(*model, "--remainders", "masked")
        self.assertEqual((masked["objective"], masked["dictated"]), (2e15, plain["dictated"]))
