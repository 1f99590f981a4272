"""The user's model, on its way to the library and back."""

import os
import warnings
from functools import partial
from numbers import Integral
from typing import Any, Mapping, Optional, Union

from .adapters import Adapter, adapt, tool_of
from .firm import Firm
from .library import InputError, call
from .owners import Register
from .results import Result
from .task import Outcome, Progress, Task

PathName = Union[str, "os.PathLike[str]"]


class Handover:
    """It takes the options that say how to read the model out of `options`."""

    def __init__(self, model: Any, owners: Any, options: dict[str, Any]) -> None:
        self.options = options
        divisions = options.get("divisions")
        tool_options: Mapping[str, Any] = options.pop("tool_options", None) or {}
        if isinstance(owners, str) and tool_of(model) in (None, "pulp", "pyomo"):
            options["variables"], owners = owners, None
        if divisions is not None and not isinstance(divisions, Integral):
            if tool_of(model) != "pulp":
                raise InputError("only a PuLP problem takes its rows' owners; give owners=, pattern= or dec=")
            model = Firm.from_pulp(model, options.pop("divisions"))
        if isinstance(model, Firm) and (owners is not None or "variables" in options):
            raise InputError("this firm has its divisions already, so it takes no owners=")
        self.model = model
        self.adapter: Optional[Adapter] = None
        if isinstance(model, Mapping) and not tool_of(model):
            self.adapter = _adapt_networks(model, owners, tool_options, options)
        elif tool_of(model):
            self.adapter = adapt(model, owners, tool_options)
        elif not isinstance(model, (Firm, str, os.PathLike)):
            raise TypeError(f"a model is a path, a Firm or a modelling tool's own, not {type(model).__name__}")
        self.register = Register(owners, "variable") if owners is not None and not self.adapter else None

    def task(self, name: str, progress: Progress) -> Task:
        if self.adapter:
            task = Task(name, self.adapter.whole.build, self.options, progress)
            task.read_solution = self.adapter.whole.read_solution
        elif isinstance(self.model, Firm):
            task = Task(name, self.model.build, self.options, progress)
        else:
            task = Task(name, partial(call, "firm_read", os.fsdecode(self.model)), self.options, progress)
            task.owner_of = self.register.owner_of if self.register else None
        return task

    def perform(self, task: Task, comm: Any = None, *more: object) -> Outcome:
        outcome = task.run(comm, *more)
        if self.register:
            self.register.warn_of_unmatched()
        for warning in outcome.warnings:
            warnings.warn(warning, stacklevel=3)
        owners = self.adapter.whole.divisions if self.adapter else self.register.met if self.register else []
        divisions = (outcome.data.get("runs") or [outcome.data])[0].get("divisions", [])
        outcome.names = {one["name"]: owner for one, owner in zip(divisions, owners) if one["name"] != owner}
        return outcome

    def result(self, outcome: Outcome) -> Result:
        """It also goes back into the modelling tool's own objects."""
        result = Result.of(outcome)
        if self.adapter:
            self.adapter.write_back(result, outcome.solution)
        elif isinstance(self.model, Firm):
            self.model.write_back(result)
        return result


def _adapt_networks(networks: Any, owners: Any, tool_options: Mapping[str, Any], options: dict[str, Any]) -> Adapter:
    if owners is not None or not networks or any(tool_of(network) != "pypsa" for network in networks.values()):
        raise InputError("a dictionary holds one PyPSA network for each owner, and takes no owners=")
    from .grid.networks import Networks

    return Networks(networks, options.pop("borders", None) or [], options.pop("limits", None) or [], tool_options)
