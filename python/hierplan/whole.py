"""A whole model as arrays, which is what every adapter makes of its tool's objects."""

import ctypes
from array import array
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence

from .library import Arrays, InputError, call

LONGEST_NAME = 255  # bytes, as the library has it
Numbers = Any  # a list, an array.array or a numpy array


def _as_array(kind: str, numbers: Numbers) -> "array[Any]":
    if hasattr(numbers, "astype"):
        return array(kind, numbers.astype(kind).tobytes())
    return array(kind, numbers)


def _joined(names: Sequence[str]) -> bytes:
    text = "\0".join(names)
    if text.count("\0") > max(len(names) - 1, 0):
        raise InputError("a name holds a null character")
    return text.encode() + b"\0"


def distinct(names: list[str]) -> list[str]:
    """Made-up names that are too long are cut, and those that repeat get their place in the list."""
    most = LONGEST_NAME // 4 - 10  # characters, of up to four bytes
    if len(set(names)) == len(names) and max(map(len, names), default=0) <= most:
        return names
    seen: dict[str, None] = {}
    for place, name in enumerate(names):
        if name in seen or len(name.encode()) > LONGEST_NAME:
            name = f"{name[:most]}~{place}"
        seen[name] = None
    return list(seen)


@dataclass
class Solution:
    """In the model's own numbering and sense. What is unknown is NaN."""

    values: "array[float]"
    reduced_costs: "array[float]"
    prices: "array[float]"


@dataclass
class Whole:
    maximise: bool
    constant: float = 0.0
    variable_names: list[str] = field(default_factory=list)
    cost: Numbers = field(default_factory=list)
    lower: Numbers = field(default_factory=list)
    upper: Numbers = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    row_lower: Numbers = field(default_factory=list)
    row_upper: Numbers = field(default_factory=list)
    entry_row: Numbers = field(default_factory=list)
    entry_variable: Numbers = field(default_factory=list)
    entry_value: Numbers = field(default_factory=list)
    # With no divisions, the options cut the model. An owner is a place in that list, or -1.
    divisions: list[str] = field(default_factory=list)
    owner: Numbers = field(default_factory=list)
    row_owner: Optional[Numbers] = None

    def build(self) -> int:
        """The library's own firm, which the caller frees. It remembers any fault until the solve."""
        kinds = dict.fromkeys(("cost", "lower", "upper", "row_lower", "row_upper", "entry_value"), "d")
        kinds |= dict.fromkeys(("entry_row", "entry_variable", "owner", "row_owner"), "i")
        given = {key: getattr(self, key) for key in kinds if getattr(self, key) is not None}
        held = {key: _as_array(kinds[key], numbers) for key, numbers in given.items()}
        arrays = Arrays(
            sense=self.maximise,
            constant=self.constant,
            rows=len(self.row_names),
            variables=len(self.variable_names),
            entries=len(held["entry_value"]),
            divisions=len(self.divisions),
            row_names=_joined(self.row_names),
            variable_names=_joined(self.variable_names),
            division_names=_joined(self.divisions),
            **{key: numbers.buffer_info()[0] for key, numbers in held.items()},
        )
        handle: int = call("firm_of_arrays", ctypes.byref(arrays))
        return handle

    def read_solution(self, result: ctypes.c_void_p, firm: int) -> Solution:
        sizes = (len(self.variable_names), len(self.variable_names), len(self.row_names))
        parts = [array("d", [float("nan")]) * size for size in sizes]
        call("solution", result, firm, *(part.buffer_info()[0] for part in parts))
        return Solution(*parts)
