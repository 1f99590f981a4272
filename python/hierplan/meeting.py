"""host and join: planning with others, each in a process of its own. Any other keyword is an option of the program.

news: True to show who has joined and the code; or a function of each such line.
"""

import json
import os
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import Any, Callable, Mapping, Optional, Union

from .adapters import adapt, tool_of
from .firm import SHARED_PREFIX, Firm, Owners
from .library import InputError, call
from .owners import Register
from .results import Result
from .solving import PathName
from .task import Outcome, Progress, Task

News = Union[bool, Callable[[str], object]]


def _perform(task: Task, news: News, confirm: Optional[Callable[[str], bool]] = None) -> Outcome:
    def listen(line: Optional[str], code: Optional[str]) -> bool:
        if line and callable(news):
            news(line)
        elif line and news:
            print(line, file=sys.stderr, flush=True)
        return code is None or confirm is None or bool(confirm(code))

    task.listener = listen
    outcome = task.run()
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=3)
    return outcome


def _builder(model: Any) -> Callable[[], int]:
    if isinstance(model, Firm):
        return model.build
    if not isinstance(model, (str, os.PathLike)):
        raise TypeError(f"this must be a path or a Firm, not {type(model).__name__}")
    return partial(call, "firm_read", os.fsdecode(model))


def host(firm: Union[Firm, PathName], *, news: News = True, progress: Progress = False, **options: Any) -> Result:
    """Writes the invitations, waits for the divisions, and plans with them as their central unit."""
    return Result.of(_perform(Task("host", _builder(firm), options, progress), news))


def _invited_name(invitation: PathName) -> str:
    """The library reads the invitation too, and says what is wrong with it."""
    try:
        return str(json.loads(Path(invitation).read_text(encoding="utf-8"))["division"])
    except (OSError, ValueError, KeyError, TypeError):
        return "division"


def _share_rows(names: list[str], resources: Owners) -> list[str]:
    register = Register(resources, "row")
    shared = [SHARED_PREFIX + resource if (resource := register.owner_of(name)) else name for name in names]
    register.warn_of_unmatched()
    return shared


def join(
    model: Any,
    invitation: PathName,
    *,
    uses: Optional[Mapping[str, Any]] = None,
    resources: Optional[Owners] = None,
    confirm: Optional[Callable[[str], bool]] = None,
    news: News = True,
    **options: Any,
) -> Result:
    """Takes part as one division, and writes its plan and its prices into the modelling tool's own objects.

    A row named shared_X is the division's use of the resource X.
    uses: for a PuLP problem, an expression for each further resource.
    resources: the resource whose use a row is, by the row's name; or None for a private row.
    confirm: a function of the code. No figure is sent unless it returns True.
    """
    options["invitation"] = invitation
    tool_options = options.pop("tool_options", None) or {}
    if uses is not None:
        if tool_of(model) != "pulp" or resources is not None:
            raise InputError("uses= is for a PuLP problem, and in place of resources=")
        problem, model = model, Firm("max" if model.sense < 0 else "min")
        model.add_division(_invited_name(invitation), problem, uses)
    if not tool_of(model):
        result = Result.of(_perform(Task("join", _builder(model), options, False), news, confirm))
        if isinstance(model, Firm):
            model.write_back(result)
        return result
    adapter = adapt(model, None, tool_options)
    if resources is not None:
        adapter.whole.row_names = _share_rows(adapter.whole.row_names, resources)
    task = Task("join", adapter.whole.build, options, False)
    task.read_solution = adapter.whole.read_solution
    outcome = _perform(task, news, confirm)
    result = Result.of(outcome)
    adapter.write_back(result, outcome.solution)
    return result
