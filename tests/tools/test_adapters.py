"""PyPSA, linopy and Pyomo, against their own solver. test_tools.py runs this where they are installed."""

import json
import logging
import shutil
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import hierplan
import linopy
import numpy
import pandas
import pyomo.environ as pyo
import pypsa
from harness import EXAMPLES, Case
from meeting import MeetingCase
from test_python_install import NOTEBOOK

logging.disable(logging.WARNING)


def network(hours=12):
    """Three countries with wind to build, gas, a store, and a meshed grid. Its costs are all different."""
    random = numpy.random.default_rng(1)
    n = pypsa.Network()
    n.set_snapshots(pandas.date_range("2030-01-01", periods=hours, freq="h"))
    n.add("Carrier", ["AC", "gas", "wind"], co2_emissions=[0, 0.2, 0])
    for k, country in enumerate(("DK", "DE", "NO")):
        n.add("Bus", f"{country} 0", country=country, carrier="AC")
        n.add("Load", f"{country} load", bus=f"{country} 0", p_set=random.uniform(200, 900, hours))
        wind = {"p_max_pu": random.uniform(0, 1, hours), "capital_cost": 150 + 40 * k, "p_nom": 50}
        n.add("Generator", f"{country} wind", bus=f"{country} 0", carrier="wind", p_nom_extendable=True, **wind)
        gas = {"marginal_cost": random.uniform(50, 90, hours), "efficiency": 0.5}
        n.add("Generator", f"{country} gas", bus=f"{country} 0", carrier="gas", p_nom=1000, **gas)
    store = {"efficiency_store": 0.9, "standing_loss": 0.01, "marginal_cost": 0.1, "cyclic_state_of_charge": True}
    n.add("StorageUnit", "NO lake", bus="NO 0", p_nom_extendable=True, capital_cost=20, max_hours=4, **store)
    for a, b in (("DK", "DE"), ("DE", "NO"), ("NO", "DK")):
        n.add("Line", f"{a}-{b}", bus0=f"{a} 0", bus1=f"{b} 0", x=0.1, r=0.01, s_nom=150, carrier="AC")
    n.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=100 * hours)
    return n


def with_scenarios():
    n = network(6)
    n.set_scenarios({"calm": 0.4, "dear": 0.6})
    n.generators_t.marginal_cost["dear"] *= 2
    return n


def reference(n):
    n.optimize(solver_name="highs", log_to_console=False, include_objective_constant=True)
    return n


