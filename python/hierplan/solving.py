"""solve, compare, simulate and save. They share these arguments, and any other is an option of the program.

model: a path, a Firm, a PyPSA network, or a model of linopy, Pyomo or PuLP.
owners: who owns which variables. docs/python.md has the forms for each tool.
divisions: how many to find; or, for a PuLP problem, each row's owner by its name (None if shared).
tool_options: for a PyPSA network, the arguments of its create_model.
progress: True to show it; or a function of the round and the two bounds, which returns True to stop.
comm: an mpi4py communicator, all of whose ranks call this together.
"""

import os
import warnings
from functools import partial
from numbers import Integral
from typing import Any, Mapping, Optional, Union

from .adapters import Adapter, adapt, tool_of
from .firm import Firm
from .library import InputError, call
from .owners import Register
from .results import Comparison, Result, Simulation
from .task import Outcome, Progress, Task

PathName = Union[str, "os.PathLike[str]"]


class _Handover:
    """The user's model, on its way to the library and back."""

    def __init__(self, model: Any, options: dict[str, Any]) -> None:
        self.options = options
        owners, divisions = options.pop("owners", None), options.get("divisions")
        tool_options: Mapping[str, Any] = options.pop("tool_options", None) or {}
        if isinstance(owners, str) and tool_of(model) in (None, "pulp", "pyomo"):
            options["variables"], owners = owners, None
        if divisions is not None and not isinstance(divisions, Integral):
            if tool_of(model) != "pulp":
                raise InputError("only a PuLP problem takes its rows' owners; give owners=, pattern= or dec=")
            model = Firm.from_pulp(model, options.pop("divisions"))
        if isinstance(model, Firm) and (owners is not None or "variables" in options):
            raise InputError("this firm has its divisions already, so it takes no owners=")
        if not (tool_of(model) or isinstance(model, (Firm, str, os.PathLike))):
            raise TypeError(f"a model is a path, a Firm or a modelling tool's own, not {type(model).__name__}")
        self.model = model
        self.adapter: Optional[Adapter] = adapt(model, owners, tool_options) if tool_of(model) else None
        self.register = Register(owners, "variable") if owners is not None and not self.adapter else None

    def perform(self, name: str, progress: Progress, comm: Any, *more: object) -> Outcome:
        if self.adapter:
            task = Task(name, self.adapter.whole.build, self.options, progress)
            task.read_solution = self.adapter.whole.read_solution
        elif isinstance(self.model, Firm):
            task = Task(name, self.model.build, self.options, progress)
        else:
            task = Task(name, partial(call, "firm_read", os.fsdecode(self.model)), self.options, progress)
            task.owner_of = self.register.owner_of if self.register else None
        outcome = task.run(comm, *more)
        if self.register:
            self.register.warn_of_unmatched()
        for warning in outcome.warnings:
            warnings.warn(warning, stacklevel=3)
        return outcome


def solve(model: Any, *, progress: Progress = False, comm: Any = None, **options: Any) -> Result:
    """Plans by one method, and writes the plan and its prices into the modelling tool's own objects."""
    handover = _Handover(model, options)
    outcome = handover.perform("solve", progress, comm)
    result = Result.of(outcome)
    if handover.adapter:
        handover.adapter.write_back(result, outcome.solution)
    elif isinstance(handover.model, Firm):
        handover.model.write_back(result)
    return result


def compare(model: Any, *, progress: Progress = False, comm: Any = None, **options: Any) -> Comparison:
    """Runs every method that the options leave."""
    return Comparison(_Handover(model, options).perform("compare", progress, comm))


def simulate(model: Any, *, progress: Progress = False, comm: Any = None, **options: Any) -> Simulation:
    """Plans once, and lives through changing periods."""
    return Simulation(_Handover(model, options).perform("simulate", progress, comm))


def save(model: Any, folder: PathName, **options: Any) -> None:
    """Writes a firm folder, which the program can run with a rank for each party."""
    _Handover(model, options).perform("save", False, None, os.fsdecode(folder))
