"""hierplan host and join: who is refused, and what happens when something breaks."""

import json
import random
import signal
import socket

import zmq
from harness import EXAMPLES, slow
from meeting import END, HEAD, KNOCK, MESSAGE, NEWS, REFUSAL, RELAY, ROSTER, Insider, MeetingCase, Wire, free_port
from zmq.utils import z85

DAIRY = EXAMPLES / "dairy"


class Refusals(MeetingCase):
    def finish(self, host, but=()):
        self.join_all(but=but)
        self.assertClose(host.ends().result["objective"], 2100)

    def test_wrong_and_used_invitations(self):
        host = self.host(DAIRY)
        for changes, reason in (
            ({"secret": "0" * 64}, "not one of this run's"),
            ({"division": "whey"}, "is for farm, and for no other name"),
            ({"host_key": "09" + "0" * 62}, "does not have the invitation's host key"),
            ({"address": "a;b:1"}, "its address"),
            ({"division": "../farm"}, "its division"),
            ({"hierplan_invitation": 2}, "later format"),
        ):
            self.assertIn(reason, self.join("farm", invitation=self.forge("farm", **changes)).ends(2).said)
        cut = self.write("cut", (self.here / "letters/farm.invitation").read_text()[:-20])
        self.assertNotIn(self.invitation("farm")["secret"][:8], self.join("farm", invitation=cut).ends(2).said)
        self.join("farm")
        host.await_saying("farm has joined (1 of 4); waiting for cheese, yogurt and whey")
        self.assertIn("used already", self.join("farm").ends(2).said)
        self.finish(host, but=["farm"])

    def test_a_faulty_model_can_be_mended_while_the_others_wait(self):
        host = self.host(self.example("dairy"))
        others = self.join_all(but=["cheese"])
        sound = self.files["cheese"].read_text()
        for old, new, reason in (
            ("shared_milk", "shared_mlik", r"model.lp:\d+: .*did you mean shared_milk"),
            ("Maximize", "Minimize", "cheese minimises, but the firm maximises"),
            ("<=", "<= <=", r"model.lp:\d+: "),
        ):
            self.files["cheese"].write_text(sound.replace(old, new))
            self.assertRegex(self.join("cheese").ends(2).said, reason)
        self.assertNotIn("mlik", host.said + others[0].said)
        self.files["cheese"].write_text(sound)
        self.join("cheese").ends()
        self.assertClose(host.ends().result["objective"], 2100)

    def test_strangers_change_nothing(self):
        host = self.host(DAIRY)
        letter = self.invitation("farm")
        with socket.create_connection(("127.0.0.1", int(letter["address"].rpartition(":")[2]))) as plain:
            plain.sendall(b"GET / HTTP/1.0\r\n\r\n" * 50)
        context = zmq.Context()
        self.addCleanup(context.destroy, linger=0)
        stranger = context.socket(zmq.DEALER)
        self.addCleanup(stranger.close, linger=0)
        stranger.curve_publickey, stranger.curve_secretkey = zmq.curve_keypair()
        stranger.curve_serverkey = z85.encode(bytes.fromhex(letter["host_key"]))
        stranger.connect(f"tcp://{letter['address']}")
        noise = random.Random(1)
        for kind in list(range(14)) * 20:
            frame = HEAD.pack(kind, noise.randrange(3), 0) + noise.randbytes(noise.randrange(40))
            stranger.send_multipart([frame[: noise.randrange(60)]] * noise.randrange(1, 3))
        stranger.send(HEAD.pack(KNOCK, 0, 0) + json.dumps({"division": "\x1b[2J"}).encode())
        self.assertTrue(stranger.poll(60000))
        self.assertEqual(stranger.recv()[0], REFUSAL)
        self.finish(host)
        self.assertNotIn("\x1b", host.said)

    def test_a_message_under_anothers_name(self):
        forged = []

        def forge(kind, payload):
            if kind == MESSAGE and not forged:
                forged.append(payload[:2] + b"\x02" + payload[3:])
                return [(kind, forged[0]), (kind, payload)]

        host = self.host(DAIRY)
        insider = self.keep_running(Insider(self.invitation("farm"), up=forge))
        farm = self.join("farm", invitation=self.forge("farm", **insider.changes))
        self.finish(host, but=["farm"])
        self.assertIn("that farm sent under another's name", host.said)
        self.assertIn("under another's name", farm.ends().said)

    def test_the_host_keeps_other_peoples_files(self):
        self.write("invitations/farm.invitation", "my own notes")
        self.assertIn("will not replace it", self.refusal("host", DAIRY))
        self.assertIn("HOST:PORT", self.refusal("host", DAIRY, "--listen", "7575"))
        self.assertIn("hierplan split", self.refusal("host", DAIRY / "farm/model.lp", "--quiet"))


