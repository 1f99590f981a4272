"""Runs across hosts that are network namespaces with private mounts."""

import json
import re
import subprocess
import unittest

from harness import EXAMPLES, FIXTURES, HIERPLAN, ROOT, Case, corpus, needs_corpus

CENTRAL_FILES = {"result.json", "traffic.csv", "prices.csv", "accounts.csv"}
DEMO = [ROOT / "scripts" / "cluster-demo.sh", "--hierplan", HIERPLAN]
CHECK = subprocess.run([*DEMO, "--check"], capture_output=True, text=True)


@unittest.skipIf(CHECK.returncode == 77, "namespaces need privileges that this user lacks")
class Cluster(Case):
    def demo(self, firm, model, optimum):
        done = self.execute(*DEMO, "--keep", "run", firm, "--trace")
        result = json.loads((self.here / "run/result.json").read_text())
        parties = ["central"] + [division["name"] for division in result["divisions"]]
        self.assertEqual(
            (result["status"], result["ranks"], result["isolated"]), ("optimal", len(parties), True)
        )
        self.assertGreaterEqual(len(parties), 4)
        self.verify(model, "run", optimum)
        for rank, party in enumerate(parties):
            for verb in ("sees", "now holds"):
                files = (
                    re.search(rf"host{rank} \({party}\) {verb}: (.*)", done.stdout + done.stderr)
                    .group(1)
                    .split()
                )
                self.assertEqual(
                    {file.split("/")[1] for file in files} - CENTRAL_FILES, {party}
                )
        self.assertIn("agree byte for byte", self.hierplan("audit", "run").stdout)
        self.assertEqual(result["remainders"], "masked")

    def test_the_papers_first_example(self):
        self.demo(EXAMPLES / "example1", FIXTURES / "paper" / "example1.lp", 1325.851075)

    def test_it_shows_what_the_masks_hid(self):
        self.assertIn("Masks hid from whey that farm uses -400 of milk", self.execute(*DEMO).stderr)

    @needs_corpus
    def test_a_corpus_model(self):
        (model,) = corpus("ship04s")
        self.hierplan("split", *model.arguments(), "--out", "firm")
        self.demo("firm", model.path, model.optimum)

    def test_a_cut_link_ends_at_the_time_limit(self):
        done = self.execute(*DEMO, "--cut", "region2", *self.slow_firm(), "--time-limit", "10", status=6)
        self.assertIn("waiting for division region2", done.stdout)


class WithoutPrivileges(Case):
    def test_the_demo_says_what_it_lacks(self):
        self.write("bin/unshare", "#!/bin/sh\nexit 1\n").chmod(0o755)
        done = self.execute(*DEMO, status=77, env={"PATH": f"{self.here}/bin:/usr/bin:/bin:/usr/sbin"})
        self.assertIn("privileges", done.stderr)
