"""hierplan host and join: the same plans as a run, and what the network and the host can see."""

import json
import re
import shutil
import struct
import subprocess
import unittest

import msgpack
from harness import EXAMPLES, FAULTS, HIERPLAN, MPIRUN, ROOT, needs_owners, owners, share, slow, transcript_records
from meeting import MESSAGE, RELAY, ROSTER, Insider, MeetingCase

SAME = ("objective", "rounds", "dictated", "order", "prices", "sealed")


class SamePlans(MeetingCase):
    def agree(self, firm, *options, opened=False):
        mode = ["--open"] if opened else []
        run = self.solve(firm, *options, *([] if opened else ["--sealed"]), "--out", "run")
        host = self.host(firm, *options, *mode, "--out", "met")
        divisions = self.join_all(*mode, "--out", "met")
        met = host.ends().result
        self.assertEqual({key: met[key] for key in SAME}, {key: run[key] for key in SAME})
        for key in ("messages", "bytes", "longest_chain", "links", "complete"):
            self.assertEqual(met["traffic"][key], run["traffic"][key], key)
        for division in divisions:
            own = division.ends().result
            plan = f"{own['division']}/plan.csv"
            self.assertEqual((self.here / "met" / plan).read_text(), (self.here / "run" / plan).read_text())
            self.assertLessEqual(own["charges"].items(), met["charges"].items())
        total = sum(division.result["account"]["net"] for division in divisions) + met["accounts"][0]["net"]
        self.assertClose(total, met["objective"])
        shutil.rmtree(self.here / "met")

    def test_the_examples(self):
        for firm in share(sorted(path.parents[1] for path in EXAMPLES.glob("*/central/central.json"))):
            for opened in (False, True):
                with self.subTest(firm=firm.name, opened=opened):
                    self.agree(firm, opened=opened)

    def test_other_methods_and_routes(self):
        for options in share([("--route", "tree"), ("--route", "direct"), ("--method", "goals")]):
            self.agree(EXAMPLES / "dairy", *options)
        self.agree(EXAMPLES / "dairy", "--discovery", "newton", opened=True)

    @slow
    @needs_owners
    def test_two_owners_models(self):
        for model in owners():
            if model.name in ("trade-4-24", "assets-48"):
                self.hierplan("split", *model.arguments(), "--out", model.name)
                self.agree(self.here / model.name, opened=True)
        self.agree(self.here / "trade-4-24")
        # A sealed search does not end on so many rows, so its first rounds are compared.
        run = self.solve("assets-48", "--sealed", "--max-rounds", 60, status=6)
        host = self.host(self.here / "assets-48", "--max-rounds", 60)
        self.join_all()
        self.assertEqual(host.ends(6).result["progress"], run["progress"])

    def test_a_verdict_reaches_everybody(self):
        self.edit(self.example("dairy") / "central/central.json", '"upper": 900', '"upper": -1')
        host = self.host(self.here / "firm")
        for party in [*self.join_all(), host]:
            self.assertEqual(party.ends(3).result["status"], "infeasible")

    def test_the_host_needs_only_its_own_folder_and_each_keeps_its_own_record(self):
        shutil.copytree(EXAMPLES / "dairy/central", self.here / "firm/central")
        host = self.host(self.here / "firm", "--out", "hq", "--trace")
        divisions = [
            self.join(name, "--out", name, "--trace", model=EXAMPLES / f"dairy/{name}/model.lp") for name in self.files
        ]
        codes = {re.search(r"the code is (\S+);", party.ends().said)[1] for party in [host, *divisions]}
        self.assertEqual(len(codes), 1)
        for folder, party in (("hq", "central"), ("cheese", "cheese")):
            audit = json.loads(self.hierplan("audit", folder, "--json").stdout)
            self.assertEqual(([entry["name"] for entry in audit["parties"]], audit["sealed"]), ([party], True))
            self.hierplan("report", folder)
            self.assertTrue((self.here / folder / "report.html").exists())
        self.assertRegex(divisions[1].said, "told prices: trial prices(.|\n)*sent term: noise")
        for name in self.files:
            self.assertEqual((self.here / f"letters/{name}.invitation").stat().st_mode & 0o777, 0o600)
            secret = self.invitation(name)["secret"]
            for path in self.here.rglob("*"):
                if path.is_file() and path.suffix != ".invitation":
                    self.assertNotRegex(path.read_bytes(), secret.encode() + b"|" + re.escape(bytes.fromhex(secret)))


class Opening(MeetingCase):
    def test_one_division_keeps_the_run_sealed(self):
        host = self.host(EXAMPLES / "dairy", "--open")
        for party in [self.join("farm"), *self.join_all("--open", but=["farm"]), host]:
            self.assertTrue(party.ends().result["sealed"])
        self.assertIn("not every division said --open", host.said)

    def test_a_model_leaves_only_if_its_own_command_says_so(self):
        self.assertIn("--open", self.refusal("host", EXAMPLES / "dairy", "--discovery", "newton"))
        host = self.host(EXAMPLES / "dairy", "--open", "--central", "informed")
        self.assertIn("only with --open", self.join("farm").ends(2).said)
        self.assertIn("whole models", self.join("farm", "--open").ends(2).said)
        for division in self.join_all("--open", "--central", "informed"):
            self.assertIn("model", division.ends().result["sent"])
        self.assertClose(host.ends().result["objective"], 2100)

    def test_a_host_that_lies_about_the_seal_gets_nothing(self):
        host = self.host(EXAMPLES / "dairy")

        def unseal(kind, payload):
            return kind == ROSTER and [(kind, payload.replace(b"true", b"false"))]

        insider = self.keep_running(Insider(self.invitation("farm"), down=unseal))
        self.join_all(but=["farm"])
        self.assertIn("takes --open", self.join("farm", invitation=self.forge("farm", **insider.changes)).ends(2).said)
        self.assertIn("farm has left", host.ends(1).said)


