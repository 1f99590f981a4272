"""PuLP problems as a new user writes them. This runs with Debian's PuLP, and in test_tools with the newest."""

import os
import sys
import warnings

import numpy
import pandas
import pulp
from harness import BUILD, EXAMPLES, ROOT, Case

os.environ.update(HIERPLAN_BUILD=str(BUILD))
sys.path.insert(0, str(ROOT / "python"))
import hierplan  # noqa: E402


def variable(problem, name, *bounds):
    return getattr(problem, "add_variable", pulp.LpVariable)(name, *bounds)


def works(north="north x"):
    """The optimum is 32, with 4 and 6 of the steel."""
    problem = pulp.LpProblem("works", pulp.LpMaximize)
    x, y = variable(problem, north, 0), variable(problem, "south y", 0)
    rows = {"north hours": x <= 4, "south hours": y <= 8, "steel": x + y <= 10}
    problem += 5 * x + 2 * y
    for name, row in rows.items():
        problem += row, name
    return problem, x, rows


class Pulp(Case):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error")

    def test_every_route_writes_all_back_without_a_warning(self):
        by_row = {"north hours": "north", "south hours": "south", "steel": numpy.nan}
        routes = [{"divisions": by_row}, {"divisions": pandas.Series(by_row)}, {"divisions": numpy.int64(2)}]
        routes += [{"owners": lambda name: name[:5]}, {"owners": {"north x": "north", "south y": "south"}}]
        for route in [*routes, {"owners": "^([a-z]+)_"}]:
            with self.subTest(route):
                problem, x, rows = works()
                result = hierplan.solve(problem, trace=numpy.True_, max_rounds=numpy.int32(99), **route)
                self.assertEqual((result.objective, list(result.prices), len(result.order)), (32, ["steel"], 2))
                self.assertEqual((x.value(), problem.status, problem.sol_status), (4, 1, 1))
                self.assertEqual([(row.pi, row.slack) for row in rows.values()], [(3, 0), (0, 2), (2, 0)])

    def test_owners_that_match_nothing_and_rows_without_a_name_are_reported(self):
        with self.assertWarnsRegex(UserWarning, "match no row: 'west hours'"):
            hierplan.solve(works()[0], divisions={"north hours": "north", "west hours": "west"})
        problem, x, _ = works()
        problem += x <= 3
        with self.assertWarnsRegex(UserWarning, "without a name.*_C1"):
            result = hierplan.solve(problem, divisions=lambda row: row.split("_")[0] if "_" in row else None)
        self.assertEqual(result.objective, 29)

    def test_a_firm_reads_its_problems_at_each_solve(self):
        problem = pulp.LpProblem("own", pulp.LpMaximize)
        x = variable(problem, "x", 0, 4)
        problem += 1 * x
        firm = hierplan.Firm("max")
        firm.add_resource("steel", lower=None, upper=numpy.float32(6))
        firm.add_division("north", problem, uses=pandas.Series({"steel": None}).map(lambda _: x))
        firm.add_activity("sell", objective=0.5, uses=pandas.Series({"steel": 1}), upper=None)
        self.assertEqual(hierplan.solve(firm).objective, 5)
        x.upBound = 2
        self.assertEqual(hierplan.solve(firm).objective, 4)

    def test_sos_constraints_are_refused(self):
        for route in ({}, {"divisions": {"north hours": "north"}}):
            problem, x, _ = works()
            problem.sos1["either"] = {x: 1}
            with self.assertRaisesRegex(hierplan.InputError, "SOS"):
                hierplan.solve(problem, **route)

    def test_names_may_hold_any_kind_of_space(self):
        for name in ("north\u00a0x", "north\u2028x", "'x", "=x"):
            for route in ({}, {"divisions": {"north hours": "north", "south hours": "south"}}):
                problem, x, _ = works(name)
                result = hierplan.solve(problem, **route)
                self.assertEqual((x.value(), [plan[name] for plan in result.plans.values() if name in plan]), (4, [4]))

    def test_a_file_takes_owners_too(self):
        path = self.write("m.lp", "Maximize\n 5 nx + 2 sy\nSubject To\n a: nx <= 4\n steel: nx + sy <= 10\nEnd\n")
        self.assertEqual(hierplan.solve(path, owners=lambda name: name[0]).plans["s"], {"sy": 6})
        with self.assertRaises(ZeroDivisionError):
            hierplan.solve(path, owners=lambda name: 1 / 0)
        with self.assertRaisesRegex(hierplan.InputError, "split already"):
            hierplan.solve(EXAMPLES / "wood", owners=str)
