"""What a release wrote stays readable. tests/fixtures/stored/ has a folder for each format version."""

import json
import shutil
import socket

from harness import FIXTURES, Case
from meeting import free_port


def keys_of(value, path=""):
    """The path of every key, down to where names from the model begin."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if not isinstance(value, dict) or path.endswith(
        ("prices", "charges", "roles", "goal_values", "use", "broken", "fields")
    ):
        return {path}
    return {key for name, item in value.items() for key in keys_of(item, f"{path}.{name}")}


def take_pins(knows):
    """Release 1.3.0 pinned some rates on the wrong division, so its pins need not all come back."""
    rates = knows.get("sums", {}).get("rates", [])
    return {(place, name) for place, rate in enumerate(rates) if (name := rate.pop("pinned_on"))}


class Stored(Case):
    def test_firms_runs_and_transcripts_of_every_version_open(self):
        versions = list((FIXTURES / "stored").iterdir())
        self.assertTrue(versions)
        for version in versions:
            stored = shutil.copytree(version, self.here / version.name)
            then = json.loads((stored / "run/result.json").read_text())
            options = then.get("options", {}).items()
            now = self.solve(stored / "firm", *(f"--{key}={word}".removesuffix("=True") for key, word in options))
            self.assertClose(now["objective"], then["objective"])
            self.assertLessEqual(keys_of(then), keys_of(now))
            audit = json.loads(self.hierplan("audit", stored / "run", "--json", "--messages").stdout)
            self.assertLessEqual(keys_of(json.loads((stored / "audit.json").read_text())), keys_of(audit))
            self.assertEqual(
                sum(len(party["messages"]) for party in audit["parties"]), 2 * then["traffic"]["messages"]
            )
            self.hierplan("report", stored / "run")
            self.assertIn(then["message"], (stored / "run/report.html").read_text())

    def test_a_stored_simulation_opens(self):
        stored = shutil.copytree(FIXTURES / "stored/2", self.here / "stored")
        then = json.loads((stored / "simulation/result.json").read_text())
        done = self.hierplan("simulate", stored / "firm", "--method", "hierarchical", "--json")
        (now,) = json.loads(done.stdout)["runs"]
        self.assertLessEqual(keys_of(then), keys_of(now))
        self.assertClose(now["periods"][0]["optimum"], then["periods"][0]["optimum"])
        self.assertIn("agree byte for byte", self.hierplan("audit", stored / "simulation").stdout)
        self.hierplan("report", stored / "simulation")

    def test_a_damaged_or_newer_result_is_refused(self):
        for text, words in (
            ('{"format": 2}', "format 2"),
            ('{"runs": [{}]}', "not a whole result"),
            ("{", "result.json:1"),
        ):
            self.write("run/result.json", text)
            self.assertIn(words, self.refusal("report", "run"))

    def test_stored_times_and_markets_open(self):
        stored = shutil.copytree(FIXTURES / "stored/3", self.here / "stored")
        then = json.loads((stored / "prediction.json").read_text())
        self.assertEqual(json.loads(self.hierplan("predict", stored / "run", "--json").stdout), then)
        self.hierplan("report", stored / "run")
        self.assertIn('"least_charge"', (stored / "run/report.html").read_text())
        for other in ("quotas", "simulation"):
            self.assertIn("agree byte for byte", self.hierplan("audit", stored / other).stdout)

    def test_each_party_of_a_stored_meeting_can_audit_and_report(self):
        stored = shutil.copytree(FIXTURES / "stored/4", self.here / "stored")
        for party in ("host", "guest"):
            then = json.loads((stored / f"{party}-audit.json").read_text())
            now = json.loads(self.hierplan("audit", stored / party, "--json").stdout)
            self.assertLessEqual(keys_of(then), keys_of(now))
            for new, old in zip(now["parties"], then["parties"], strict=True):
                self.assertLessEqual(take_pins(new["knows"]), take_pins(old["knows"]))
                self.assertEqual(new["knows"], old["knows"])
            self.hierplan("report", stored / party)
            self.assertIn("forest", (stored / party / "report.html").read_text())

    def test_a_stored_standing_meeting_opens_again(self):
        """Its keys are kept, but it listens on another port, since the stored one may be taken."""
        stored = shutil.copytree(FIXTURES / "stored/5", self.here / "stored")
        kept = stored / "letters/standing.json"
        then = json.loads(kept.read_text())
        address = f"127.0.0.1:{free_port()}"
        kept.write_text(json.dumps(then | {"listen": address, "address": address}))
        words = ("--standing", "--invitations", kept.parent, "--time-limit", 0.2)
        self.assertIn(address, self.hierplan("host", stored / "firm", *words, status=6).stderr)
        self.assertEqual(json.loads(kept.read_text())["seats"], then["seats"])

    def test_a_stored_invitation_is_read(self):
        """Its host is long gone, so it is pointed at a port that listens and never answers."""
        stored = FIXTURES / "stored/4"
        with socket.create_server(("127.0.0.1", 0)) as silent:
            address = f"127.0.0.1:{silent.getsockname()[1]}"
            letter = json.loads((stored / "forest.invitation").read_text()) | {"address": address}
            words = ("--invitation", self.write("letter", json.dumps(letter)), "--patience", 1)
            done = self.hierplan("join", stored / "firm/forest/model.lp", *words, status=1)
        self.assertIn(address, done.stderr)
