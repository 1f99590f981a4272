"""A firm that is built in Python, of one PuLP problem for each division or of a whole one."""

import math
import warnings
from typing import Any, Callable, Mapping, Optional, Union

from .library import CENTRAL, InputError, call

Problem = Any  # a pulp.LpProblem. PuLP is optional, so it is never imported.
Owners = Union[Callable[[str], object], Mapping[str, object]]
SHARED_PREFIX = "shared_"
CONSTANT = "_constant"


def limits_of(constraint: Any) -> tuple[float, float]:
    """PuLP keeps a row as terms + constant, against zero."""
    limit = -float(constraint.constant)
    return (-math.inf if constraint.sense < 0 else limit, math.inf if constraint.sense > 0 else limit)


def bounds_of(variable: Any) -> tuple[float, float]:
    lower, upper = variable.lowBound, variable.upBound
    return (-math.inf if lower is None else float(lower), math.inf if upper is None else float(upper))


def variables_of(problem: Problem, *more: Any) -> list[Any]:
    """Those of the problem and of further expressions, with a check of what hierplan cannot follow."""
    found = {id(variable): variable for variable in problem.variables()}
    found.update((id(variable), variable) for expression in more for variable in expression)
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


class Firm:
    """Resources with limits, and divisions that use them. A supply is a negative use."""

    def __init__(self, sense: str = "min") -> None:
        if sense not in ("min", "max"):
            raise InputError(f'the sense must be "min" or "max", not {sense!r}')
        self.sense = sense
        self.problems: list[Problem] = []
        self.variables: dict[tuple[str, str], Any] = {}  # PuLP's, by party and name
        self.rows: dict[tuple[str, str], Any] = {}
        self._calls: list[tuple[Any, ...]] = []

    def add_resource(self, name: str, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Limits on the whole firm's use."""
        self._calls.append(("add_resource", name, float(lower), float(upper)))

    def add_activity(
        self, name: str, objective: float, uses: Mapping[str, float], lower: float = 0, upper: float = math.inf
    ) -> None:
        """A variable of the central unit's own, such as buying a resource from outside."""
        self._calls.append(("add_variable", CENTRAL, name, float(objective), float(lower), float(upper)))
        self._calls += [("add_use", CENTRAL, resource, name, float(use)) for resource, use in uses.items()]

    def add_division(self, name: str, problem: Problem, uses: Optional[Mapping[str, Any]] = None) -> None:
        """`uses` has an expression for each resource. A row named shared_X is the use of X, as in a file."""
        if (problem.sense < 0) != (self.sense == "max"):
            raise InputError(f"division {name} does not {self.sense}imise, as the firm does")
        rows = dict(problem.constraints)
        shared = {row[len(SHARED_PREFIX) :]: rows.pop(row) for row in list(rows) if row.startswith(SHARED_PREFIX)}
        given = {resource: 1 * use for resource, use in (uses or {}).items()}  # a variable becomes an expression
        for resource, use in [*shared.items(), *given.items()]:
            if use.constant != 0:
                raise InputError(f"{name}'s use of {resource} has a constant or a limit; the firm holds the limits")
        self.problems.append(problem)
        self._calls.append(("add_division", name))
        costs = costs_of(problem)
        for variable in variables_of(problem, *given.values()):
            self._add_variable(name, variable, costs.get(variable.name, 0))
        self._add_constant(name, constant_of(problem))
        for row, constraint in rows.items():
            self._add_row(name, row, constraint)
        for resource, use in [*shared.items(), *given.items()]:
            self._calls += [("add_use", name, resource, x.name, float(amount)) for x, amount in use.items()]

    @classmethod
    def from_pulp(cls, problem: Problem, divisions: Owners) -> "Firm":
        """Cuts a whole problem. `divisions` gives a row's owner by its name, or None for a shared row."""
        firm = cls("max" if problem.sense < 0 else "min")
        firm.problems.append(problem)
        owner_of = divisions.get if isinstance(divisions, Mapping) else divisions
        owners = {row: str(owner) for row in problem.constraints if (owner := owner_of(row)) is not None}
        firm._calls += [("add_division", name) for name in dict.fromkeys(owners.values())]
        homes: dict[str, dict[str, None]] = {}
        for row, owner in owners.items():
            for variable, _ in problem.constraints[row].items():
                homes.setdefault(variable.name, {})[owner] = None
        costs = costs_of(problem)
        for variable in variables_of(problem):
            firm._place(variable, list(homes.setdefault(variable.name, {CENTRAL: None})), costs)
        firm._add_constant(CENTRAL, constant_of(problem))
        for row, constraint in problem.constraints.items():
            if row in owners:
                firm._add_row(owners[row], row, constraint)
                continue
            firm.add_resource(row, *limits_of(constraint))
            firm.rows[CENTRAL, row] = constraint
            for variable, amount in constraint.items():
                firm._calls.append(("add_use", next(iter(homes[variable.name])), row, variable.name, float(amount)))
        return firm

    def _place(self, variable: Any, parties: list[str], costs: Mapping[str, float]) -> None:
        """A variable in several divisions' rows is copied into each, and shared rows keep the copies equal."""
        self._add_variable(parties[0], variable, costs.get(variable.name, 0))
        for before, party in zip(parties, parties[1:]):
            link = f"link_{variable.name}_{party}"
            self._calls.append(("add_variable", party, variable.name, 0.0, *bounds_of(variable)))
            self.add_resource(link, 0, 0)
            self._calls.append(("add_use", before, link, variable.name, -1.0))
            self._calls.append(("add_use", party, link, variable.name, 1.0))

    def _add_variable(self, party: str, variable: Any, cost: float) -> None:
        self.variables[party, variable.name] = variable
        self._calls.append(("add_variable", party, variable.name, float(cost), *bounds_of(variable)))

    def _add_constant(self, party: str, constant: float) -> None:
        if constant != 0:
            self._calls.append(("add_variable", party, CONSTANT, constant, 1.0, 1.0))

    def _add_row(self, division: str, row: str, constraint: Any) -> None:
        self.rows[division, row] = constraint
        self._calls.append(("add_row", division, row, *limits_of(constraint)))
        self._calls += [("add_term", division, row, x.name, float(a)) for x, a in constraint.items()]

    def build(self) -> int:
        """The library's own firm, which the caller frees. It remembers any fault until the solve."""
        handle: int = call("firm_create", self.sense == "max")
        resources = [made for made in self._calls if made[0] == "add_resource"]
        others = [made for made in self._calls if made[0] != "add_resource"]
        for function, *arguments in resources + others:
            call(function, handle, *arguments)
        return handle
