"""What must not depend on the ranks, and the count of bytes between them."""

import json

from harness import EXAMPLES, HIERPLAN, MPIRUN, SANITIZED, Case, read_csv, share, slow, with_blocks

VARIANTS = [
    [],
    ["--ties", "goals"],
    ["--ties", "ignore"],
    ["--route", "direct"],
    ["--central", "informed"],
    ["--method", "dantzig-wolfe"],
    ["--method", "goals"],
    ["--method", "prices"],
    ["--method", "goals", "--central", "informed"],
    ["--discovery", "balas"],
    ["--discovery", "balas", "--method", "dantzig-wolfe"],
    ["--discovery", "newton"],
    ["--discovery", "newton", "--method", "goals"],
    ["--remainders", "masked", "--route", "direct"],
    ["--sealed"],
    ["--sealed", "--route", "tree"],
]


class Ranks(Case):
    def fingerprint(self, firm, ranks):
        """Every method's results and files, without what describes the ranks themselves."""
        out = self.here / f"{firm.name}-on-{ranks}"
        done = self.hierplan("compare", firm, "--discovery", "newton", "--json", "--out", out, ranks=ranks)
        runs = json.loads(done.stdout)["runs"]
        for run in runs:
            self.assertEqual(run.pop("ranks"), ranks)
            del run["seconds"], run["traffic"]["mpi_bytes"]
            for division in run["divisions"]:
                del division["rank"]
        return runs, {path.relative_to(out): path.read_bytes() for path in out.rglob("*.csv")}

    def test_plans_rounds_and_bytes_are_the_same_on_any_ranks(self):
        for family in share(["trade", "supply", "flow", "pool", "periods"]):
            with self.subTest(family):
                firm = self.generate(family, 6, 8 if SANITIZED else 12)  # from 8 on, trade hands over to Newton
                alone = self.fingerprint(firm, 1)
                self.assertGreater(len(alone[1]), 50)
                self.assertEqual(self.fingerprint(firm, 2), alone)
                self.assertEqual(self.fingerprint(firm, 7), alone)

    def test_open_mpi_counts_the_same_bytes_for_quotas_and_the_tree(self):
        for ranks in (2, 3, 5):
            options = ("--discovery", "quotas", "--route", "tree", "--remainders", "masked")
            total, result = self.counted_by_open_mpi(ranks, "run", EXAMPLES / "dairy", *options)
            self.assertEqual(total, result["traffic"]["mpi_bytes"])

    def counted_by_open_mpi(self, ranks, *arguments):
        settings = {
            "": "ob1,monitoring",
            "_monitoring_enable": 2,
            "_monitoring_enable_output": 3,
            "_monitoring_filename": "count",
        }
        words = [word for name, value in settings.items() for word in ("--mca", f"pml{name}", value)]
        # At a status other than 0, mpirun would kill the ranks that are still writing their counts.
        without_status = ["sh", "-c", '"$@" || true', "sh", HIERPLAN]
        self.execute(*MPIRUN, "-n", ranks, *words, *without_status, *arguments, "--out", "run", "--html", "page.html")
        total = 0
        for path in self.here.glob("count.*.prof"):
            total += sum(
                int(line.split("\t")[3].split()[0])
                for line in path.read_text().splitlines()
                if line[:2] == "E\t"
            )
            path.unlink()
        self.assertGreater(total, 0)
        return total, json.loads((self.here / "run" / "result.json").read_text())

    def test_mpi_bytes_equal_the_count_of_open_mpi(self):
        firm = self.generate("flow", 5, 12)
        for number, options in enumerate(share(VARIANTS)):
            with self.subTest(options):
                ranks = 6 if number % 2 == 0 else 3
                total, result = self.counted_by_open_mpi(ranks, "run", firm, *options)
                self.assertEqual((result["ranks"], result["traffic"]["mpi_bytes"]), (ranks, total))

    def test_a_simulation_counts_the_observer_apart(self):
        total, result = self.counted_by_open_mpi(4, "simulate", EXAMPLES / "wood")
        self.assertEqual(
            result["observer"]["mpi_bytes"] + sum(run["traffic"]["mpi_bytes"] for run in result["runs"]),
            total,
        )

    def test_the_ledger_adds_up(self):
        traffic = self.solve(EXAMPLES / "birch", "--out", "run", ranks=None)["traffic"]
        flows = read_csv(self.here / "run" / "traffic.csv")
        for key in ("messages", "bytes"):
            self.assertEqual(sum(phase[key] for phase in traffic["phases"].values()), traffic[key])
            self.assertEqual(sum(int(flow[key]) for flow in flows), traffic[key])
        self.assertEqual(traffic["mpi_bytes"], traffic["bytes"])
        remainders = [flow for flow in flows if flow["type"] == "remainder"]
        self.assertEqual(len(remainders), 2)
        self.assertNotIn("central", [flow[end] for flow in remainders for end in ("sender", "receiver")])

    def test_one_rank_needs_no_mpi(self):
        done = self.execute(
            HIERPLAN,
            "run",
            EXAMPLES / "birch",
            "--ranks",
            "1",
            "--json",
            env={"PATH": "", "OMPI_MCA_pml": "none"},
        )
        self.assertEqual(json.loads(done.stdout)["traffic"]["mpi_bytes"], 0)

    def test_under_a_users_mpirun_spare_ranks_idle_and_the_status_stands(self):
        done = self.execute(*MPIRUN, "-n", "6", HIERPLAN, "run", EXAMPLES / "example3b", "--json")
        self.assertEqual(json.loads(done.stdout)["ranks"], 6)
        self.execute(*MPIRUN, "-n", "2", HIERPLAN, "run", *with_blocks("unbounded.lp"), status=4)

    @slow
    def test_large_messages_do_not_deadlock(self):
        firm = self.generate("flow", 4, 700)
        blind = self.solve(firm, "--max-rounds", "20", ranks=3, status=None)
        informed = self.solve(firm, "--central", "informed", ranks=3)
        self.assertGreater(informed["traffic"]["phases"]["disclosure"]["bytes"], 4 * 4096)
        self.assertGreater(blind["traffic"]["phases"]["discovery"]["bytes"], 4 * 4096)

    @slow
    def test_65_ranks_finish(self):
        firm = self.generate("pool", 64)
        crowd, alone = self.solve(firm, ranks=65), self.solve(firm)
        self.assertEqual(
            (crowd["objective"], crowd["traffic"]["bytes"]), (alone["objective"], alone["traffic"]["bytes"])
        )
