"""The Python package, from the checkout. test_python_install has the installed one."""

import os
import signal
import sys
import threading
import time

import pulp
from harness import BUILD, EXAMPLES, MPIRUN, ROOT, Case

os.environ.update(HIERPLAN_BUILD=str(BUILD), MPLBACKEND="Agg")
sys.path.insert(0, str(ROOT / "python"))
import hierplan  # noqa: E402

ON_RANKS = """
import hierplan, pulp
from mpi4py import MPI
rank = MPI.COMM_WORLD.rank
firm = hierplan.Firm("max")
x = pulp.LpVariable("x", 0, 4)
if rank == 0:
    firm.add_resource("steel", upper=6)
else:
    problem = pulp.LpProblem("own", pulp.LpMaximize)
    problem += rank * x
    firm.add_division(f"plant{rank}", problem, uses={"steel": x})
result = hierplan.solve(firm, comm=MPI.COMM_WORLD)
assert (result.objective, x.value()) == [(10, None), (None, 2), (None, 4)][rank]
assert list(result.plans) == [["central"], ["plant1"], ["plant2"]][rank]
try:
    hierplan.simulate(firm, comm=MPI.COMM_WORLD, shock=0.1, periods=2 + rank)
except hierplan.InputError:
    print("refused")
"""


def whole():
    """The optimum is 39: the mill takes 4 of the steel and the shop 6, which needs 3 of the tool."""
    problem = pulp.LpProblem("firm", pulp.LpMaximize)
    x, y, tool = (pulp.LpVariable(name, 0) for name in ("x", "y", "tool"))
    problem += 5 * x + 2 * y - tool + 10
    problem += x <= 4, "mill_hours"
    problem += x <= 2 * tool, "mill_tool"
    problem += y <= 2 * tool, "shop_tool"
    problem += x + y <= 10, "steel"
    return problem, (x, y, tool)


def owner(row):
    return row.split("_")[0] if "_" in row else None


class Package(Case):
    def test_a_folder_gives_plain_objects_frames_and_plots(self):
        result = hierplan.solve(EXAMPLES / "wood", remainders="masked", trace=True, out=self.here / "run")
        self.assertEqual((result.status, result.objective, result.prices["logs"]), ("optimal", 780, 5))
        self.assertEqual(result.plans["sawmill"], {"beams": 30, "boards": 40})
        self.assertEqual(result.rows["sawmill"]["beam_orders"], hierplan.Margin(30, 0, 4))
        self.assertEqual(result.accounts_frame()["profit"].sum(), 780)
        self.assertEqual(result.to_frame().loc[("sawmill", "beams"), "value"], 30)
        self.assertEqual(len(result.plot().lines), 2)
        self.assertIn("<td>logs</td>", result._repr_html_())
        self.assertIn("<iframe", result.replay()._repr_html_())
        self.assertEqual(len(result.audit()["parties"]), 4)
        self.hierplan("predict", "run")

    def test_a_whole_problem_gets_its_values_back(self):
        for divisions in (owner, {row: owner(row) for row in whole()[0].constraints}, None, 2):
            problem, variables = whole()
            self.assertClose(hierplan.solve(problem, divisions=divisions).objective, 39)
            self.assertEqual([round(variable.value(), 9) for variable in variables], [4, 6, 3])
            self.assertEqual(pulp.LpStatus[problem.status], "Optimal")
            self.assertClose(problem.constraints["steel"].pi, 1.5)
            self.assertClose(problem.constraints["mill_hours"].pi, 3.5)

    def test_a_saved_firm_runs_in_the_program(self):
        hierplan.save(whole()[0], self.here / "firm", divisions=owner)
        run = self.solve("firm", ranks=3)
        self.assertClose(run["objective"], 39)
        self.assertEqual(sorted(run["order"]), ["mill", "shop"])

    def test_comparisons_and_simulations(self):
        comparison = hierplan.compare(EXAMPLES / "wood", method=["goals", "prices"], central="blind")
        self.assertEqual(dict(comparison.to_frame()["status"]), {"goals": "optimal", "prices": "incoherent"})
        self.assertEqual(comparison.plot().get_yticklabels()[1].get_text(), "prices (incoherent)")
        simulation = hierplan.simulate(EXAMPLES / "wood", shock=0.01, periods=5, repair="lap")
        self.assertEqual((len(simulation.to_frame()), len(simulation.plot().lines)), (30, 6))

    def test_a_comparison_in_a_period_changes_the_data_once(self):
        period = {"shock": 0.1, "shock_on": "limits,resources", "period": 2}
        optimum = hierplan.solve(EXAMPLES / "wood", **period).objective
        self.assertNotEqual(optimum, hierplan.solve(EXAMPLES / "wood").objective)
        for run in hierplan.compare(EXAMPLES / "wood", method=["goals", "dantzig-wolfe"], **period).runs:
            self.assertClose(run.objective, optimum, 1e-9)

    def test_infeasible_is_a_status_and_bad_input_an_exception(self):
        problem, (x, _, _) = whole()
        hierplan.solve(problem, divisions=owner)
        problem += x >= 11, "mill_least"
        self.assertEqual((hierplan.solve(problem, divisions=owner).status, x.value()), ("infeasible", None))
        with self.assertRaisesRegex(hierplan.InputError, "did you mean --method"):
            hierplan.solve(problem, metod="goals")
        with self.assertRaisesRegex(hierplan.InputError, "missing.lp"):
            hierplan.solve(self.here / "missing.lp")

    def test_progress_can_stop_a_solve_and_so_can_ctrl_c(self):
        result = hierplan.solve(EXAMPLES / "dairy", progress=lambda rounds, lower, upper: rounds == 3)
        self.assertEqual((result.status, result.data["rounds"]), ("limit", 3))

        def interrupt(rounds, lower, upper):
            seen.append(rounds)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            time.sleep(0.5)

        seen = []
        with self.assertRaises(KeyboardInterrupt):
            hierplan.solve(EXAMPLES / "dairy", progress=interrupt)
        self.assertEqual(seen, [1])

    def test_each_rank_may_build_only_its_own_division(self):
        script = self.write("ranks.py", ON_RANKS)
        environment = dict(os.environ, PYTHONPATH=str(ROOT / "python"))
        done = self.execute(*MPIRUN, "-n", 3, sys.executable, "-B", script, env=environment)
        self.assertEqual(done.stdout.count("refused"), 3)
