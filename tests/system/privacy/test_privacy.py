"""What each party can and cannot see."""

import json
import re
import shutil
import struct

from harness import EXAMPLES, HIERPLAN, MPIRUN, Case

SECRET_NUMBERS = (1.0471975511965976, 7319.2468013579, 4113.000271828)
SECRET_NAMES = (b"zebra_furnace", b"okapi_recipe")
PLANTED = "Subject To\n zebra_furnace: {} x22 + okapi_recipe <= {}\n second_secret: okapi_recipe - x21 <= {}\n".format(
    *SECRET_NUMBERS
)


class Privacy(Case):
    def audit(self, run, *options):
        return {
            party["name"]: party
            for party in json.loads(self.hierplan("audit", run, "--json", *options).stdout)["parties"]
        }

    def test_each_rank_opens_only_its_own_partys_files(self):
        trace = 'exec strace -f -e trace=%file -o "calls$OMPI_COMM_WORLD_RANK" "$@"'
        self.execute(
            *MPIRUN,
            "-n",
            "4",
            "sh",
            "-c",
            trace,
            "sh",
            HIERPLAN,
            "run",
            self.example(),
            "--out",
            "run",
            "--trace",
        )
        for rank, party in enumerate(["central", "block1", "block2", "block3"]):
            calls = (self.here / f"calls{rank}").read_text()
            self.assertEqual(set(re.findall(r'(?:firm|"run)/(central|block\d)', calls)), {party})
            self.assertRegex(calls, rf"open.*firm/{party}/")

    def found_secrets(self, *options):
        """Which transcripts hold which secrets, as text, as doubles or as floats."""
        self.hierplan("run", "firm", "--out", "run", "--trace", *options, ranks=None)
        forms = {name: [name] for name in SECRET_NAMES}
        forms.update(
            {
                x: [struct.pack(">d", x)[1:], struct.pack(">f", x), repr(x)[:8].encode()]
                for x in SECRET_NUMBERS
            }
        )
        paths = list(self.here.glob("run/*/transcript.msgpack"))
        self.assertEqual(len(paths), 4)
        return {
            (path.parent.name, secret)
            for path in paths
            for secret in forms
            if any(form in path.read_bytes() for form in forms[secret])
        }

    def test_planted_secrets_reach_no_transcript_unless_the_central_unit_is_informed(self):
        self.edit(self.example() / "block2/model.lp", "Subject To\n", PLANTED)
        for options in ([], ["--route", "direct"], ["--method", "dantzig-wolfe"], ["--method", "goals"]):
            self.assertEqual(self.found_secrets(*options), set())
        self.assertEqual(
            self.found_secrets("--central", "informed"),
            {(party, secret) for party in ("central", "block2") for secret in SECRET_NUMBERS + SECRET_NAMES},
        )

    def others_transcripts(self, firm):
        self.hierplan("run", firm, "--out", "run", "--trace")
        return [
            (self.here / "run" / party / "transcript.msgpack").read_bytes()
            for party in ("central", "block1", "block3")
        ]

    def test_private_changes_leave_what_the_others_receive_unchanged(self):
        firm, model = self.example(), "firm/block2/model.lp"
        before = self.others_transcripts(firm)
        self.edit(model, "x2", "renamed")
        self.edit(model, " b1:", " other_name:")
        self.assertEqual(self.others_transcripts(firm), before)
        self.edit(model, "objective:", "objective: - 1000 idle")
        self.edit(model, "other_name:", "other_name: + idle")
        self.assertEqual(self.others_transcripts(firm), before)
        self.edit(model, "105.42", "106")
        self.assertNotEqual(self.others_transcripts(firm), before)

    def test_the_audit_names_the_leaks(self):
        self.hierplan("run", EXAMPLES / "example1", "--out", "run", "--trace", ranks=None)
        (self.here / "run/result.json").unlink()
        parties = self.audit("run")
        leaks = {
            name: [
                (leak["division"], leak["resource"], round(leak["use"], 3))
                for leak in party.get("exposed", [])
            ]
            for name, party in parties.items()
        }
        self.assertEqual(
            leaks,
            {
                "central": [],
                "block1": [],
                "block2": [("block1", "pass_1_to_2", -7.126)],
                "block3": [("block2", "pass_2_to_3", -8.124)],
            },
        )
        self.assertClose(parties["central"]["knows"]["divisions"][0]["use"]["pass_1_to_2"][1], -7.126)
        self.assertIn("A_j", " ".join(parties["central"]["never_saw"]))
        self.assertEqual(
            [item["from"] for item in parties["block3"]["told"] if item["type"] == "remainder"], [["block2"]]
        )
        self.assertEqual(
            [(r["name"], round(r["price"], 3)) for r in parties["block3"]["knows"]["resources"]],
            [("pass_2_to_3", 2.826)],
        )
        self.assertEqual([party["caveats"] for party in parties.values()], [[]] * 4)
        self.assertIn(
            "Given away: block1 uses -7.126 of pass_1_to_2",
            self.hierplan("audit", "run", "--as", "block2").stdout,
        )

    def test_the_audit_owns_up_to_disclosure_and_shared_memory(self):
        self.hierplan(
            "run", EXAMPLES / "example1", "--out", "run", "--trace", "--central", "informed", ranks=2
        )
        parties = self.audit("run")
        self.assertEqual((parties["central"]["never_saw"], parties["central"]["housemates"]), ([], 0))
        self.assertIn("Everything", " ".join(parties["central"]["can_deduce"]))
        self.assertIn("memory, with 2 other parties", " ".join(parties["block1"]["caveats"]))

    def test_the_transcripts_hold_every_counted_byte(self):
        traffic = self.solve(
            self.generate("flow", 5), "--out", "run", "--trace", "--route", "direct", ranks=3
        )["traffic"]
        for end in ("from", "to"):
            sizes = [
                message["bytes"]
                for name, party in self.audit("run", "--messages").items()
                for message in party["messages"]
                if message[end] == name
            ]
            self.assertEqual((len(sizes), sum(sizes)), (traffic["messages"], traffic["bytes"]))

    def test_a_party_can_audit_with_its_own_folder_alone(self):
        self.hierplan("run", EXAMPLES / "example1", "--out", "run", "--trace")
        shutil.copytree(self.here / "run/block2", self.here / "mine/block2")
        text = self.hierplan("audit", "mine", "--messages").stdout
        self.assertRegex(text, r'remainder, \d+ bytes: {"remainder":{"pass_1_to_2":7.126}}')
        self.assertNotIn("block1", text)

    def test_transcripts_that_do_not_fit_are_refused(self):
        self.hierplan("run", EXAMPLES / "example1", "--out", "bare")
        self.assertIn("--trace", self.refusal("audit", "bare"))
        self.hierplan("run", EXAMPLES / "example1", "--out", "run", "--trace")
        self.hierplan("run", EXAMPLES / "birch", "--out", "other", "--trace")
        self.assertIn("nobody", self.refusal("audit", "run", "--as", "nobody"))
        path = shutil.copy(self.here / "other/block1/transcript.msgpack", self.here / "run/block1")
        self.assertIn("disagree", self.refusal("audit", "run"))
        self.write(path, (self.here / path).read_bytes()[:-3])
        self.assertIn("block1/transcript.msgpack", self.refusal("audit", "run"))
