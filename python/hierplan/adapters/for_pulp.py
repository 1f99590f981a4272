"""A PuLP problem. Only calls that last from PuLP 2.6 on are used, and PuLP itself is never imported."""

import math
import warnings
from typing import Any, Optional

from ..library import InputError
from ..owners import Register, numbered, require_some
from ..whole import Solution, Whole

Problem = Any  # a pulp.LpProblem
STATUSES = {"optimal": 1, "near": 1, "infeasible": -1, "unbounded": -2}
CONSTANT = "_constant"


def respell_row(name: str) -> str:
    return name.translate(str.maketrans("-+[] ", "_____"))


def respell_variable(name: str) -> str:
    return respell_row(name).translate(str.maketrans(">/", "__"))


def rows_of(problem: Problem) -> dict[str, Any]:
    """By name. PuLP calls those without one _C1, _C2 and so on."""
    if problem.sos1 or problem.sos2:
        raise InputError(f"{problem.name} has SOS constraints, which are not linear")
    if not callable(problem.constraints):  # before PuLP 3.3
        return dict(problem.constraints)
    rows, unnamed = {}, 0
    for constraint in problem.constraints():
        unnamed += not constraint.name
        rows[constraint.name or f"_C{unnamed}"] = constraint
    return rows


def limits_of(constraint: Any) -> tuple[float, float]:
    """PuLP keeps a row as terms + constant, against zero."""
    limit = -float(constraint.constant)
    return (-math.inf if constraint.sense < 0 else limit, math.inf if constraint.sense > 0 else limit)


def as_range(lower: Optional[float], upper: Optional[float]) -> tuple[float, float]:
    return (-math.inf if lower is None else float(lower), math.inf if upper is None else float(upper))


def bounds_of(variable: Any) -> tuple[float, float]:
    return as_range(variable.lowBound, variable.upBound)


def variables_of(problem: Problem, *more: Any) -> list[Any]:
    """Those of the problem and of further expressions, with a check of what hierplan cannot follow."""
    found = {hash(variable): variable for variable in problem.variables()}
    found.update((hash(variable), variable) for expression in more for variable, _ in expression.items())
    variables = list(found.values())
    if len({variable.name for variable in variables}) < len(variables):
        raise InputError(f"two variables of {problem.name} have the same name")
    if any(variable.cat == "Integer" for variable in variables):
        warnings.warn(f"{problem.name} has integer variables, and its linear relaxation is solved")
    return variables


def costs_of(problem: Problem) -> dict[str, float]:
    terms = [] if problem.objective is None else problem.objective.items()
    return {variable.name: float(cost) for variable, cost in terms}


def constant_of(problem: Problem) -> float:
    return 0.0 if problem.objective is None else float(problem.objective.constant)


def finish(problem: Problem, status: str) -> None:
    """After the values are in place. PuLP's slack is the limit less the terms."""
    problem.assignStatus(STATUSES.get(status, 0))
    for constraint in rows_of(problem).values():
        excess = constraint.value()
        constraint.slack = None if excess is None else 0 - excess


def known(number: float) -> Optional[float]:
    return None if math.isnan(number) else number


class Adapter:
    """`owners` gives a variable's owner by its name."""

    def __init__(self, problem: Problem, owners: Any) -> None:
        self.problem = problem
        self.variables = variables_of(problem)
        self.rows = rows_of(problem)
        names = [variable.name for variable in self.variables]
        costs = costs_of(problem)
        self.whole = whole = Whole(problem.sense < 0, constant_of(problem), names, row_names=list(self.rows))
        whole.cost = [costs.get(name, 0.0) for name in names]
        for variable in self.variables:
            lower, upper = bounds_of(variable)
            whole.lower.append(lower)
            whole.upper.append(upper)
        self._add_rows({name: place for place, name in enumerate(names)})
        if owners is not None:
            register, places = Register(owners, "variable", respell_variable), dict[str, int]()
            whole.owner = numbered(map(register.owner_of, names), places)
            register.warn_of_unmatched()
            whole.divisions = require_some(places)

    def _add_rows(self, place_of: dict[str, int]) -> None:
        whole = self.whole
        for row, constraint in enumerate(self.rows.values()):
            lower, upper = limits_of(constraint)
            whole.row_lower.append(lower)
            whole.row_upper.append(upper)
            for variable, coefficient in constraint.items():
                whole.entry_row.append(row)
                whole.entry_variable.append(place_of[variable.name])
                whole.entry_value.append(coefficient)

    def write_back(self, result: Any, solution: Solution) -> None:
        for variable, value, reduced_cost in zip(self.variables, solution.values, solution.reduced_costs):
            variable.varValue, variable.dj = known(value), known(reduced_cost)
        for constraint, price in zip(self.rows.values(), solution.prices):
            constraint.pi = known(price)
        finish(self.problem, result.status)