class Secrecy(MeetingCase):
    def capture(self, label):
        """The words before a command whose writes to TCP sockets are to be kept."""
        return ["strace", "-ff", "-yy", "-xx", "-s", "99999", "-e", "write,writev,sendto,sendmsg", "-o", label]

    def captured(self, label):
        lines = [line for path in self.here.glob(f"{label}.*") for line in path.read_text().splitlines()]
        texts = [text for line in lines if "<TCP" in line[:30] for text in re.findall(r'"([\\x0-9a-f]*)"', line)]
        return bytes.fromhex("".join(texts).replace("\\x", ""))

    @slow
    def test_the_network_sees_no_name_and_no_price(self):
        over_tcp = [word if word != "self,vader" else "self,tcp" for word in MPIRUN]
        over_tcp += ["--mca", "pml", "ob1", "--mca", "btl_tcp_if_include", "lo", "-n", "5"]
        run = self.execute(*over_tcp, *self.capture("mpi"), HIERPLAN, "run", FAULTS / "pumps", "--json")
        price = json.loads(run.stdout)["prices"]["orders_pumps"]
        host = self.host(FAULTS / "pumps", "--open", before=self.capture("met"))
        for party in [*self.join_all("--open", before=self.capture("met")), host]:
            party.ends()
        self.assertGreater(len(self.captured("met")), host.result["traffic"]["bytes"])
        for secret in (b"orders_pumps", b"castings", struct.pack(">d", price)[:6]):
            self.assertIn(secret, self.captured("mpi"))
            self.assertNotIn(secret, self.captured("met"))

    def test_the_host_cannot_read_a_remainder_that_it_relays(self):
        host = self.host(EXAMPLES / "dairy", "--open")
        insider = self.keep_running(Insider(self.invitation("cheese")))
        self.join_all("--open", but=["cheese"])
        letter = self.forge("cheese", **insider.changes)
        self.join("cheese", "--open", "--out", "own", "--trace", invitation=letter).ends()
        host.ends()
        records = transcript_records(self.here / "own/cheese/transcript.msgpack")
        heads = [msgpack.unpackb(record, strict_map_key=False)[:3] for record in records]
        remainders = [record for record, head in zip(records, heads) if 0 not in head[1:]]
        relayed = [payload for kind, payload in insider.seen if kind == RELAY]
        self.assertTrue(len(relayed) == len(remainders) > 0)
        for record in records:
            self.assertEqual(any(record in payload for _, payload in insider.seen), record not in remainders)

    def test_a_swapped_key_shows_in_the_code_and_no_figure_leaves_unconfirmed(self):
        def swap(kind, payload):
            if kind == ROSTER:
                roster = json.loads(payload)
                roster["divisions"][1][2] = roster["host"]
                return [(kind, json.dumps(roster).encode())]

        host = self.host(EXAMPLES / "dairy")
        insider = self.keep_running(Insider(self.invitation("farm"), down=swap))
        others = self.join_all(but=["farm"])
        farm = self.join("farm", "--confirm", invitation=self.forge("farm", **insider.changes), stdin=subprocess.PIPE)
        farm.await_saying("yes or no")
        farm.process.communicate(b"no\n")
        self.assertIn("no figure was sent", farm.ends(2).said)
        codes = [re.search(r"the code is (\S+);", party.said)[1] for party in (farm, others[0].ends(1), host.ends(1))]
        self.assertTrue(codes[0] != codes[1] == codes[2])
        self.assertEqual([payload for kind, payload in insider.seen if kind == MESSAGE and payload[2] != 0], [])

    def test_a_yes_lets_the_run_go_on(self):
        host = self.host(EXAMPLES / "dairy", "--patience", "2")
        self.join_all(but=["farm"])
        farm = self.join("farm", "--confirm", stdin=subprocess.PIPE)
        farm.await_saying("yes or no")
        with self.assertRaises(subprocess.TimeoutExpired):  # its link stays alive while its owner thinks
            host.process.wait(3)
        farm.process.communicate(b"yes\n")
        self.assertClose(host.ends().result["objective"], 2100)


DEMO = [ROOT / "scripts/class-demo.sh", "--hierplan", HIERPLAN]
CHECK = subprocess.run([ROOT / "scripts/cluster-demo.sh", "--check"], capture_output=True)


@unittest.skipIf(CHECK.returncode == 77, "namespaces need privileges that this user lacks")
class Namespaces(MeetingCase):
    @slow
    def test_divisions_that_reach_only_the_host_and_a_wire_that_is_down_for_ten_seconds(self):
        done = self.execute(*DEMO, "--keep", "run", "--drop", "cheese")
        self.assertIn("optimal: objective 2100", done.stdout)
        self.assertIn("The wire of cheese is up", done.stderr)
        self.assertEqual(re.findall(r"can reach: (.*)", done.stderr), ["10.78.0.1"] * 4)
        self.assertIn("agree byte for byte", self.hierplan("audit", "run").stdout)
