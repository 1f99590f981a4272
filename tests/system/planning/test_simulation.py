"""hierplan simulate, as a user runs it."""

import json
import re
import struct

from harness import EXAMPLES, FIXTURES, HIERPLAN, MPIRUN, Case, read_csv, share

HEADINGS = "period,name,lower,upper,cost\n"


class Simulation(Case):
    def simulate(self, *arguments, **more):
        return json.loads(self.hierplan("simulate", *arguments, "--json", **more).stdout)["runs"]

    def periods(self, *arguments, **more):
        return self.simulate(*arguments, "--method", "hierarchical", **more)[0]["periods"]

    def test_thousands_that_a_space_sets_apart(self):
        (run,) = self.simulate(FIXTURES / "faults/pumps-thousands-space", "--method", "goals")
        self.assertClose(run["periods"][0]["objective"], 94667.5)

    def test_the_papers_examples_stay_optimal_without_replanning(self):
        for name in share(["example1", "birch", "example3b"]):
            periods = self.periods(
                EXAMPLES / name, "--shock", "1%", "--periods", 100, "--replan", "never", "--out", name
            )
            self.assertEqual([period["status"] for period in periods], ["optimal"] * 100)
            self.assertEqual(len({period["objective"] for period in periods}), 100)
            folders = sorted((self.here / name).glob("block*"))
            changes = [(folder.name, row) for folder in folders for row in read_csv(folder / "changes.csv")]
            plans = [row for folder in folders for row in read_csv(folder / "period-plans.csv")]
            for period in periods:
                now = str(period["period"])
                model = (FIXTURES / "paper" / f"{name}.lp").read_text()
                for _, row in (change for change in changes if change[1]["period"] == now):
                    model, count = re.subn(
                        rf"(\b{row['name']}:[^=]*= *)\S+", rf"\g<1>{row['upper'] or row['lower']}", model
                    )
                    self.assertEqual(count, 1)
                self.write(
                    "now/all/plan.csv",
                    "variable,value,revised_price\n"
                    + "".join(
                        f"{row['variable']},{row['value']},0\n" for row in plans if row["period"] == now
                    ),
                )
                self.verify(self.write("now.lp", model), "now", period["optimum"])

    def test_the_wood_firm_adapts_to_limits_and_replans_for_a_price(self):
        hierarchy, weights, goals, _ = self.simulate(EXAMPLES / "wood")
        self.assertEqual(
            [period["optimum"] for period in hierarchy["periods"]], [780, 732, 804, 780, 780, 1128]
        )
        self.assertEqual([period["replanned"] for period in hierarchy["periods"]], [False] * 5 + [True])
        for run in (hierarchy, weights, goals):
            self.assertEqual(run["summary"]["optimal"], 6)
            self.assertEqual(
                run["plan"]["bytes"] + sum(period["bytes"] for period in run["periods"]),
                run["traffic"]["bytes"],
            )
        self.assertLess(hierarchy["summary"]["replans"], goals["summary"]["replans"])

    def test_the_results_are_the_same_on_any_ranks(self):
        firm = self.generate("supply", 5, 8)
        for options in ([], ["--route", "direct", "--remainders", "masked", "--latency", "1ms"]):
            tables = {
                self.hierplan(
                    "simulate", firm, "--shock", "5%", "--periods", 5, "--csv", *options, ranks=ranks
                ).stdout
                for ranks in (1, 2, 6)
            }
            self.assertEqual([len(table.splitlines()) for table in tables], [21])

    def test_a_shared_limit_reaches_the_remainders(self):
        self.write(self.example("wood") / "central/periods.csv", HEADINGS + "1,logs,5,5,\n")
        first = self.periods("firm", "--replan", "never")[0]
        self.assertEqual((first["status"], first["objective"]), ("optimal", 805))

    def test_it_goes_on_after_a_period_without_a_plan(self):
        firm = self.example("wood")
        for party, rows in (
            ("forest", "2,growth,,-1,\n3,growth,,100,\n"),
            ("central", "4,power,,-5,\n5,power,,100,\n"),
        ):
            self.write(firm / party / "periods.csv", HEADINGS + rows)
        for rule in ("miss", "never", "always"):
            statuses = [period["status"] for period in self.periods("firm", "--replan", rule)]
            self.assertEqual(statuses, ["optimal", "infeasible", "optimal", "infeasible", "optimal"])

    def test_a_spreadsheets_file_is_read_and_a_bad_one_refused(self):
        file = self.example("wood") / "joinery/periods.csv"
        self.write(file, HEADINGS + "2,bench_hours,,54.5,\n")
        plain = self.periods("firm")
        self.write(file, '\ufeffPeriod;Name;Lower;UPPER;Cost\r\n;;;;\r\n2;"Bench_Hours";;54,5;\r\n\r\n')
        self.assertEqual(self.periods("firm"), plain)
        for line, cause in (
            ("2,benches,,5,", "no row or variable"),
            ("2,shared_power,,5,", "no row or variable"),
            ("0,chairs,,5,", "whole number"),
            ("2,chairs,,five,", "not a number"),
            ('2,chairs,,"1,000",', "decimals or for thousands"),
            ("2,chairs,,54,5,7", "no heading"),
            ("2,chairs,6,5,", "above the upper"),
            ("2,bench_hours,,,3", "has no cost"),
            ("1,chairs,,7,", "another value"),
        ):
            self.write(file, HEADINGS + "1,chairs,,9,\n" + line + "\n")
            self.assertRegex(self.refusal("simulate", "firm", "--quiet"), f"joinery/periods.csv:3: .*{cause}")
        self.assertIn("nothing changes", self.refusal("simulate", EXAMPLES / "birch", "--quiet"))

    def test_a_changed_limit_stays_with_its_owner(self):
        secret = 59.1234567891234
        self.write(self.example("wood") / "joinery/periods.csv", f"{HEADINGS}1,bench_hours,,{secret},\n")
        trace = 'exec strace -f -e trace=%file -o "calls$OMPI_COMM_WORLD_RANK" "$@"'
        self.execute(
            *MPIRUN,
            "-n",
            4,
            "sh",
            "-c",
            trace,
            "sh",
            HIERPLAN,
            "simulate",
            "firm",
            "--replan",
            "never",
            "--out",
            "run",
            "--trace",
        )
        for rank, party in enumerate(["central", "forest", "sawmill", "joinery"]):
            self.assertEqual(
                set(re.findall(r"firm/(\w+)/periods.csv", (self.here / f"calls{rank}").read_text())), {party}
            )

        def holders(folder):
            return {
                path.parent.name
                for path in self.here.glob(f"{folder}/*/transcript.msgpack")
                if struct.pack(">d", secret)[2:] in path.read_bytes()
            }

        self.assertEqual(holders("run/*"), set())
        self.assertIn("agree byte for byte", self.hierplan("audit", "run/hierarchical-ties-prices").stdout)
        self.periods("firm", "--central", "informed", "--replan", "always", "--out", "told", "--trace")
        self.assertIn("central", holders("told"))
