"""What other tools write, and a modeller's slips."""

import bz2
import io
import json
import lzma
import os
import shutil
import subprocess
import threading
import time
import unittest
import zipfile

from harness import EXAMPLES, FAULTS, FIXTURES, Case, expected_faults

BASE = (FAULTS / "base.lp").read_text()
HAS_PULP = subprocess.run(["/usr/bin/python3", "-c", "import pulp"], capture_output=True).returncode == 0


def zipped(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, BASE)
    return data.getvalue()


class Formats(Case):
    def test_each_fault_gives_its_result(self):
        for model, options, result in expected_faults("reading"):
            with self.subTest(model=model, options=options):
                if result == "refused":
                    self.assertIn(f"{model}:", self.refusal("run", model, "--json", cwd=FAULTS))
                    continue
                done = self.hierplan("run", model, *options, "--json", cwd=FAULTS)
                self.assertClose(json.loads(done.stdout)["objective"], float(result.split()[0]))
                self.assertEqual("warning" in done.stderr, result.endswith("warns"), done.stderr)

    def test_an_unknown_heading_is_no_variable(self):
        for heading in ("Indicators\n - y1 <= 3", "Generals\n x1\nSemiint\n y1", "Bounds 2\n x1 <= 1"):
            self.write("m.lp", BASE.replace("End", f"{heading}\nEnd"))
            self.assertRegex(self.refusal("run", "m.lp"), r"m.lp:\d+: ")

    def test_packed_files_are_read_whole_or_refused(self):
        raw = BASE.encode()
        zstd = b"\x28\xb5\x2f\xfd\x20" + bytes([len(raw)]) + (len(raw) << 3 | 1).to_bytes(3, "little") + raw
        for data in (bz2.compress(raw), lzma.compress(raw), zstd, zipped("m.lp", "__MACOSX/._m.lp")):
            self.assertEqual(self.solve(self.write("model", data))["objective"], 23)
            self.assertIn("damaged or cut short", self.refusal("run", self.write("model", data[:60])))
        self.assertIn("several files", self.refusal("run", self.write("two.zip", zipped("a.lp", "b.lp"))))
        self.assertIn(
            "expands more", self.refusal("run", self.write("bomb", bz2.compress(b" " * (40 << 20))))
        )

    def test_mathprog_reads_a_pipe_and_a_fifo_and_prints_once(self):
        data = (FAULTS / "piped.dat").read_text()
        self.assertEqual(
            self.solve(FAULTS / "piped.mod", "--data", "/dev/stdin", input=data, ranks=None)["objective"], 8
        )
        os.mkfifo(self.here / "fifo")
        threading.Thread(target=(self.here / "fifo").write_text, args=[data], daemon=True).start()
        self.assertEqual(self.solve(FAULTS / "piped.mod", "--data", "fifo")["objective"], 8)
        self.solve(FAULTS / "append.mod", ranks=4)
        self.assertEqual((self.here / "append.log").read_text(), "one line\n")

    def test_mathprog_keeps_names_and_gives_the_cause(self):
        self.write("m.mod", 'set S := {"Nord–Süd"}; var x{S} <= 1; maximize z: sum{s in S} x[s]; end;\n')
        self.hierplan("run", "m.mod", "--out", "run")
        self.assertIn("Nord–Süd", (self.here / "run/plans.csv").read_text(encoding="utf-8"))
        self.write("t.mod", 'set S;\ntable t IN "CSV" "absent.csv": S <- [s];\nend;\n')
        self.assertRegex(self.refusal("run", "t.mod"), "t.mod:2: .*absent.csv")

    def test_the_time_limit_holds_while_reading(self):
        os.mkfifo(self.here / "never.lp")
        start = time.monotonic()
        self.assertEqual(self.solve("never.lp", "--time-limit", "200ms", status=6)["status"], "limit")
        self.assertGreater(time.monotonic() - start, 0.2)

    def test_amounts_are_read_as_people_type_them(self):
        def seconds(latency, bandwidth):
            run = self.solve(
                EXAMPLES / "wood", "--latency", latency, "--bandwidth", bandwidth, "--time-limit", "1h30m"
            )
            return run["traffic"]["network_seconds"]

        self.assertEqual(seconds("2m", "100Mbit"), seconds("120", "12.5e6"))
        self.assertEqual(seconds("1h 1s", "8 Mbit/s"), seconds("3601", "1MB"))
        for typed in ("2x", "1 2", "-1s", "1s2"):
            self.assertIn(
                "--time-limit needs", self.refusal("run", EXAMPLES / "wood", f"--time-limit={typed}")
            )

    @unittest.skipUnless(shutil.which("glpsol"), "glpsol is not installed")
    def test_glpsol_reads_what_split_writes(self):
        for number, text in enumerate((BASE, BASE.replace("x1", "x[1]"), BASE.replace("a1:", "a1: 1 <="))):
            self.hierplan("split", self.write("m.lp", text), "--pattern", "^([ab])", "--out", number)
            files = list((self.here / str(number)).glob("*/model.*"))
            self.assertEqual((len(files), self.solve(number)["objective"]), (2, 23))
            for file in files:
                self.execute("glpsol", "--check", "--lp" if file.suffix == ".lp" else "--freemps", file)

    @unittest.skipUnless(HAS_PULP, "PuLP is not installed")
    def test_the_files_that_pulp_writes_run(self):
        self.execute("/usr/bin/python3", FIXTURES / "plants.py")
        for file in ("plants.lp", "plants.mps"):
            run = self.solve(file, "--pattern", "^(north|south)_")
            self.assertEqual(
                (run["objective"], [d["name"] for d in run["divisions"]]), (170, ["north", "south"])
            )


