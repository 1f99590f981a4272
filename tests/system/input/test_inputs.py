"""Models and block files as people have them."""

import csv
import gzip
import re

from harness import INPUTS, STATUSES, Case, read_csv, share, with_blocks

ENCODINGS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "upper": lambda text: text.upper().encode(),
    "lower": lambda text: text.lower().encode(),
    "tabs": lambda text: re.sub(" +", "\t", text).encode(),
    "loose": lambda text: ("\n" + text.replace(" ", "  ").replace("\n", " \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}

MATHPROG = """set P; param gain{P}; param hours{P};
var make{P} >= 0;
maximize profit: 1 + sum{p in P} gain[p] * make[p];
s.t. plant{p in P}: make[p] <= hours[p];
s.t. steel: sum{p in P} make[p] <= 5;
"""
DATA = "data; param: P: gain hours := north 3 4 south 2 3; end;\n"


class Inputs(Case):
    def test_every_listed_input_gives_its_result(self):
        with open(INPUTS / "expected.tsv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        self.assertGreater(len(rows), 30)
        for row in rows:
            with self.subTest(model=row["model"], blocks=row["blocks"]):
                arguments = with_blocks(row["model"], row["blocks"])
                if row["result"] == "refused":
                    self.assertRegex(
                        self.refusal("run", *arguments), rf"({row['model']}|{row['blocks']}):\d+: \S"
                    )
                elif row["result"] in STATUSES:
                    self.assertEqual(
                        self.solve(*arguments, status=STATUSES[row["result"]])["status"], row["result"]
                    )
                else:
                    self.assertClose(self.solve(*arguments)["objective"], float(row["result"]))
                    firm = self.here / (row["model"] + row["blocks"])
                    self.hierplan("split", *arguments, "--out", firm)
                    self.assertClose(self.solve(firm)["objective"], float(row["result"]))

    def test_warnings_come_once_and_name_their_subject(self):
        for model, status, words in (
            ("integer.lp", 0, "relaxation"),
            ("negative-up.mps", 0, "lower bound"),
            ("crossed.lp", 3, "variable y"),
        ):
            self.assertEqual(
                self.hierplan("run", *with_blocks(model), status=status, ranks=3).stderr.count(words), 1
            )

    def test_encoding_line_ends_case_and_spacing_change_nothing(self):
        self.hierplan("split", *with_blocks("accents.lp", "accents.dec"), "--out", "firm")
        central = (self.here / "firm/central/central.json").read_text(encoding="utf-8")
        for name, save in ENCODINGS.items():

            def saved(file):
                return self.write("saved", save((INPUTS / file).read_text(encoding="utf-8")))

            with self.subTest(name):
                self.assertEqual(
                    self.solve(saved("accents.lp"), "--dec", INPUTS / "accents.dec")["objective"], 21
                )
                self.assertEqual(
                    self.solve(saved("firm.mps"), "--dec", INPUTS / "firm.dec")["objective"], -21
                )
                self.assertEqual(
                    self.solve(INPUTS / "accents.lp", "--dec", saved("accents.dec"))["objective"], 21
                )
                self.write("firm/central/central.json", save(central))
                self.assertEqual(self.solve("firm")["objective"], 21)

    def test_mathprog_with_its_data_inside_or_beside(self):
        self.write("whole.mod", MATHPROG + DATA)
        self.write("plan.mod", MATHPROG + "end;\n")
        self.write("plan.dat", DATA)
        for model in (["whole.mod"], ["plan.mod", "--data", "plan.dat"]):
            result = self.solve(*model, "--pattern", r"plant\[(.*)\]", ranks=None)
            self.assertEqual(
                (result["objective"], [d["name"] for d in result["divisions"]]), (15, ["north", "south"])
            )
        self.write("broken.mod", MATHPROG.replace("var make", "var made"))
        self.assertRegex(self.refusal("run", "broken.mod"), r"broken\.mod:3: .*make")

    def test_every_kind_of_block_file(self):
        files = {
            "a.blk": "NBLOCKS 2\nBLOCK 1\nx\ny\nBLOCK 2\nz\nw\nMASTERCONSS\nsteel\n",
            "pairs.block": "0 0\n1 1\n",
            "lists.block": "0 1\n0\n1 1\n1\n",
            "presolved.dec": "PRESOLVED\n1\nNBLOCKS\n2\nBLOCK 1\nmill\nBLOCK 2\nshop\n",
        }
        for name, text in files.items():
            result = self.solve(INPUTS / "firm.lp", "--dec", self.write(name, text))
            self.assertEqual(
                (result["objective"], len(result["divisions"]), list(result["prices"])),
                (21, 2, ["steel"]),
                name,
            )

    def test_a_guide_file(self):
        self.write("g/master", "Maximize\n 3 x + 5 z\nSubject To\n steel: x + 2 z <= 5\nEnd\n")
        self.write("g/one", "Minimize\n x\nSubject To\n mill: x <= 4\nEnd\n")
        self.write("g/two", "Minimize\n z\nSubject To\n shop: z <= 3\nEnd\n")
        self.assertEqual(
            self.solve(self.write("g/guide", "2\none\ntwo\nmaster\nwhole\n10\n"), ranks=None)["objective"],
            24.5,
        )
        self.assertRegex(
            self.refusal("run", self.write("g/guide", "2\none\nthree\nmaster\n")), "guide:3: .*three"
        )

    def test_blocks_are_found_and_can_be_kept(self):
        done = self.hierplan("run", INPUTS / "firm.lp", "--write-dec", "found.dec", ranks=None)
        self.assertIn("found 2 divisions and 1 shared row", done.stderr)
        self.assertEqual(self.solve(INPUTS / "firm.lp", "--dec", "found.dec")["objective"], 21)
        for count in (1, 2, 3, 50):
            self.assertEqual(self.solve(INPUTS / "firm.lp", "--divisions", count)["objective"], 21)

    def test_a_model_that_one_column_holds_together_is_cut_too(self):
        rows = "".join(f" r{i}: t - x{i} >= {i}\n s{i}: x{i} + t >= 2\n" for i in range(12))
        result = self.solve(self.write("m.lp", f"Minimize\n t\nSubject To\n{rows}End\n"), "--divisions", "4")
        self.assertEqual((result["objective"], len(result["divisions"]), len(result["prices"])), (11, 4, 3))

    def test_models_with_nothing_to_cut(self):
        for text, optimum in (
            ("Minimize\n x\nBounds\n x >= 2\nEnd\n", 2),
            ("Minimize\n 3\nSubject To\nEnd\n", 3),
            ("Maximize\n x\nSubject To\n a: x <= 1\n b: 0 x >= -1\nEnd\n", 1),
        ):
            for options in ([], ["--central", "informed"], ["--divisions", "3"]):
                self.assertEqual(self.solve(self.write("m.lp", text), *options)["objective"], optimum)

    def test_a_model_from_a_pipe(self):
        result = self.solve(
            "/dev/stdin", "--dec", INPUTS / "firm.dec", input=(INPUTS / "firm.lp").read_text(), ranks=None
        )
        self.assertEqual(result["objective"], 21)

    def test_input_beyond_the_limits_is_refused(self):
        bomb = self.write("bomb.lp.gz", gzip.compress(b" " * (1 << 24)) * 200)
        self.assertIn("limit", self.refusal("run", bomb))
        self.assertRegex(
            self.refusal("run", self.write("long.lp", f"Minimize\n {'x' * 2000}\nEnd\n")),
            r"long\.lp:2: .*limit",
        )
        with open(self.here / "huge.lp", "wb") as file:
            file.truncate(1 << 30)
        self.assertIn("limit of 512 MiB", self.refusal("run", "huge.lp"))
        cut = self.write("cut.lp.gz", gzip.compress((INPUTS / "firm.lp").read_bytes())[:-12])
        self.assertIn("cut short", self.refusal("run", cut))


class Firms(Case):
    def test_a_mistake_is_refused_by_file_line_and_name_on_any_ranks(self):
        mistakes = [
            (
                "block2/model.lp",
                "shared_pass_2_to_3",
                "shared_pass_2_to_4",
                r"block2/model\.lp:9: .*pass_2_to_4",
            ),
            ("block3/model.lp", "Maximize", "Minimize", r"block3/model\.lp:2: division block3 minimises"),
            ("block3/model.lp", "+ x35 = 100", "+ x35 = = 100", r"block3/model\.lp:7: "),
            ("central/central.json", '"name": "block2"', '"name": "block1"', r'central\.json:12: .*"block1"'),
            ("central/central.json", '"name": "block2"', '"name": "../up"', r'central\.json:12: "\.\./up"'),
            (
                "central/central.json",
                '"name": "block2"',
                '"name": "central"',
                r"central\.json:12: .*reserved",
            ),
            ("central/central.json", "pass_2_to_3", "pass_1_to_2", r"central\.json:7: .*pass_1_to_2"),
            ("central/central.json", '"upper": 0}\n', '"uper": 0}\n', r"central\.json:7: .*uper"),
            ("central/central.json", '"format": 1', '"format": 2', r"central\.json:2: .*format 2"),
            ("central/central.json", "/model.lp", "/gone.lp", r"block1/gone\.lp: cannot read"),
        ]
        for number, (file, old, new, message) in enumerate(mistakes):
            self.edit(self.example(to=f"firm{number}") / file, old, new)
            for ranks in share([1, None]):
                with self.subTest(new, ranks=ranks):
                    self.assertRegex(
                        self.refusal("run", f"firm{number}", "--out", "run", ranks=ranks), message
                    )
                    self.assertFalse((self.here / "run").exists())

    def test_bad_input_leaves_an_earlier_run_alone(self):
        firm = self.example()
        self.hierplan("run", firm, "--out", "run")
        (firm / "block3" / "model.lp").unlink()
        self.refusal("run", firm, "--out", "run", ranks=None)
        self.assertEqual(
            len(list(self.here.glob("run/*/plan.csv")) + list(self.here.glob("run/result.json"))), 5
        )

    def test_a_new_run_leaves_nothing_of_the_old(self):
        self.hierplan("compare", self.example(), "--out", "run", "--trace")
        self.hierplan("run", "firm", "--out", "run", "--trace")
        self.write("run/notes.txt", "mine")
        self.hierplan("run", *with_blocks("unbounded.lp"), "--out", "run", status=4)
        self.assertEqual(
            sorted(path.name for path in self.here.glob("run/*")), ["notes.txt", "result.json", "traffic.csv"]
        )

    def test_names_stay_text(self):
        firm = self.example()
        self.edit(firm / "central/central.json", '"name": "block1"', '"name": "=SUM(1,\\"2\\")"')
        self.write(
            firm / "block3/model.lp",
            "NAME\nOBJSENSE MAX\nROWS\n N c\n N shared_pass_2_to_3\nCOLUMNS\n"
            " @cmd,1 c 1 shared_pass_2_to_3 1\nBOUNDS\n UP b @cmd,1 5\nENDATA\n",
        )
        self.assertEqual(self.solve(firm, "--out", "run")["divisions"][0]["name"], '=SUM(1,"2")')
        self.assertIn('\'=SUM(1,"2")', [flow["sender"] for flow in read_csv(self.here / "run/traffic.csv")])
        self.assertEqual(read_csv(self.here / "run/block3/plan.csv")[0]["variable"], "'@cmd,1")

    def test_split_keeps_off_a_folder_that_holds_something(self):
        self.write("firm/mine", "x")
        self.assertIn("not empty", self.refusal("split", *with_blocks("firm.lp"), "--out", "firm"))
