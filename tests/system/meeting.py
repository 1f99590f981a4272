"""What the tests of host and join share: the parties' processes, and go-betweens on loopback."""

import json
import socket
import struct
import subprocess
import threading
import time

import zmq
from harness import HIERPLAN, WITHOUT_MPI, Case
from zmq.utils import z85

KNOCK, REFUSAL, BEAT, AGAIN, PIECE, NEWS, ROSTER, MESSAGE, RELAY, EVENTS, END = range(11)
HEAD = struct.Struct(">BQQ")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Party:
    def __init__(self, folder, label, command, **more):
        self.out, self.err = folder / f"{label}.out", folder / f"{label}.err"
        with open(self.out, "w") as out, open(self.err, "w") as err:
            words = [str(word) for word in command]
            more.setdefault("stdin", subprocess.DEVNULL)
            self.process = subprocess.Popen(words, cwd=folder, stdout=out, stderr=err, env=WITHOUT_MPI, **more)

    @property
    def said(self):
        return self.err.read_text(errors="replace")

    @property
    def result(self):
        return json.loads(self.out.read_text())

    def await_saying(self, words):
        deadline = time.monotonic() + 120
        while words not in self.said:
            over = self.process.poll() is not None or time.monotonic() > deadline
            assert not over or words in self.said, f"{words!r} never came:\n{self.said}"
            time.sleep(0.02)

    def ends(self, status=0):
        assert self.process.wait(200) == status, f"status {self.process.returncode}:\n{self.said}"
        return self

    def stop(self):
        self.process.kill()
        self.process.wait()


class MeetingCase(Case):
    def start(self, label, *command, **more):
        party = Party(self.here, f"{label}-{time.monotonic_ns()}", command, **more)
        self.addCleanup(party.stop)
        return party

    def host(self, firm, *options, before=()):
        self.firm = firm
        central = next(firm.glob("**/central.json"))
        self.files = {entry["name"]: firm / entry["file"] for entry in json.loads(central.read_text())["divisions"]}
        host = self.start("host", *before, HIERPLAN, "host", firm, "--invitations", "letters", "--json", *options)
        host.await_saying("waiting for")
        return host

    def join(self, name, *options, model=None, invitation=None, before=(), **more):
        invitation = invitation or f"letters/{name}.invitation"
        words = (HIERPLAN, "join", model or self.files[name], "--invitation", invitation, "--json", *options)
        return self.start(name, *before, *words, **more)

    def join_all(self, *options, but=(), **more):
        return [self.join(name, *options, **more) for name in self.files if name not in but]

    def invitation(self, name):
        return json.loads((self.here / f"letters/{name}.invitation").read_text())

    def forge(self, name, **changes):
        return self.write(f"forged-{time.monotonic_ns()}", json.dumps(self.invitation(name) | changes))

    def keep_running(self, between):
        thread = threading.Thread(target=between.run)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(between.done.set)
        return between


class Wire:
    """Passes one division's bytes on. After so many of them it hangs up, and stays away for a time."""

    def __init__(self, address, after_bytes, seconds):
        self.target = ("127.0.0.1", int(address.rpartition(":")[2]))
        self.server = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.server.getsockname()[1]}"
        self.left, self.seconds, self.has_dropped = after_bytes, seconds, False
        self.done = threading.Event()

    def carry(self, near, far):
        poller = zmq.Poller()
        ends = {near.fileno(): (near, far), far.fileno(): (far, near)}
        for end in ends:
            poller.register(end, zmq.POLLIN)
        while not self.done.is_set():
            for end, _ in poller.poll(50):
                data = ends[end][0].recv(65536)
                self.left -= len(data)
                if not data or (self.left < 0 and not self.has_dropped):
                    return
                ends[end][1].sendall(data)

    def run(self):
        self.server.settimeout(0.05)
        with self.server:
            while not self.done.is_set():
                try:
                    with self.server.accept()[0] as near, socket.create_connection(self.target) as far:
                        self.carry(near, far)
                except OSError:
                    continue
                if self.left < 0 and not self.has_dropped:
                    self.has_dropped = True
                    self.done.wait(self.seconds)


class Insider:
    """Stands between one division and the host, inside the encryption: it sees and can do what a host can.

    `up` and `down` take a frame's kind and payload, and return the frames to pass on in its place."""

    def __init__(self, invitation, up=None, down=None):
        self.context = zmq.Context()
        self.near, self.far = self.context.socket(zmq.ROUTER), self.context.socket(zmq.DEALER)
        public, self.near.curve_secretkey = zmq.curve_keypair()
        self.near.curve_server = True
        port = self.near.bind_to_random_port("tcp://127.0.0.1")
        self.far.curve_publickey, self.far.curve_secretkey = zmq.curve_keypair()
        self.far.curve_serverkey = z85.encode(bytes.fromhex(invitation["host_key"]))
        self.far.connect(f"tcp://{invitation['address']}")
        self.changes = {"address": f"127.0.0.1:{port}", "host_key": z85.decode(public).hex()}
        self.true_key = invitation["host_key"]
        self.hooks = {self.near: up, self.far: down}
        self.added = {self.near: 0, self.far: 0}
        self.seen = []
        self.done = threading.Event()

    def rewrite(self, source, other, frame):
        (kind, number, acknowledged), payload = HEAD.unpack_from(frame), frame[HEAD.size :]
        self.seen.append((kind, payload))
        if kind == ROSTER:
            payload = payload.replace(self.true_key.encode(), self.changes["host_key"].encode())
        frames = self.hooks[source] and self.hooks[source](kind, payload) or [(kind, payload)]
        first = number + self.added[source]
        self.added[source] += len(frames) - 1
        acknowledged = max(acknowledged - self.added[other], 0)
        return [HEAD.pack(kind, first + k, acknowledged) + payload for k, (kind, payload) in enumerate(frames)]

    def run(self):
        route = None
        while not self.done.is_set():
            ready = zmq.select([self.near, self.far], [], [], 0.05)[0]
            if self.near in ready:
                route, frame = self.near.recv_multipart()
                for each in self.rewrite(self.near, self.far, frame):
                    self.far.send(each)
            if self.far in ready:
                for each in self.rewrite(self.far, self.near, self.far.recv()):
                    self.near.send_multipart([route, each])
        self.context.destroy(linger=0)
