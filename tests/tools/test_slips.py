"""What PyPSA, linopy and Pyomo can say must arrive, or be refused by name."""

import contextlib
import logging
import tempfile
import unittest
import warnings
from unittest import mock

import hierplan
import linopy
import numpy
import pandas
import pyomo.environ as pyo
import pyomo.kernel
import pypsa
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.network import Arc, Port

logging.disable(logging.WARNING)
COSTS = {"east": 4, "west": 9, "007": 6}


@contextlib.contextmanager
def warns(words):
    """unittest's own check looks into every module, which makes Pyomo import packages that may be missing."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    assert any(words in str(warning.message) for warning in caught), [str(each.message) for each in caught]


def plants(need=7):
    model = pyo.ConcreteModel()
    model.out = pyo.Var(list(COSTS), bounds=(0, 3))
    model.need = pyo.Constraint(expr=sum(model.out.values()) >= need)
    model.cost = pyo.Objective(expr=sum(cost * model.out[name] for name, cost in COSTS.items()))
    return model


def by_index(variable):
    index = variable.index()
    return index[0] if isinstance(index, tuple) else index


def two_towns(branch="Link", ends=("up", "down"), bus="down"):
    network = pypsa.Network()
    network.add("Bus", ["up", "down"], land=["up", "down"], v_nom=220)
    network.add("Generator", ["up", "down"], bus=["up", "down"], p_nom=400, marginal_cost=[12, 30])
    network.add("Load", ["up", "down"], bus=["up", bus], p_set=[50, 150])
    size = {"p_nom": 70} if branch == "Link" else {"s_nom": 70, "x": 2}
    network.add(branch, "tie", bus0=ends[0], bus1=ends[1], **size)
    return network


class Pyomo(unittest.TestCase):
    def assert_as_its_own_writer(self, model):
        """Pyomo's LP writer decides what is linear, and the file that it writes is the reference."""
        with tempfile.TemporaryDirectory() as folder:
            try:
                model.write(f"{folder}/model.lp")
            except ValueError:
                with self.assertRaises(hierplan.InputError):
                    hierplan.solve(model, owners=by_index)
                return None
            wanted = hierplan.solve(f"{folder}/model.lp").objective
        self.assertAlmostEqual(hierplan.solve(model, owners=by_index).objective, wanted)
        return wanted

    def test_an_arc_counts_only_once_it_is_expanded(self):
        model = plants()
        model.ports = Port(["east", "west"], rule=lambda model, name: {"flow": model.out[name]})
        model.arc = Arc(source=model.ports["east"], destination=model.ports["west"])
        self.assertIsNone(self.assert_as_its_own_writer(model))
        pyo.TransformationFactory("network.expand_arcs").apply_to(model)
        self.assertAlmostEqual(self.assert_as_its_own_writer(model), 44)

    def test_fixed_disjuncts_and_boolean_variables_are_linear(self):
        model = plants()
        model.flag = pyo.BooleanVar()
        model.mode = Disjunction(expr=[[model.out["east"] <= 2], [model.out["west"] <= 1]])
        self.assertIsNone(self.assert_as_its_own_writer(model))
        for disjunct, is_chosen in zip(model.mode.disjuncts, (True, False)):
            disjunct.indicator_var.fix(is_chosen)
        pyo.TransformationFactory("gdp.fix_disjuncts").apply_to(model)
        self.assertAlmostEqual(self.assert_as_its_own_writer(model), 44)

    def test_a_discretised_model_is_linear(self):
        model = plants()
        model.time = ContinuousSet(bounds=(0, 1))
        model.stock = pyo.Var(["east"], model.time, bounds=(0, 5))
        model.change = DerivativeVar(model.stock, wrt=model.time, bounds=(0, 1))
        pyo.TransformationFactory("dae.finite_difference").apply_to(model, nfe=2)
        model.stock["east", 0].fix(0)
        model.drawn = pyo.Constraint(expr=model.out["east"] <= model.stock["east", 1])
        self.assertAlmostEqual(self.assert_as_its_own_writer(model), 49)

    def test_references_names_suffixes_and_fixed_rows(self):
        model = plants()
        model.row_view, model.variable_view = pyo.Reference(model.need), pyo.Reference(model.out[:])
        model.parts = pyo.Var([1, 2], initialize={1: 0.1, 2: 0.2})
        model.parts.fix()
        model.whole = pyo.Constraint(expr=sum(model.parts.values()) == 0.3)
        model.dual, model.slack = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
        model.loose = pyo.Constraint(expr=sum(model.out.values()) <= 8.5)
        model.slack[model.cost] = 99
        result = hierplan.solve(model, owners={variable.name: variable.index() for variable in model.out.values()})
        self.assertEqual(result.plans["007"], {model.out["007"].name: 3})
        self.assertAlmostEqual(model.dual[model.need], 9)
        self.assertAlmostEqual(model.slack[model.loose], 1.5)
        self.assertNotIn(model.cost, model.slack)

    def test_values_outlive_an_infeasible_solve(self):
        model = plants(need=70)
        model.out["east"].value = 1
        self.assertEqual(hierplan.solve(model, owners=by_index).status, "infeasible")
        self.assertEqual(model.out["east"].value, 1)

    def test_owners_keep_names_that_no_folder_can_have(self):
        names = dict(zip(COSTS, ("DE/LU", "Central", "NO1")))
        with warns("DE/LU"):
            result = hierplan.solve(plants(), owners=lambda variable: names[variable.index()])
        for parties in (result.plans, result.accounts, result.order):
            self.assertLessEqual(set(names.values()), set(parties))

    def test_refusals_and_warnings(self):
        with self.assertRaisesRegex(hierplan.InputError, "pyomo.kernel"):
            hierplan.solve(pyomo.kernel.block())
        with warns("--tolerance is no option of run"):
            hierplan.solve(plants(), owners=by_index, tolerance=0.5)