class Faults(MeetingCase):
    def test_a_link_that_hangs_up_for_ten_seconds_loses_nothing(self):
        host = self.host(DAIRY)
        wire = self.keep_running(Wire(self.invitation("cheese")["address"], after_bytes=5000, seconds=10))
        self.join_all(but=["cheese"])
        self.join("cheese", invitation=self.forge("cheese", address=wire.address)).ends()
        self.assertTrue(wire.has_dropped)
        self.assertEqual(host.ends().result["traffic"]["bytes"], self.solve(DAIRY, "--sealed")["traffic"]["bytes"])

    def long_run(self, patience):
        firm, *options = self.slow_firm()
        host = self.host(firm, *options, "--open", "--out", "run", "--patience", patience)
        divisions = self.join_all("--open", "--out", "run", "--trace", "--patience", patience)
        host.await_saying("      3  ")
        return host, divisions

    @slow
    def test_a_killed_division_ends_the_run_by_name(self):
        host, (first, second, third) = self.long_run(2)
        second.stop()
        for party in (host, first, third):
            self.assertIn("division region2 has been silent for 2 s", party.ends(1).said)
        self.assertFalse((self.here / "run").exists())

    @slow
    def test_a_killed_host_ends_the_run(self):
        host, divisions = self.long_run(2)
        host.stop()
        for division in divisions:
            self.assertRegex(division.ends(1).said, "the host at .* has been silent")
        self.assertFalse((self.here / "run").exists())

    def test_the_seat_of_one_who_leaves_before_the_start_reopens(self):
        host = self.host(DAIRY, "--patience", "1h")
        farm = self.join("farm", "--patience", "1h")
        farm.await_saying("farm has joined")
        farm.process.send_signal(signal.SIGINT)
        farm.ends(6)
        whey = self.join("whey", "--patience", "1h")
        whey.await_saying("whey has joined")
        whey.stop()
        self.join_all()
        self.assertEqual(host.ends().result["objective"], 2100)

    def test_nobody_waits_for_ever(self):
        host = self.host(DAIRY, "--time-limit", "1")
        self.assertIn("waiting for farm, cheese, yogurt and whey", host.ends(6).said.splitlines()[-1])
        away = self.forge("farm", address=f"127.0.0.1:{free_port()}")
        self.assertIn("has not answered for 1 s", self.join("farm", "--patience", "1", invitation=away).ends(1).said)

    def spoilt(self, **hooks):
        host = self.host(DAIRY)
        insider = self.keep_running(Insider(self.invitation("cheese"), **hooks))
        self.join_all(but=["cheese"])
        cheese = self.join("cheese", "--out", "own", invitation=self.forge("cheese", **insider.changes))
        cheese.process.wait(200)
        self.assertFalse((self.here / "own").exists())
        return host.ends(1).said, cheese.ends(1).said

    def test_a_division_that_breaks_the_rules_is_named(self):
        for frames, reason in (
            ([(MESSAGE, b"\xc1")], "cheese sent something that is no message"),
            ([(RELAY, b"\0\0\0\x63box")], "cheese sent a remainder to nobody"),
            ([(ROSTER, b"{}")], "cheese sent what it was not asked for"),
            ([(RELAY, b"\0\0\0\x01box")] * 99, "cheese sent what it was not asked for|division farm has left"),
        ):
            self.assertRegex(self.spoilt(up=lambda kind, _: kind == MESSAGE and frames)[0], reason)

    def test_a_host_that_breaks_the_rules_is_left(self):
        def repeat(kind, payload):
            return kind == RELAY and [(kind, payload)] * 2

        def rename(kind, payload):
            return kind == ROSTER and [(kind, payload.replace(b"farm", b"\\u009b2J"))]

        def shout(kind, _):
            return kind == ROSTER and [(NEWS, b"\x1b[2J\xc2\x9b2J"), (END, b"\x1b[2J")]

        for down, reason in ((repeat, "does not open"), (rename, "a roster that is unsound"), (shout, "ended the run")):
            said = self.spoilt(down=down)[1]
            self.assertIn(reason, said)
            self.assertNotRegex(said, "[\x1b\x9b]")
