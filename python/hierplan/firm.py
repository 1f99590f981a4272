"""A firm that is built in Python, of one PuLP problem for each division or of a whole one.

The problems are read at each solve, so a bound that was changed in between counts."""

import math
import warnings
from functools import partial
from typing import Any, Callable, Mapping, Optional, Union

from .adapters.for_pulp import CONSTANT, Problem, as_range, bounds_of, constant_of, costs_of, finish, limits_of
from .adapters.for_pulp import respell_row, rows_of, variables_of
from .library import CENTRAL, InputError, call
from .owners import Register, some_of
from .results import Result

Owners = Union[Callable[[str], object], Mapping[str, object]]
SHARED_PREFIX = "shared_"


class Firm:
    """Resources with limits, and divisions that use them. A supply is a negative use."""

    def __init__(self, sense: str = "min") -> None:
        if sense not in ("min", "max"):
            raise InputError(f'the sense must be "min" or "max", not {sense!r}')
        self.sense = sense
        self.problems: list[Problem] = []
        self.variables: dict[tuple[str, str], Any] = {}  # PuLP's, by party and name
        self.rows: dict[tuple[str, str], Any] = {}
        self._steps: list[Callable[[], None]] = []  # each adds to the calls of the library
        self._calls: list[tuple[Any, ...]] = []

    def _add(self, step: Callable[[], None]) -> None:
        """A step runs at once too, so that a fault is raised where it was made."""
        step()
        self._steps.append(step)

    def add_resource(self, name: str, lower: Optional[float] = -math.inf, upper: Optional[float] = math.inf) -> None:
        """Limits on the whole firm's use."""
        self._add(lambda: self._calls.append(("add_resource", name, *as_range(lower, upper))))

    def add_activity(
        self,
        name: str,
        objective: float,
        uses: Mapping[str, float],
        lower: Optional[float] = 0,
        upper: Optional[float] = math.inf,
    ) -> None:
        """A variable of the central unit's own, such as buying a resource from outside."""
        calls: list[tuple[Any, ...]] = [("add_variable", CENTRAL, name, float(objective), *as_range(lower, upper))]
        calls += [("add_use", CENTRAL, resource, name, float(use)) for resource, use in uses.items()]
        self._add(lambda: self._calls.extend(calls))

    def add_division(self, name: str, problem: Problem = None, uses: Optional[Mapping[str, Any]] = None) -> None:
        """`uses` has an expression for each resource. A row named shared_X is the use of X, as in a file.
        A host gives only the name."""
        if problem is None:
            self._add(lambda: self._calls.append(("add_division", name)))
            return
        self._add(partial(self._read_division, name, problem, {} if uses is None else dict(uses.items())))
        self.problems.append(problem)

    def _read_division(self, name: str, problem: Problem, uses: Mapping[str, Any]) -> None:
        if (problem.sense < 0) != (self.sense == "max"):
            raise InputError(f"division {name} does not {self.sense}imise, as the firm does")
        rows = rows_of(problem)
        shared = {row[len(SHARED_PREFIX) :]: rows.pop(row) for row in list(rows) if row.startswith(SHARED_PREFIX)}
        given = {resource: 1 * use for resource, use in uses.items()}  # a variable becomes an expression
        for resource, use in [*shared.items(), *given.items()]:
            if use.constant != 0:
                raise InputError(f"{name}'s use of {resource} has a constant or a limit; the firm holds the limits")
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
        firm._add(partial(firm._read_whole, problem, divisions))
        return firm

    def _read_whole(self, problem: Problem, divisions: Owners) -> None:
        rows, register = rows_of(problem), Register(divisions, "row", respell_row)
        owners = {row: owner for row in rows if (owner := register.owner_of(row)) is not None}
        register.warn_of_unmatched()
        if unnamed := [row for row, constraint in rows.items() if not constraint.name and row not in owners]:
            warnings.warn(f"rows without a name have no owner, and are shared: {some_of(unnamed)}")
        self._calls += [("add_division", name) for name in dict.fromkeys(owners.values())]
        homes: dict[str, dict[str, None]] = {}
        for row, owner in owners.items():
            for variable, _ in rows[row].items():
                homes.setdefault(variable.name, {})[owner] = None
        costs = costs_of(problem)
        for variable in variables_of(problem):
            self._place(variable, list(homes.setdefault(variable.name, {CENTRAL: None})), costs)
        self._add_constant(CENTRAL, constant_of(problem))
        for row, constraint in rows.items():
            if row in owners:
                self._add_row(owners[row], row, constraint)
                continue
            self._calls.append(("add_resource", row, *limits_of(constraint)))
            self.rows[CENTRAL, row] = constraint
            for variable, amount in constraint.items():
                self._calls.append(("add_use", next(iter(homes[variable.name])), row, variable.name, float(amount)))

    def _place(self, variable: Any, parties: list[str], costs: Mapping[str, float]) -> None:
        """A variable in several divisions' rows is copied into each, and shared rows keep the copies equal."""
        self._add_variable(parties[0], variable, costs.get(variable.name, 0))
        for before, party in zip(parties, parties[1:]):
            link = f"link_{variable.name}_{party}"
            self._calls.append(("add_variable", party, variable.name, 0.0, *bounds_of(variable)))
            self._calls.append(("add_resource", link, 0.0, 0.0))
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
        self._calls, self.variables, self.rows = [], {}, {}
        for step in self._steps:
            step()
        handle: int = call("firm_create", self.sense == "max")
        resources = [made for made in self._calls if made[0] == "add_resource"]
        others = [made for made in self._calls if made[0] != "add_resource"]
        for function, *arguments in resources + others:
            call(function, handle, *arguments)
        return handle

    def write_back(self, result: Result) -> None:
        """As a solver would: values, reduced costs, prices, slacks and the status. What is unknown becomes None."""
        for (party, name), variable in self.variables.items():
            variable.varValue = result.plans.get(party, {}).get(name)
            margin = result.variables.get(party, {}).get(name)
            variable.dj = margin.marginal if margin else None
        for (party, name), constraint in self.rows.items():
            margin = result.rows.get(party, {}).get(name)
            constraint.pi = margin.marginal if margin else result.prices.get(name)
        for problem in self.problems:
            finish(problem, result.status)
