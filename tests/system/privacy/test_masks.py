"""What masks, the secret second objective and consent hide. Each attack has a control that succeeds."""

import itertools
import json
import shutil

from harness import EXAMPLES, FIXTURES, HIERPLAN, MPIRUN, Case

MODULUS, ONE = 1 << 192, 1 << 96


def amount(number):
    return ((number + MODULUS // 2) % MODULUS - MODULUS // 2) / ONE


def old_second_costs(seed, count):
    """As protocol 1 drew them, from the division's number, for variables in [0, 1]."""

    def draw():
        nonlocal seed
        z = seed = (seed + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    return [2 ** (draw() % 6) * (1 + (draw() >> 11) * 2**-53) for _ in range(count)]


class Masks(Case):
    def messages(self, run, party):
        """From that party's folder alone."""
        shutil.rmtree(self.here / "mine", ignore_errors=True)
        shutil.copytree(self.here / run / party, self.here / "mine" / party)
        return json.loads(self.hierplan("audit", "mine", "--json", "--messages").stdout)["parties"][0][
            "messages"
        ]

    def pool(self, remainders, route="chain", command="run", *more):
        """Four plants share 100 units of steel, and the last takes what remains."""
        names = "abcd"
        rows = "".join(f" {n}_own: {n} <= {limit}\n" for n, limit in zip(names, (11.5, 23.25, 31, 90)))
        self.write("pool.lp", f"max\n 4 a + 3 b + 2 c + d\nst\n{rows} steel: a + b + c + d <= 100\nend\n")
        self.hierplan(
            command,
            "pool.lp",
            "--pattern",
            "^(.)_",
            "--order",
            "a,b,c,d",
            "--remainders",
            remainders,
            "--route",
            route,
            "--out",
            "run",
            "--trace",
            *more,
        )

    def remainders(self, party, end):
        """As whole numbers, so that masks can be taken from each other."""
        fields = [
            m["fields"] for m in self.messages("run", party) if m["type"] == "remainder" and m[end] == party
        ]
        return [
            int(f["masked"]["steel"], 16) if "masked" in f else int(f["remainder"]["steel"] * ONE)
            for f in fields
        ]

    def test_the_second_division_reads_the_first_ones_use_only_in_the_open(self):
        for route, remainders in itertools.product(("chain", "direct"), ("open", "masked")):
            self.pool(remainders, route)
            self.assertEqual(100 - amount(self.remainders("b", "to")[-1]) == 11.5, remainders == "open")

    def test_two_neighbours_read_the_one_between_only_in_the_open(self):
        for route, remainders in itertools.product(("chain", "direct"), ("open", "masked")):
            self.pool(remainders, route)
            between = amount(self.remainders("a", "from")[-1] - self.remainders("c", "to")[-1])
            self.assertEqual(between == 23.25, remainders == "open")

    def test_masked_values_are_fresh_and_uniform(self):
        def spread(values):
            """Chi-squared of the bytes, with 255 degrees of freedom. Chance passes 420 once in 10^9."""
            data = b"".join((value % MODULUS).to_bytes(24, "big") for value in values)
            return sum((data.count(byte) - len(data) / 256) ** 2 for byte in range(256)) / (len(data) / 256)

        seen = {}
        for name, remainders in (("open", "open"), ("first", "masked"), ("second", "masked")):
            self.pool(
                remainders,
                "chain",
                "simulate",
                "--method",
                "hierarchical",
                "--periods",
                200,
                "--replan",
                "never",
            )
            seen[name] = self.remainders("b", "to")
        self.assertEqual(len({*seen["first"], *seen["second"]}), 402)
        self.assertLess(spread(seen["first"]), 420)
        self.assertGreater(spread(seen["open"]), 420)

    def test_the_audit_counts_what_masks_hide_and_what_they_cannot(self):
        for remainders, exposed in (("open", [0, 1, 0, 0]), ("masked", [0, 0, 0, 0])):
            self.pool(remainders)
            central, *divisions = json.loads(self.hierplan("audit", "run", "--json").stdout)["parties"]
            self.assertEqual([party["exposed_count"] for party in divisions], exposed)
            self.assertEqual([party["figures"]["open"] for party in divisions], [0, 1, 0, 0])
            self.assertEqual(
                divisions[1]["knows"]["resources"][0]["received"], 88.5 if remainders == "open" else None
            )
            self.assertEqual(divisions[3]["knows"]["resources"][0]["received"], 34.25)
        gaps = [outline["prediction"]["worst_gap"] for outline in central["knows"]["divisions"]]
        self.assertTrue(min(gaps) >= 0 and 0 < max(gaps) < 1, gaps)
        self.hierplan("run", EXAMPLES / "example1", "--remainders", "masked", "--out", "line", "--trace")
        parties = json.loads(self.hierplan("audit", "line", "--json").stdout)["parties"]
        self.assertEqual([party["figures"]["unavoidable"] for party in parties[1:]], [0, 1, 1])

    def recovered_plans(self, run):
        """Plans of the first division that the central unit can tell from their second costs."""
        messages = [m for m in self.messages(run, "central") if m["from"] == "a"]
        later = messages[[m["type"] for m in messages].index("tied") :]
        costs = [p["cost"] for m in later for p in m["fields"].get("proposals", []) if p["cost"] != 0]
        self.assertTrue(costs)
        guess = old_second_costs(1, 12)
        sums = [sum(itertools.compress(guess, plan)) for plan in itertools.product((0, 1), repeat=12)]
        return sum(any(abs(total - cost) < 1e-9 for total in sums) for cost in costs) / len(costs)

    def test_second_costs_give_a_plan_away_only_under_the_old_seed(self):
        self.assertEqual(self.recovered_plans(FIXTURES / "ties/run"), 1)
        self.hierplan("run", FIXTURES / "ties/firm", "--out", "run", "--trace")
        self.assertEqual(self.recovered_plans("run"), 0)

    def test_a_division_discloses_only_with_its_own_consent(self):
        run = [HIERPLAN, "run", EXAMPLES / "example3b"]
        only_central = '[ "$OMPI_COMM_WORLD_RANK" != 0 ] || set -- "$@" --central informed; exec "$@"'
        done = self.execute(*MPIRUN, "-n", 3, "sh", "-c", only_central, "sh", *run, status=2)
        self.assertIn("asks division block1 for its whole model", done.stderr)
        self.execute(*MPIRUN, "-n", 3, *run, "--central", "informed")
