"""solve, compare, simulate and save."""

import os
import tempfile
import warnings
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, Callable, Optional, Union

from .firm import Firm, Owners, Problem
from .library import CENTRAL, InputError, call
from .mps import write_mps
from .results import Comparison, Result, Simulation
from .task import Outcome, Progress, Task

PathName = Union[str, "os.PathLike[str]"]
Model = Union[PathName, Firm, Problem]
Divisions = Union[None, int, Owners]
PULP_STATUSES = {"optimal": 1, "infeasible": -1, "unbounded": -2}


def _as_firm(model: Model, divisions: Divisions) -> Model:
    if divisions is None or isinstance(divisions, int):
        return model
    if not hasattr(model, "constraints"):
        raise InputError("only a PuLP problem takes its rows' owners; for a file, give pattern= or dec=")
    return Firm.from_pulp(model, divisions)


def _builder(model: Model, scratch: ExitStack) -> Callable[[], int]:
    if isinstance(model, Firm):
        return model.build
    if hasattr(model, "constraints"):
        path = Path(scratch.enter_context(tempfile.TemporaryDirectory())) / "problem.mps"
        write_mps(model, path)
        model = path
    if not isinstance(model, (str, os.PathLike)):
        raise TypeError(f"a model is a path, a PuLP problem or a Firm, not {type(model).__name__}")
    return partial(call, "firm_read", os.fsdecode(model))


def _perform(
    name: str, model: Model, divisions: Divisions, progress: Progress, options: dict[str, Any], *more: object
) -> Outcome:
    if isinstance(divisions, int):
        options["divisions"] = divisions
    with ExitStack() as scratch:
        outcome = Task(name, _builder(model, scratch), options, progress).run(*more)
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=3)
    return outcome


def _places(problem: Problem, result: Result) -> Firm:
    """Where hierplan's own cut has put the problem's variables and rows."""
    firm = Firm()
    firm.problems.append(problem)
    known = problem.variablesDict()
    firm.variables = {(party, x): known[x] for party, plan in result.plans.items() for x in plan if x in known}
    homes = {row: party for party, rows in result.rows.items() for row in rows}
    firm.rows = {(homes.get(row, CENTRAL), row): constraint for row, constraint in problem.constraints.items()}
    return firm


def _write_back(firm: Firm, result: Result) -> None:
    """As a solver would: values, reduced costs, prices and the status. What is unknown becomes None."""
    for problem in firm.problems:
        problem.status = PULP_STATUSES.get(result.status, 0)
        for variable in problem.variables():
            variable.varValue = variable.dj = None
    for (party, name), variable in firm.variables.items():
        variable.varValue = result.plans.get(party, {}).get(name)
        variable.dj = result.variables[party][name].marginal if party in result.variables else None
    for (party, name), constraint in firm.rows.items():
        margin = result.rows.get(party, {}).get(name)
        constraint.pi = margin.marginal if margin else result.prices.get(name)


def solve(
    model: Model, *, divisions: Divisions = None, progress: Progress = False, comm: Any = None, **options: Any
) -> Result:
    """Plans by one method, and writes the plan into any PuLP variables.

    divisions: how many to find; or, for a PuLP problem, each row's owner by its name (None if shared).
    progress: True to show it; or a function of the round and the two bounds, which returns True to stop.
    comm: an mpi4py communicator, all of whose ranks call this together.
    """
    model = _as_firm(model, divisions)
    outcome = _perform("solve", model, divisions, progress, options, comm)
    result = Result.of(outcome)
    if isinstance(model, Firm):
        _write_back(model, result)
    elif hasattr(model, "constraints"):
        _write_back(_places(model, result), result)
    return result


def compare(
    model: Model, *, divisions: Divisions = None, progress: Progress = False, comm: Any = None, **options: Any
) -> Comparison:
    """Runs every method that the options leave. The arguments are those of solve."""
    return Comparison(_perform("compare", _as_firm(model, divisions), divisions, progress, options, comm))


def simulate(
    model: Model, *, divisions: Divisions = None, progress: Progress = False, comm: Any = None, **options: Any
) -> Simulation:
    """Plans once, and lives through changing periods. The arguments are those of solve."""
    return Simulation(_perform("simulate", _as_firm(model, divisions), divisions, progress, options, comm))


def save(model: Model, folder: PathName, *, divisions: Optional[Divisions] = None, **options: Any) -> None:
    """Writes a firm folder, which the program can run with a rank for each party."""
    _perform("save", _as_firm(model, divisions), divisions, False, options, None, os.fsdecode(folder))
