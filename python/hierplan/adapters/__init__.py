"""One adapter for each modelling tool. It makes a Whole of the tool's model, and puts the solution back.

The tools are optional, so each is imported only when one of its objects is handed over."""

import re
import sys
from importlib import import_module
from typing import Any, Mapping, Optional, Protocol

from ..library import InputError
from ..results import Result
from ..whole import Solution, Whole

TOOLS = ("pypsa", "linopy", "pyomo", "pulp")
OLDEST = {"pypsa": (1, 0), "linopy": (0, 9), "pyomo": (6, 8)}


class Adapter(Protocol):
    whole: Whole

    def write_back(self, result: Result, solution: Solution) -> None:
        """As the tool's own solver would."""


def tool_of(model: object) -> Optional[str]:
    homes = (kind.__module__.partition(".")[0] for kind in type(model).__mro__)
    return next((home for home in homes if home in TOOLS), None)


def require_version(tool: str) -> None:
    if tool == "pypsa":
        require_version("linopy")
    version = getattr(sys.modules.get(tool), "__version__", "")
    numbers = tuple(int(number) for number in re.findall(r"\d+", version)[:2])
    if numbers and numbers < OLDEST.get(tool, ()):
        raise InputError(f"hierplan needs {tool} {'.'.join(map(str, OLDEST[tool]))} or later, and this is {version}")


def adapt(model: Any, owners: Any, tool_options: Mapping[str, Any]) -> Adapter:
    require_version(str(tool_of(model)))
    adapter: Adapter = import_module(f".for_{tool_of(model)}", __name__).Adapter(model, owners, **tool_options)
    return adapter
