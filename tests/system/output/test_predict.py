"""The tree route, computing times, and hierplan predict."""

import json
import shutil
import unittest

from harness import EXAMPLES, FIXTURES, WITHOUT_MPI, Case, corpus, needs_corpus, read_csv, slow

TIMES = "# hierplan times, format 1\ncomputing_seconds,then,peer,type,bytes\n"


class Tree(Case):
    @slow
    def test_a_large_pool_does_not_wait_in_line(self):
        firm = self.generate("pool", 1000)
        chain = self.solve(firm)
        for more in ([], ["--remainders", "masked"]):
            tree = self.solve(firm, "--route", "tree", *more)
            self.assertLessEqual(tree["traffic"]["longest_chain"], 2 * tree["rounds"] + 70)
            self.assertEqual((tree["dictated"], tree["fallbacks"]), (chain["dictated"], 0))
            self.assertClose(tree["objective"], chain["objective"], 1e-12)

    @needs_corpus
    def test_the_plans_are_those_of_the_chain(self):
        for model in corpus("core"):
            plans = {}
            for route in ("chain", "tree"):
                run = self.solve(*model.arguments(), "--route", route, "--out", route)
                plans[route] = (run["dictated"], run["fallbacks"])
            self.assertEqual(plans["chain"], plans["tree"], model.name)
            self.verify(model.path, "tree", model.optimum)

    def test_the_audit_counts_what_the_sums_give_away(self):
        firm = self.generate("pool", 30)
        worked_out = {}
        for form in ("open", "masked"):
            self.solve(firm, "--route", "tree", "--remainders", form, "--out", form, "--trace", ranks=3)
            parties = json.loads(self.hierplan("audit", form, "--json").stdout)["parties"][1:]
            adders = [party for party in parties if "branch" in " ".join(party["can_deduce"])]
            worked_out[form] = [party["exposed_count"] for party in parties]
            self.assertEqual(bool(adders), form == "open")
        self.assertGreater(sum(worked_out["open"]), sum(worked_out["masked"]))


class Predict(Case):
    def predict(self, *arguments):
        return json.loads(self.hierplan("predict", *arguments, "--json").stdout)["runs"]

    def by_hand(self):
        """The central unit computes for 1 s and asks both. They take 2 s and 5 s, and it 0.5 s more."""
        self.write("run/result.json", json.dumps({"label": "x", "divisions": [{"name": "a"}, {"name": "b"}]}))
        central = "1,sent,1,prices,1000\n0,sent,2,prices,1000\n0,received,1,report,0\n0,received,2,report,0\n"
        self.write("run/central/times.csv", TIMES + central + "0.5,sent,1,stop,0\n")
        self.write("run/a/times.csv", TIMES + "0,received,0,prices,1000\n2,sent,0,report,0\n0,received,0,stop,0\n")
        self.write("run/b/times.csv", TIMES + "0,received,0,prices,1000\n5,sent,0,report,0\n")

    def test_a_run_that_can_be_worked_by_hand(self):
        self.by_hand()
        near, far = self.predict("run", "--latency", "0.1,10s", "--bandwidth", "1kB")[0]["predictions"]
        for key, value in (("central_seconds", 1.5), ("divisions_seconds", 5), ("network_seconds", 2.3)):
            self.assertClose(near[key], value)
        self.assertClose(far["seconds"], 38.5)
        self.assertEqual((near["bottleneck"], far["bottleneck"]), ("divisions", "network"))

    def test_every_kind_of_run_has_a_prediction(self):
        for command in ("run", "compare", "simulate"):
            more = ("--out", command, "--trace", "--latency", "1s", "--bandwidth", "1kB", "--json")
            result = json.loads(self.hierplan(command, EXAMPLES / "wood", *more, ranks=3).stdout)
            predicted = self.predict(command, "--latency", "1s", "--bandwidth", "1kB")
            for run, prediction in zip(result.get("runs", [result]), predicted, strict=True):
                (figures,) = prediction["predictions"]
                self.assertGreater(figures["computing_seconds"], 0)
                self.assertClose(figures["network_seconds"], run["traffic"]["network_seconds"], 0.02)
        self.write("table.csv", self.hierplan("predict", "run", "--latency", "1ms,2ms", "--csv").stdout)
        self.assertEqual([row["latency"] for row in read_csv(self.here / "table.csv")], ["0.001", "0.002"])

    def test_missing_and_damaged_times_are_refused(self):
        old = FIXTURES / "stored/2/run"
        shutil.copytree(old, self.here / "old")
        self.assertIn("no computing times", self.refusal("predict", "old"))
        self.by_hand()
        self.edit("run/b/times.csv", "5,sent", "five,sent")
        self.assertIn("times.csv:4", self.refusal("predict", "run"))
        self.edit("run/b/times.csv", "five,sent,0,report,0\n", "")
        self.assertIn("cut short", self.refusal("predict", "run"))

    def test_a_platform_needs_hosts_and_simgrid(self):
        self.by_hand()
        platform = EXAMPLES / "platforms/switched.xml"
        self.write("small.xml", platform.read_text().replace("0-1023", "0-1"))
        self.assertIn("has 2 hosts", self.refusal("predict", "run", "--platform", "small.xml"))
        bare = {**WITHOUT_MPI, "PATH": "/nonexistent"}
        self.assertIn("libsimgrid-dev", self.refusal("predict", "run", "--platform", platform, env=bare))

    @unittest.skipUnless(shutil.which("smpirun"), "SimGrid is not installed")
    def test_simgrid_agrees_with_the_hand(self):
        self.by_hand()
        for name, network in (("switched", 0), ("fat-tree", 0), ("wide-area", 0.06)):
            (figures,) = self.predict("run", "--platform", EXAMPLES / f"platforms/{name}.xml")[0]["predictions"]
            self.assertAlmostEqual(figures["seconds"], 6.5 + network, delta=0.005)

    @unittest.skipUnless(shutil.which("smpirun"), "SimGrid is not installed")
    def test_profiles_are_found_beside_the_platform_and_any_id_will_do(self):
        self.by_hand()
        shutil.copytree(FIXTURES / "faults/platforms", self.here / "platforms")
        # The profile halves the speed of a's host. Here a is the slower division even at full speed.
        self.write("run/a/times.csv", TIMES + "0,received,0,prices,1000\n6,sent,0,report,0\n0,received,0,stop,0\n")
        for name, seconds in (("named-radical", 7.5), ("with-profile", 13.5)):
            (figures,) = self.predict("run", "--platform", f"platforms/{name}.xml")[0]["predictions"]
            self.assertAlmostEqual(figures["seconds"], seconds, delta=0.01)
