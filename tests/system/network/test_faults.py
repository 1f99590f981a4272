"""Runs that are killed, stalled, interrupted or out of disk."""

import json
import os
import resource
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import EXAMPLES, HIERPLAN, SANITIZED, Case
from measuring import descendants  # harness has put scripts/ on the path


def rank_of(process):
    variables = Path(f"/proc/{process}/environ").read_bytes().split(b"\0")
    return next((int(v.split(b"=")[1]) for v in variables if v.startswith(b"OMPI_COMM_WORLD_RANK=")), None)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


class Faults(Case):
    def files(self):
        return {path: path.read_bytes() for path in self.here.glob("run/**/*") if path.is_file()}

    def start(self, *options):
        """A slow run over an earlier one's folder, once its first round is done, and its processes by rank."""
        firm = self.slow_firm()
        self.hierplan("run", self.generate("flow", 3), "--out", "run", "--trace")
        self.earlier = self.files()
        job = subprocess.Popen(
            [HIERPLAN, "run", *firm, "--out", "run", "--trace", "--json", *options],
            cwd=self.here,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        self.addCleanup(job.communicate)
        self.addCleanup(job.terminate)
        for line in job.stderr:
            if line.split()[:1] == ["1"]:
                break
        self.processes = descendants(job.pid)
        return job, {rank_of(process): process for process in self.processes}

    def finish(self, job, seconds):
        output, errors = job.communicate(timeout=seconds)
        self.assertEqual([process for process in self.processes if Path(f"/proc/{process}").exists()], [])
        return output, errors

    def assertEndsWithoutResult(self, job):
        output, errors = self.finish(job, 10)
        self.assertNotEqual(job.returncode, 0)
        self.assertEqual((output, self.files()), ("", self.earlier))
        return errors

    def test_a_killed_division_ends_the_job(self):
        job, ranks = self.start()
        os.kill(ranks[2], signal.SIGKILL)
        self.assertIn("ended by signal 9", self.assertEndsWithoutResult(job))

    def test_a_killed_central_unit_ends_the_job(self):
        job, ranks = self.start()
        os.kill(ranks[0], signal.SIGKILL)
        self.assertIn("ended by signal 9", self.assertEndsWithoutResult(job))

    def test_ctrl_c_ends_the_job(self):
        job, _ = self.start()
        os.killpg(job.pid, signal.SIGINT)
        self.assertIn("interrupted", self.assertEndsWithoutResult(job))

    def test_sigterm_during_a_cut_ends_the_program_and_its_helper(self):
        side = range(150)
        rows = (f" x{i}_{j} + x{i + 1}_{j} + x{i}_{j + 1} >= 1\n" for i in side for j in side)
        self.write("grid.lp", f"min\n x0_0\nst\n{''.join(rows)}end\n")
        with subprocess.Popen([HIERPLAN, "check", "grid.lp", "--divisions", "200"], cwd=self.here) as job:
            while not (helpers := descendants(job.pid)):  # METIS works in a child
                self.assertIsNone(job.poll())
                time.sleep(0.001)
            job.terminate()
            self.assertEqual(job.wait(10), -signal.SIGTERM)
        give_up = time.monotonic() + 10
        while is_running(helpers[0]):
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.01)

    def test_a_stalled_division_is_named_at_the_time_limit(self):
        job, ranks = self.start("--time-limit", "10")
        os.kill(ranks[2], signal.SIGSTOP)
        output, errors = self.finish(job, 30)
        result = json.loads(output)
        self.assertEqual(
            (job.returncode, result["status"], result["traffic"]["complete"]), (6, "limit", False)
        )
        self.assertIn("waiting for division region2", result["message"])
        self.assertIsNotNone(result["bounds"]["lower"])
        self.assertNotIn("-----", errors)

    def test_a_stalled_central_unit_is_named_at_the_time_limit(self):
        job, ranks = self.start("--time-limit", "10")
        os.kill(ranks[0], signal.SIGSTOP)
        self.assertIn("waiting for the central unit", self.finish(job, 35)[1])
        self.assertEqual(job.returncode, 6)

    def test_a_slow_run_stops_at_the_time_limit(self):
        firm = self.slow_firm()
        for ranks in (1, None):
            result = self.solve(*firm, "--time-limit", "0.5", status=6, ranks=ranks)
            self.assertEqual((result["status"], result["traffic"]["complete"]), ("limit", True))

    def test_a_full_disk_is_an_error(self):
        (self.here / "run/block2").mkdir(parents=True)
        (self.here / "run/block2/plan.csv").symlink_to("/dev/full")
        done = self.hierplan("run", EXAMPLES / "example1", "--out", "run", status=1, ranks=None)
        self.assertRegex(done.stderr, "block2/plan.csv: cannot write: No space left")
        self.assertEqual(
            (done.stdout, [path for path in self.here.glob("run/**/*") if path.is_file()]), ("", [])
        )
        with open("/dev/full", "w") as full:
            self.assertIn(
                "No space left",
                self.hierplan("run", EXAMPLES / "example1", stdout=full, status=1, ranks=None).stderr,
            )

    @unittest.skipIf(SANITIZED, "the sanitizers need more address space")
    def test_little_memory_gives_a_result_or_says_so(self):
        def little_memory():
            resource.setrlimit(resource.RLIMIT_AS, (200_000 << 10,) * 2)

        done = self.hierplan("run", EXAMPLES / "dairy", "--sealed", status=None, preexec_fn=little_memory)
        self.assertIn("objective 2100" if done.returncode == 0 else "out of memory", done.stdout + done.stderr)

    def test_a_write_that_stops_halfway_leaves_no_file(self):
        def small_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.hierplan("run", EXAMPLES / "example1", "--out", "run", status=1, preexec_fn=small_files)
        self.hierplan("generate", "pool", "--size", "50", "--out", "firm", status=1, preexec_fn=small_files)
        self.assertEqual([path for path in self.here.rglob("*") if path.is_file()], [])
