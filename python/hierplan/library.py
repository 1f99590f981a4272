"""libhierplan, through ctypes. runtime/hierplan.h describes each function."""

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from pathlib import Path
from typing import Any, Optional

STATUSES = ("optimal", "failed", "refused", "infeasible", "unbounded", "incoherent", "limit")
CENTRAL = "central"
PROGRESS = ctypes.CFUNCTYPE(c_int, c_void_p, c_int, c_double, c_double)
LISTENER = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p, c_char_p)
RULE = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, POINTER(c_double))
OWNER_OF = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_char_p)


class Arrays(ctypes.Structure):
    _fields_ = [
        ("sense", c_int),
        ("constant", c_double),
        *((name, c_int) for name in ("rows", "variables", "entries")),
        *((name, c_char_p) for name in ("row_names", "variable_names")),
        *((name, c_void_p) for name in ("row_lower", "row_upper", "cost", "lower", "upper")),
        *((name, c_void_p) for name in ("entry_row", "entry_variable", "entry_value")),
        ("divisions", c_int),
        ("division_names", c_char_p),
        *((name, c_void_p) for name in ("owner", "row_owner")),
    ]


class RawAnswer(ctypes.Structure):
    _fields_ = [
        *((name, POINTER(c_double)) for name in ("use", "excess")),
        *((name, c_double) for name in ("value", "bound")),
        *((name, c_int) for name in ("has_ray", "divisions")),
        *((name, POINTER(c_double)) for name in ("values", "uses")),
        ("rays", POINTER(c_int)),
    ]


class HierplanError(RuntimeError):
    """Nothing could be proved, or memory ran out."""


class InputError(HierplanError, ValueError):
    """A model or an option was refused."""


_TASK = (c_void_p, c_void_p, POINTER(c_void_p))
# What each function returns, and then its arguments.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "invitation": (c_int, c_char_p, c_char_p, c_int),
    "firm_create": (c_void_p, c_int),
    "firm_read": (c_void_p, c_char_p),
    "firm_of_arrays": (c_void_p, POINTER(Arrays)),
    "firm_free": (None, c_void_p),
    "add_resource": (c_int, c_void_p, c_char_p, c_double, c_double),
    "add_division": (c_int, c_void_p, c_char_p),
    "add_variable": (c_int, c_void_p, c_char_p, c_char_p, c_double, c_double, c_double),
    "add_row": (c_int, c_void_p, c_char_p, c_char_p, c_double, c_double),
    "add_term": (c_int, c_void_p, c_char_p, c_char_p, c_char_p, c_double),
    "add_use": (c_int, c_void_p, c_char_p, c_char_p, c_char_p, c_double),
    "settings_create": (c_void_p,),
    "settings_free": (None, c_void_p),
    "set": (c_int, c_void_p, c_char_p, c_char_p),
    "set_progress": (c_int, c_void_p, PROGRESS, c_void_p),
    "set_owners": (c_int, c_void_p, OWNER_OF, c_void_p),
    "set_listener": (c_int, c_void_p, LISTENER, c_void_p),
    "add_rule": (c_int, c_void_p, c_char_p, RULE, c_void_p),
    **{f"market_{kind}": (c_char_p, c_void_p, c_int) for kind in ("resource", "division")},
    "ask": (POINTER(RawAnswer), c_void_p, POINTER(c_double), c_double),
    "stop": (None, c_void_p),
    **{task: (c_int, *_TASK) for task in ("solve", "compare", "simulate", "host", "join")},
    **{f"{task}_on": (c_int, c_void_p, *_TASK) for task in ("solve", "compare", "simulate")},
    "save": (c_int, c_void_p, c_void_p, c_char_p, POINTER(c_void_p)),
    **{text: (c_char_p, c_void_p) for text in ("message", "warnings", "json", "audit", "page")},
    "is_near": (c_int, c_void_p),
    "party": (c_char_p, c_void_p, c_int),
    "variable": (c_char_p, c_void_p, c_char_p, c_int),
    "value": (c_double, c_void_p, c_char_p, c_char_p),
    "solution": (None, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p),
    **{text: (c_char_p, c_void_p, c_char_p) for text in ("margins", "accounts")},
    "result_free": (None, c_void_p),
}


def _find() -> Path:
    """In an installed package it lies beside this file. In a checkout it lies in the build folder."""
    here = Path(__file__).resolve().parent
    for folder in (here, Path(os.environ.get("HIERPLAN_BUILD", here.parent.parent / "build"))):
        if (folder / "libhierplan.so.1").exists():
            return folder / "libhierplan.so.1"
    raise ImportError("libhierplan has not been built; run scripts/build.sh, or install the package with pip")


def _load() -> dict[str, Any]:
    library = ctypes.CDLL(str(_find()))
    functions = {}
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"hierplan_{name}")
        function.restype = result
        function.argtypes = arguments
        functions[name] = function
    return functions


_FUNCTIONS = _load()


def _encode(argument: object) -> object:
    if isinstance(argument, str) and "\0" in argument:
        raise InputError(f"{argument!r} holds a null character")
    return os.fsencode(argument) if isinstance(argument, str) else argument


def call(name: str, *arguments: object) -> Any:
    """Calls hierplan_<name>, with Python's strings in place of C's."""
    value = _FUNCTIONS[name](*map(_encode, arguments))
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def names(function: str, *arguments: object) -> list[str]:
    """All that a function lists by index."""
    found: list[str] = []
    name: Optional[str]
    while (name := call(function, *arguments, len(found))) is not None:
        found.append(name)
    return found


def version() -> str:
    return str(call("version"))