class Networks(unittest.TestCase):
    def test_refusals_name_their_cause(self):
        with self.assertRaisesRegex(hierplan.InputError, "'Down'"):
            hierplan.solve(two_towns(bus="Down"), owners="land")
        too_old = mock.patch.object(linopy, "__version__", "0.3.1")
        with too_old, self.assertRaisesRegex(hierplan.InputError, "linopy 0.9"):
            hierplan.solve(two_towns(), owners="land")
        model = linopy.Model()
        model.add_objective(model.add_variables(0, pandas.Series([1, numpy.nan]).rename_axis("zone")).sum())
        with self.assertRaisesRegex(hierplan.InputError, "not a number"):
            hierplan.solve(model, owners="zone")

    def test_a_prepared_model_is_planned_or_warned_of(self):
        network = two_towns()
        model = network.optimize.create_model()
        model.add_constraints(model["Generator-p"].sel(name="up") <= 100, name="quota")
        self.assertAlmostEqual(hierplan.solve(network, owners="land", tool_options={"prepared": True}).objective, 4200)
        with warns("without 'quota'"):
            self.assertAlmostEqual(hierplan.solve(network, owners="land").objective, 3840)

    def test_the_options_of_optimize(self):
        network, seen = two_towns(), []
        options = {"assign_all_duals": True, "snapshots": ["now"]}
        options["extra_functionality"] = lambda _, snapshots: seen.append(snapshots)
        hierplan.solve(network, owners="land", tool_options=options)
        self.assertAlmostEqual(network.links_t.mu_upper["tie"].item(), -18)
        self.assertIsInstance(seen[0], pandas.Index)

    def test_each_has_its_loads_and_half_the_line_whichever_end_is_first(self):
        for ends in (("up", "down"), ("down", "up")):
            with warnings.catch_warnings(action="ignore"):
                accounts = hierplan.solve(two_towns("Line", ends), owners="land").accounts
            rent = 70 * (30 - 12)
            self.assertAlmostEqual(accounts["up"].profit, -50 * 12 + rent / 2)
            self.assertAlmostEqual(accounts["down"].profit, -150 * 30 + rent / 2)
            self.assertAlmostEqual(accounts["central"].profit, 0)
