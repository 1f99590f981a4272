"""A meeting among real laptops, networks and mail programs."""

import json
import random
import signal
import subprocess
import textwrap

from harness import EXAMPLES, FAULTS
from meeting import MeetingCase, Wire, free_port

DAIRY = EXAMPLES / "dairy"


class Portal(Wire):
    """Answers the first call after the line has dropped with a web page."""

    has_answered = False

    def carry(self, near, far):
        if not self.has_dropped or self.has_answered:
            return super().carry(near, far)
        self.has_answered = True
        near.sendall(b"HTTP/1.1 302 Found\r\nLocation: /login\r\n\r\n" + b" " * 200)


class LateProxy(Wire):
    """Takes the first calls, and hangs up because its far side is down."""

    calls = 0

    def carry(self, near, far):
        self.calls += 1
        if self.calls > 3:
            super().carry(near, far)


class Flaky(Wire):
    """Hangs up again and again, after seeded numbers of bytes."""

    def __init__(self, address, seed):
        super().__init__(address, 0, 0)
        self.random, self.cuts = random.Random(seed), 0

    def carry(self, near, far):
        self.left, self.has_dropped = self.random.randint(100_000, 1_500_000), False
        super().carry(near, far)
        self.cuts += self.left < 0


class Mishaps(MeetingCase):
    def through(self, name, wire):
        return self.join(name, invitation=self.forge(name, address=self.keep_running(wire).address))

    def ends_well(self, host, guests, objective=2100):
        for guest in guests:
            guest.ends()
        self.assertClose(host.ends().result["objective"], objective)

    def test_a_portal_and_a_late_proxy_only_delay(self):
        host = self.host(DAIRY)
        address = self.invitation("farm")["address"]
        portal, proxy = Portal(address, 2000, 0), LateProxy(address, 1e9, 0)
        guests = [self.through("farm", portal), self.through("whey", proxy), *self.join_all(but=["farm", "whey"])]
        self.ends_well(host, guests)
        self.assertTrue(portal.has_answered and proxy.calls > 3)

    def test_many_sealed_rounds_end_alike_when_the_links_are_cut(self):
        firm = self.generate("trade", 6, 96, seed=2)
        wanted = self.solve(firm, "--sealed")
        host = self.host(self.here / firm)
        wires = {name: Flaky(self.invitation(name)["address"], seed) for seed, name in enumerate(self.files)}
        self.ends_well(host, [self.through(*pair) for pair in wires.items()], wanted["objective"])
        for key in ("objective", "prices", "rounds"):
            self.assertEqual(host.result[key], wanted[key])
        self.assertGreater(wanted["rounds"], 1000)
        self.assertGreater(min(wire.cuts for wire in wires.values()), 1)

    def test_an_invitation_survives_the_mail(self):
        host = self.host(DAIRY)
        wrapped = textwrap.fill(json.dumps(self.invitation("farm")), 40)
        letter = self.write("mail.txt", f"Dear farm,\r\n\r\n{wrapped}\r\n\r\n-- \r\nHead office {{ext. 12}}\r\n")
        self.ends_well(host, [self.join("farm", invitation=letter), *self.join_all(but=["farm"])])

    def test_standing_invitations_serve_again_until_they_are_revoked(self):
        standing = ("--standing", "--listen", f"127.0.0.1:{free_port()}")
        self.ends_well(self.host(DAIRY, *standing), self.join_all())
        letters = {name: self.forge(name) for name in self.files}
        host = self.host(DAIRY, *standing, "--revoke", "farm")
        self.join("farm", invitation=letters.pop("farm")).ends(2)
        self.ends_well(host, [self.join("farm"), *(self.join(name, invitation=old) for name, old in letters.items())])

    def test_a_hang_up_under_nohup_ends_nothing(self):
        host = self.host(DAIRY, before=["nohup"])
        host.process.send_signal(signal.SIGHUP)
        self.ends_well(host, self.join_all())

    def test_the_plan_is_shown_although_it_cannot_be_stored(self):
        host = self.host(DAIRY)
        (self.here / "disk").mkdir()
        farm = self.join("farm", "--html", "disk/own.html")
        farm.await_saying("farm has joined")
        (self.here / "disk").rename(self.here / "gone")
        self.write("disk", "")
        self.ends_well(host, self.join_all(but=["farm"]))
        self.assertNotEqual(farm.process.wait(200), 0)
        self.assertEqual(farm.result["status"], "optimal")

    def test_ctrl_c_at_the_prompt_tells_those_at_theirs(self):
        self.host(DAIRY, "--patience", "1h")
        first, *others = guests = self.join_all("--confirm", "--patience", "1h", stdin=subprocess.PIPE)
        for guest in guests:
            self.addCleanup(guest.process.stdin.close)
            guest.await_saying("code")
        first.process.send_signal(signal.SIGINT)
        first.ends(6)
        for guest in others:
            self.assertIn("farm", guest.ends(1).said.splitlines()[-1])

    def test_a_row_without_a_partner_is_shown_before_the_owner_says_yes(self):
        self.write("firm/a/model.lp", "Maximize\n x\nSubject To\n shared_steel: x = 0\n shared_own: x = 0\nEnd\n")
        self.write("firm/b/model.lp", "Maximize\n y\nSubject To\n shared_steel: y = 0\nEnd\n")
        central = {"format": 1, "sense": "max", "resources": [{"name": row, "upper": 5} for row in ("steel", "own")]}
        central["divisions"] = [{"name": name, "file": f"{name}/model.lp"} for name in "ab"]
        self.write("firm/central/central.json", json.dumps(central))
        self.host(self.here / "firm")
        self.join("b")
        owner = self.join("a", "--confirm", stdin=subprocess.PIPE)
        self.addCleanup(owner.process.stdin.close)
        owner.await_saying("partner")
        self.assertRegex(owner.said, r"partner.*\bown\b|\bown\b.*partner")

    def test_a_name_with_a_no_break_space_can_join(self):
        self.ends_well(self.host(FAULTS / "nbsp-name"), self.join_all(), 10)

    def test_a_host_refuses_to_invite_to_a_port_that_nobody_can_reach(self):
        words = (DAIRY, "--invitations", "letters", "--address", "planning.example:7575")
        self.assertIn("--listen", self.refusal("host", *words))
