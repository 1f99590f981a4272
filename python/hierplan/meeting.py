"""host and join: planning with others, each in a process of its own. Any other keyword is an option of the program.

news: True to show who has joined and the code; or a function of each such line.
"""

import ctypes
import json
import math
import os
import sys
import warnings
from dataclasses import asdict
from typing import Any, Callable, Iterable, Mapping, Optional, Union

from .adapters import tool_of
from .firm import SHARED_PREFIX, Firm, Owners
from .grid import Grid, Terms, names_of
from .handover import Handover, PathName
from .library import InputError, call
from .owners import Register
from .results import Result
from .task import Progress
from .whole import Whole

News = Union[bool, Callable[[str], object]]
WARNING = "warning: "


def _meet(handover: Handover, name: str, progress: Progress, news: News, confirm: Any = None) -> Result:
    def listen(line: Optional[str], code: Optional[str]) -> bool:
        if line and callable(news):
            news(line)
        if line and line.startswith(WARNING):  # it comes before any figure is sent
            warnings.warn(line[len(WARNING) :])
        elif line and news and not callable(news):
            print(line, file=sys.stderr, flush=True)
        return code is None or confirm is None or _is_yes(confirm(code))

    task = handover.task(name, progress)
    task.listener = listen
    return handover.result(handover.perform(task))


def _is_yes(answer: object) -> bool:
    """Only True is, so that a typed "no" is not."""
    return getattr(answer, "tolist", lambda: answer)() is True


def host(firm: Union[Firm, Grid, PathName], *, news: News = True, progress: Progress = False, **options: Any) -> Result:
    """Writes the invitations, waits for the divisions, and plans with them as their central unit."""
    if isinstance(firm, Grid):
        options["terms"] = json.dumps(asdict(firm.terms))
        options["facts"] = json.dumps({f"border {border}": None for border in firm.terms.borders})
        firm = firm.firm()
    if not isinstance(firm, (Firm, str, os.PathLike)):
        raise TypeError(f"this must be a path, a Firm or a Grid, not {type(firm).__name__}")
    return _meet(Handover(firm, None, options), "host", progress, news)


def _read_invitation(invitation: PathName) -> dict[str, Any]:
    """If it cannot be read, the library says why when it is to join."""
    text = ctypes.create_string_buffer(call("invitation", os.fsdecode(invitation), None, 0) + 1)
    call("invitation", os.fsdecode(invitation), text, len(text))
    letter: dict[str, Any] = json.loads(text.value or b"{}")
    return letter


def _share_rows(whole: Whole, resources: Owners) -> None:
    register = Register(resources, "row")
    for row, name in enumerate(whole.row_names):
        if not (resource := register.owner_of(name)):
            continue
        whole.row_names[row] = SHARED_PREFIX + resource
        lower, upper = whole.row_lower[row], whole.row_upper[row]
        if lower != upper and (limit := upper if math.isfinite(upper) else lower) != 0:
            warnings.warn(
                f"the limit of {name} is taken off the use, so the joint limit of {resource} has become the host's "
                f"plus {limit:g}, plus the limit of each other owner that does the same"
            )
    register.warn_of_unmatched()


def _hand_over_network(
    network: Any, invitation: PathName, names: tuple[list[str], list[str]], options: dict[str, Any]
) -> Handover:
    letter = _read_invitation(invitation)
    if tool_of(network) != "pypsa" or "terms" not in letter:
        raise InputError(f"borders= and limits= are for a PyPSA network, and {invitation} must invite it to a Grid")
    from .grid.share import Share

    share = Share(letter["division"], network, Terms(**letter["terms"]), names, options.pop("tool_options", None) or {})
    handover = Handover(Firm(), None, options | {"facts": json.dumps(share.facts)})
    handover.adapter = share
    return handover


def join(
    model: Any,
    invitation: PathName,
    *,
    uses: Optional[Mapping[str, Any]] = None,
    resources: Optional[Owners] = None,
    borders: Optional[Iterable[str]] = None,
    limits: Optional[Iterable[str]] = None,
    confirm: Optional[Callable[[str], bool]] = None,
    news: News = True,
    **options: Any,
) -> Result:
    """Takes part as one division, and writes its plan and its prices into the modelling tool's own objects.

    A row named shared_X is the division's use of the resource X.
    uses: for a PuLP problem, an expression for each further resource.
    resources: the resource whose use a row is, by the row's name; or None for a private row.
    borders, limits: for a PyPSA network, the buses and global constraints that it shares in the host's Grid.
    confirm: a function of the code. No figure is sent unless it returns True.
    """
    if confirm is not None and not callable(confirm):
        raise InputError(f"confirm must be a function of the code that returns True, and not {confirm!r}")
    options["invitation"] = invitation
    if uses is not None:
        if tool_of(model) != "pulp" or resources is not None:
            raise InputError("uses= is for a PuLP problem, and in place of resources=")
        problem, model = model, Firm("max" if model.sense < 0 else "min")
        model.add_division(_read_invitation(invitation).get("division", "division"), problem, uses)
    has_terms = "terms" in _read_invitation(invitation)
    if borders is not None or limits is not None or has_terms and tool_of(model) == "pypsa":
        names = names_of(borders or [], "borders"), names_of(limits or [], "limits")
        handover = _hand_over_network(model, invitation, names, options)
    else:
        handover = Handover(model, None, options)
    if resources is not None and handover.adapter:
        _share_rows(handover.adapter.whole, resources)
    return _meet(handover, "join", False, news, confirm)