class Slips(Case):
    def test_each_is_warned_of_by_run_and_by_check(self):
        for number, (file, old, new, words) in enumerate(
            (
                ("joinery", "shared_power", "power", "named like a resource"),
                ("joinery", "shared_power", "share_power", "a resource's row starts with shared_"),
                ("joinery", "3 tables", "3 Tables", "differ only in case"),
                (
                    "joinery",
                    "+ chairs = 0\nEnd",
                    "+ chairs <= 9\nEnd",
                    "the limit on shared_power is ignored",
                ),
                ("forest", "- felled", "felled", "the balance logs has users only"),
            )
        ):
            self.edit(self.example("wood", f"f{number}") / file / "model.lp", old, new)
            for command in ("run", "check"):
                self.assertIn(words, self.hierplan(command, f"f{number}").stderr)

    def test_an_unknown_resource_gets_one_cause_and_a_suggestion(self):
        self.edit(self.example("wood") / "forest/model.lp", "shared_logs", "shared_lgos")
        for command in ("run", "check"):
            self.assertRegex(
                self.refusal(command, "firm"), r"model.lp:5: .* does not list; did you mean shared_logs\?$"
            )

    def test_sound_firms_raise_no_warning(self):
        firms = [path.parent for path in EXAMPLES.glob("*/central")]
        firms += [
            self.generate(family, count, 6, count)
            for family in ("supply", "flow", "pool", "periods")
            for count in (1, 2, 5)
        ]
        for firm in firms:
            for command in ("run", "check"):
                self.assertNotIn("warning", self.hierplan(command, firm).stderr, firm)

    def test_check_says_who_supplies_and_who_uses(self):
        survey = json.loads(self.hierplan("check", EXAMPLES / "dairy", "--json").stdout)
        milk = survey["resources"][0]
        self.assertEqual((milk["suppliers"], milk["users"]), (["central", "farm"], ["cheese", "yogurt"]))
        self.assertEqual(
            [(d["variables"], d["rows"]) for d in survey["divisions"]], [(3, 2), (2, 1), (2, 1), (1, 1)]
        )
