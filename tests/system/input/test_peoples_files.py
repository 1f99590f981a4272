"""Files and options as people and their spreadsheets write them."""

import json
import shutil
import zipfile

from harness import EXAMPLES, FAULTS, HIERPLAN, Case, read_csv

MODEL = "max\n x + y\nst\n mill_1: x <= 1\n mill_2: y <= 1\n both: x + y <= 3\nend\n"


class Periods(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(FAULTS / "pumps", self.here / "firm")
        for path in (self.here / "firm").glob("**/periods.csv"):
            path.unlink()

    def costs(self, text, name="periods.csv"):
        self.write(f"firm/Leeds/{name}", text)
        self.hierplan("simulate", "firm", "--method", "goals", "--out", "run")
        return [float(row["cost"]) for row in read_csv(self.here / "run/Leeds/changes.csv")]

    def table(self, *cells, separator=";"):
        lines = [("period", "name", "cost")] + [(t + 1, "cast", cell) for t, cell in enumerate(cells)]
        return "".join(separator.join(map(str, line)) + "\n" for line in lines)

    def test_the_decimal_mark_is_settled_by_the_whole_file(self):
        self.assertEqual(self.costs(self.table("1,250", "17,5")), [1.25, 17.5])
        self.assertEqual(self.costs(self.table("1.250", "1.300,5")), [1250, 1300.5])
        self.assertEqual(self.costs(self.table('"1,200"', '"1,300.5"', separator=",")), [1200, 1300.5])
        self.assertEqual(self.costs(self.table("1.250", separator=",")), [1.25])
        self.assertEqual(self.costs(self.table("1.250", "450,5")), [1250, 450.5])
        self.assertEqual(self.costs(self.table('"1,200"', "46.5", separator=",")), [1200, 46.5])

    def test_an_unclear_mark_is_refused(self):
        for cells in (("1,200",), ("1.250",)):
            self.write("firm/Leeds/periods.csv", self.table(*cells))
            self.assertRegex(self.refusal("check", "firm"), "periods.csv:2: .* decimals or for thousands")

    def test_a_title_an_index_and_notes_are_passed_over(self):
        text = "Forecast, autumn\n\n,period,name,cost,why\n0,1.0,cast,18,new wages\n"
        self.assertEqual(self.costs(text, "Periods.csv"), [18])
        self.assertIn("Leeds/Periods.csv", self.hierplan("check", "firm").stdout)

    def test_a_number_under_an_unknown_heading_is_refused(self):
        self.write("firm/Leeds/periods.csv", "period,name,price\n1,cast,18\n")
        self.assertIn('under "price"', self.refusal("check", "firm"))

    def test_a_file_that_is_not_read_gets_a_warning(self):
        self.write("firm/Leeds/periods.xlsx", "")
        self.assertIn("periods.xlsx is not read", self.hierplan("check", "firm").stderr)


class Options(Case):
    def test_patterns_may_be_written_as_in_python(self):
        model = self.write("m.lp", MODEL)
        for pattern in (r"_(\d+)", r"(?:mill|shop)_(\w)", r"_([\d]+)$"):
            run = self.solve(model, "--pattern", pattern)
            self.assertEqual([division["name"] for division in run["divisions"]], ["1", "2"])
        self.assertIn("a single division", self.hierplan("run", model, "--pattern", "(mill)").stderr)

    def test_divisions_that_were_found_carry_their_rows_word(self):
        rows = "".join(f" {r}_most: {r}1 + {r}2 <= 4\n {r}_mix: {r}1 - {r}2 <= 1\n" for r in ("north", "south"))
        self.write("m.lp", f"max\n north1 + 2 south1\nst\n{rows} both: north1 + south1 <= 3\nend\n")
        self.assertRegex(self.hierplan("run", "m.lp", "--divisions", 2, ranks=2).stdout, r"block\d \(south\)")

    def test_methods_add_up(self):
        for command in ("compare", "simulate"):
            for words in (["--method", "goals,prices"], ["--method", "goals", "--method", "prices"]):
                runs = json.loads(self.hierplan(command, EXAMPLES / "wood", *words, "--json").stdout)["runs"]
                self.assertEqual({run["method"] for run in runs}, {"goals", "prices"})

    def test_an_encrypted_zip_is_called_that(self):
        with zipfile.ZipFile(self.here / "m.zip", "w") as archive:
            archive.writestr("m.lp", MODEL)
        data = bytearray((self.here / "m.zip").read_bytes())
        data[6] |= 1
        data[data.index(b"PK\x01\x02") + 8] |= 1
        self.assertIn("encrypted", self.refusal("run", self.write("m.zip", bytes(data))))

    def test_a_model_cannot_print(self):
        self.assertEqual(self.hierplan("run", FAULTS / "stderr.mod", "--quiet").stderr, "")

    def test_processes_of_another_mpi_are_refused(self):
        command = ("env", "PMI_RANK=0", "PMI_SIZE=3", HIERPLAN, "run", EXAMPLES / "wood")
        self.assertIn("3", self.execute(*command, status=2).stderr)


class Costs(Case):
    def test_the_audit_finds_every_unit_cost(self):
        self.hierplan("run", FAULTS / "pumps", "--out", "run", "--trace")
        central = json.loads(self.hierplan("audit", "run", "--json").stdout)["parties"][0]
        rates = {
            division["name"]: {round(abs(rate["rate"]), 6) for rate in division["rates"]}
            for division in central["knows"]["divisions"]
        }
        costs = {"Leeds": {17.35, 24.8}, "Hull": {41.27, 12.63}, "Derby": {47.91}, "Stoke": {13.44}}
        for name, own in costs.items():
            self.assertLessEqual(own, rates[name])
        self.assertNotIn("cost", " ".join(central["never_saw"]))