class ToolCase(Case):
    @contextmanager
    def warns(self, words):
        """assertWarns looks into every module, and Pyomo's stand-ins for missing ones object to that."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
        self.assertIn(words, " ".join(str(warning.message) for warning in caught))


class PyPSA(ToolCase):
    def test_by_country_the_plans_and_prices_are_those_of_highs(self):
        expected = reference(network())
        for owners in ("country", lambda bus: bus[:2], network().buses.country):
            n = network()
            result = hierplan.solve(n, owners=owners)
            self.assertEqual((sorted(result.order), n.model.termination_condition), (["DE", "DK", "NO"], "optimal"))
            self.assertClose(n.objective, expected.objective)
            numpy.testing.assert_allclose(n.generators.p_nom_opt, expected.generators.p_nom_opt, 1e-6)
            numpy.testing.assert_allclose(n.buses_t.marginal_price, expected.buses_t.marginal_price, 1e-6, 1e-6)
            self.assertClose(n.global_constraints.mu["co2"], expected.global_constraints.mu["co2"])
            self.assertClose(*(each.statistics()["Capital Expenditure"].sum() for each in (n, expected)))
        name = "Bus-nodal_balance[2030-01-01 03:00:00,DE 0]"
        self.assertClose(result.prices[name], n.buses_t.marginal_price["DE 0"].iloc[3])

    def test_a_near_plan_is_written_back_and_not_called_optimal(self):
        expected, n = reference(network()), network()
        result = hierplan.solve(n, owners="country", discovery="dantzig-wolfe", gap=0.05)
        self.assertEqual((result.status, n.model.termination_condition), ("near", "suboptimal"))
        self.assertTrue(0 < n.objective - expected.objective <= result.gap * abs(result.objective))
        supplied = n.generators_t.p.sum(axis=1) + n.storage_units_t.p.sum(axis=1)
        numpy.testing.assert_allclose(supplied, n.loads_t.p_set.sum(axis=1), 1e-6)

    def test_by_scenario_only_the_capacities_are_shared(self):
        n, expected = with_scenarios(), reference(with_scenarios())
        result = hierplan.solve(n, owners="scenario")
        self.assertEqual(sorted(result.order), ["calm", "dear"])
        self.assertLess(len(result.prices), 15)
        self.assertClose(n.objective, expected.objective)
        numpy.testing.assert_allclose(n.generators.p_nom_opt, expected.generators.p_nom_opt, 1e-6, 1e-6)
        self.assertClose(hierplan.solve(with_scenarios(), owners="country").objective, expected.objective)

    def test_it_can_be_compared_simulated_and_saved(self):
        optimum = reference(network(3)).objective
        comparison = hierplan.compare(network(3), owners="country", method="goals", central="blind")
        self.assertClose(comparison[0].objective, optimum)
        self.assertEqual(len(hierplan.simulate(network(3), owners="country", shock=0.01, periods=2, method="goals")), 1)
        with self.warns("blanks became"):
            hierplan.save(network(3), self.here / "firm", owners="country")
        self.assertClose(self.solve("firm")["objective"], optimum)

    def test_slips_are_named(self):
        with self.assertRaisesRegex(hierplan.InputError, "no column 'land'"):
            hierplan.solve(network(2), owners="land")
        with self.warns("nobody owns the buses 'NO 0'"):
            hierplan.solve(network(2), owners={"DK 0": "DK", "DE 0": "DE"})
        n = network(2)
        n.generators["marginal_cost_quadratic"] = 0.1
        with self.assertRaisesRegex(hierplan.InputError, "quadratic"):
            hierplan.solve(n, owners="country")

    def test_the_notebook(self):
        shutil.copy(EXAMPLES / "countries.py", self.here)
        done = self.execute(sys.executable, "-c", NOTEBOOK, EXAMPLES / "countries.ipynb")
        self.assertTrue("text/html" in done.stdout and "image/png" in done.stdout, done.stdout)


def regions(sense):
    m, sign = linopy.Model(), 1 if sense == "max" else -1
    index = pandas.Index(["north", "south"], name="region")
    x = m.add_variables(0, coords=[index, pandas.RangeIndex(2, name="good")], name="x")
    bought = m.add_variables(0, 3, name="bought")
    m.add_constraints(x.sum("good") <= pandas.Series([4, 9], index), name="hours")
    m.add_constraints((x * numpy.array([[1, 2], [1.5, 3]])).sum() - bought <= 10, name="steel")
    m.add_objective(sign * ((x * numpy.array([[5, 6], [4, 7]])).sum() - bought), sense=sense)
    return m


class Linopy(ToolCase):
    def test_values_and_duals_have_linopys_signs(self):
        for sense in ("min", "max"):
            expected = regions(sense)
            expected.solve("highs", log_to_console=False)
            for owners in ("region", lambda name, at: at.get("region")):
                m = regions(sense)
                result = hierplan.solve(m, owners=owners)
                self.assertEqual((list(result.prices), m.status), (["steel"], "ok"))
                self.assertEqual(list(result.plans["central"]), ["bought"])
                self.assertClose(m.objective.value, expected.objective.value)
                numpy.testing.assert_allclose(m.solution.x, expected.solution.x, atol=1e-9)
                for row in ("hours", "steel"):
                    numpy.testing.assert_allclose(m.constraints[row].dual, expected.constraints[row].dual, atol=1e-9)

    def test_statuses_and_integers(self):
        m = regions("max")
        m.add_constraints(m.variables["x"].sum() >= 99, name="too_much")
        m.add_variables(integer=True, name="count")
        with self.warns("'count' are integer"):
            hierplan.solve(m, owners="region")
        self.assertEqual((m.status, m.termination_condition), ("warning", "infeasible"))


def blocks(sense):
    m, sign = pyo.ConcreteModel(), 1 if sense == pyo.maximize else -1

    def fill(block, region):
        block.x = pyo.Var([0, 1], within=pyo.NonNegativeReals)
        block.hours = pyo.Constraint(expr=(1, block.x[0] + block.x[1] + 2, {"north": 6, "south": 11}[region]))

    m.region = pyo.Block(["north", "south"], rule=fill)
    m.bought, m.stock = pyo.Var(bounds=(0, 3)), pyo.Var(initialize=10)
    m.stock.fix()
    x = [m.region[region].x[good] for region in m.region for good in (0, 1)]
    m.steel = pyo.Constraint(expr=sum(a * each for a, each in zip((1, 2, 1.5, 3), x)) <= m.stock + m.bought)
    sales = sum(c * each for c, each in zip((5, 6, 4, 7), x))
    m.profit = pyo.Objective(expr=sign * (sales - m.bought + 100), sense=sense)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


class Joining(MeetingCase):
    def test_a_linopy_model_and_a_pyomo_model_join_one_firm(self):
        """Of 10 steel, the mill takes its 4 at a gain of 5, and the shop the other 6 at 2."""
        firm = {"format": 1, "sense": "max", "resources": [{"name": "steel", "upper": 10}]}
        firm["divisions"] = [{"name": name, "file": f"{name}.lp"} for name in ("mill", "shop")]
        host = self.host(self.write("firm/central.json", json.dumps(firm)).parent)
        mill = linopy.Model()
        x = mill.add_variables(0, 4, name="x")
        mill.add_constraints(x <= 0, name="shared_steel")
        mill.add_objective(5 * x, sense="max")
        shop = pyo.ConcreteModel()
        shop.y = pyo.Var(bounds=(0, 8))
        shop.metal = pyo.Constraint(expr=shop.y <= 0)
        shop.gain = pyo.Objective(expr=2 * shop.y, sense=pyo.maximize)
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(hierplan.join, mill, self.here / "letters/mill.invitation", news=False)
            hierplan.join(shop, self.here / "letters/shop.invitation", resources={"metal": "steel"}, news=False)
            self.assertEqual(other.result().charges, {"steel": 2})
        self.assertEqual((host.ends().result["objective"], float(x.solution), shop.y.value), (32, 4, 6))
        self.assertEqual((float(mill.constraints["shared_steel"].dual), mill.objective.value), (2, 20))


class Pyomo(Case):
    def test_values_duals_and_the_constant_are_those_of_highs(self):
        for sense in (pyo.minimize, pyo.maximize):
            expected = blocks(sense)
            pyo.SolverFactory("highs").solve(expected)
            for by_block in (True, False):
                m = blocks(sense)
                result = hierplan.solve(m, owners=m.region if by_block else lambda x: x.parent_block().index())
                self.assertClose(result.objective, pyo.value(expected.profit))
                self.assertEqual(list(result.plans["north"]), ["region[north].x[0]", "region[north].x[1]"])
                for x in m.component_data_objects(pyo.Var):
                    self.assertClose(x.value, expected.find_component(x.name).value)
                for row in m.component_data_objects(pyo.Constraint):
                    self.assertClose(m.dual[row], expected.dual[expected.find_component(row.name)])

    def test_a_near_plan_is_written_back(self):
        draw, m = numpy.random.default_rng(3), pyo.ConcreteModel()
        m.x = pyo.Var(["a", "b", "c"], range(30), bounds=(0, 1))
        m.stock = pyo.Constraint(range(6), rule=lambda m, _: sum(draw.random() * x for x in m.x.values()) <= 12)
        m.gain = pyo.Objective(expr=sum(draw.random() * x for x in m.x.values()), sense=pyo.maximize)
        result = hierplan.solve(m, owners=r"^x\[(\w)", discovery="dantzig-wolfe", gap=0.05)
        self.assertEqual(result.status, "near")
        self.assertClose(pyo.value(m.gain), result.objective)
        self.assertLessEqual(max(pyo.value(row.body) for row in m.stock.values()), 12 + 1e-6)

    def test_what_is_not_linear_is_refused_by_name(self):
        m = blocks(pyo.maximize)
        m.curved = pyo.Constraint(expr=m.bought**2 <= 4)
        with self.assertRaisesRegex(hierplan.InputError, "curved is not linear"):
            hierplan.solve(m, owners=m.region)
        m.curved.deactivate()
        m.either = pyo.SOSConstraint(var=m.region["north"].x, sos=1)
        with self.assertRaisesRegex(hierplan.InputError, "SOSConstraint 'either'"):
            hierplan.solve(m, owners=m.region)
