"""No command destroys a user's file, and a bad place for output is found before solving."""

from harness import EXAMPLES, FIXTURES, INPUTS, Case


class SafeOutputs(Case):
    def snapshot(self):
        return {path: path.read_bytes() for path in self.here.rglob("*") if path.is_file()}

    def assertRefusedUntouched(self, words, *command, **more):
        before = self.snapshot()
        self.assertIn(words, self.refusal(*command, **more))
        self.assertEqual(self.snapshot(), before)

    def test_no_input_is_replaced(self):
        for name in ("firm.lp", "firm.dec"):
            self.write(name, (INPUTS / name).read_bytes())
        (self.here / "link").symlink_to("firm.lp")
        model = ["firm.lp", "--dec", "firm.dec"]
        for target in ("firm.lp", "./firm.dec", "link"):
            for option in ("--write-dec", "--html"):
                self.assertRefusedUntouched("an input", "run", *model, option, target, ranks=None)
            self.assertRefusedUntouched("an input", "split", *model, "--write-dec", target)
        self.example()
        for target in ("firm/central/central.json", "firm/block2/model.lp"):
            for command in ("run", "compare"):
                self.assertRefusedUntouched("an input", command, "firm", "--html", target, ranks=3)
        self.write("guide", "1\nfirm.lp\nfirm.lp\n")
        self.assertRefusedUntouched("an input", "run", "guide", "--html", "firm.lp")

    def test_no_foreign_file_in_an_output_folder_is_touched(self):
        names = (
            "result.json report.html traffic.csv central/plan.csv block2/plan.csv block3/transcript.msgpack"
        )
        for number, name in enumerate(names.split()):
            self.write(f"mine{number}/{name}", '{"format": 1}')
            self.assertRefusedUntouched(name, "run", EXAMPLES / "birch", "--out", f"mine{number}", ranks=2)
        self.write("all/goals/block1/plan.csv", "mine")
        self.assertRefusedUntouched("did not write", "compare", EXAMPLES / "birch", "--out", "all")
        self.write("notes/page.html", "mine")
        self.assertRefusedUntouched(
            "did not write", "run", EXAMPLES / "birch", "--out", "notes", "--html", "notes/page.html"
        )

    def test_a_report_replaces_only_a_page(self):
        self.hierplan("run", EXAMPLES / "birch", "--out", "run", "--trace", "--html", "run/report.html")
        self.hierplan("report", "run")
        for target in ("run/result.json", "run/block1/transcript.msgpack"):
            self.assertRefusedUntouched(target, "report", "run", "--html", target)
        self.assertRefusedUntouched(
            "result.json", "run", EXAMPLES / "birch", "--out", "new", "--html", "new/result.json"
        )
        self.write("run/report.html", "mine")
        self.assertRefusedUntouched("did not write", "report", "run")

    def test_an_unwritable_output_is_found_before_solving(self):
        for option, place in (
            ("--html", "nowhere/page.html"),
            ("--html", "/proc/page.html"),
            ("--out", "/proc/run"),
        ):
            self.assertRefusedUntouched("cannot write", "run", EXAMPLES / "birch", option, place)

    def test_a_run_of_the_first_release_is_known_as_ours(self):
        self.execute("cp", "-r", FIXTURES / "stored/1/run", "run")
        self.hierplan("run", EXAMPLES / "example3a", "--out", "run")
        self.assertEqual(
            sorted(path.name for path in self.here.glob("run/*/")), ["block1", "block2", "central"]
        )
