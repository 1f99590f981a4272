"""Owners who bring their own PyPSA networks. This file holds what they agree on, and needs no PyPSA."""

import hashlib
import itertools
from dataclasses import dataclass
from typing import Any, Iterable, Mapping, Optional, Sequence, Union

from ..firm import Firm
from ..library import InputError

Limits = Union[Mapping[str, float], Sequence[str]]
# The library drops a resource of this name unless two divisions touch it.
IF_PAIRED = "if-paired:"


def balance_name(border: str, hour: str) -> str:
    return f"{border}[{hour}]"


def angle_name(border: str, first: int, second: int, hour: str) -> str:
    """The first owner's voltage angle less the second's. Nobody knows beforehand which two meet at a border."""
    return f"{IF_PAIRED}angle[{border},{first},{second},{hour}]"


def hour_names(snapshots: Iterable[Any]) -> list[str]:
    return [",".join(map(str, hour)) if isinstance(hour, tuple) else str(hour) for hour in snapshots]


def fingerprint(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:12]


def describe_hours(hours: list[str]) -> str:
    return f"{len(hours)} from {hours[0] if hours else 'none'} ({fingerprint(hours)})"


def names_of(names: Iterable[str], what: str) -> list[str]:
    if isinstance(names, str):
        raise InputError(f"{what} is a list of names, as in {what}=[{names!r}]")
    return list(dict.fromkeys(map(str, names)))


@dataclass
class Terms:
    """What every owner has to know before it builds its model. A host writes it into the invitations."""

    owners: list[str]
    borders: list[str]
    snapshots: str
    pooled: list[str]  # the limits to which each owner brings its own constant
    joint: list[str]


class Grid:
    """The firm of a host that holds no network. A dictionary of `limits` gives the joint limit of each global
    constraint, and a list pools the owners' own constants."""

    def __init__(
        self, owners: Iterable[str], borders: Iterable[str], snapshots: Iterable[Any], limits: Optional[Limits] = None
    ) -> None:
        self.hours = hour_names(snapshots)
        names = names_of(limits or [], "limits")
        self.limits = {name: float(limits[name]) if isinstance(limits, Mapping) else 0.0 for name in names}
        pooled, joint = ([], names) if isinstance(limits, Mapping) else (names, [])
        self.terms = Terms(
            names_of(owners, "owners"), names_of(borders, "borders"), describe_hours(self.hours), pooled, joint
        )

    def firm(self) -> Firm:
        firm = Firm("min")
        for owner in self.terms.owners:
            firm.add_division(owner)
        for border, hour in itertools.product(self.terms.borders, self.hours):
            firm.add_resource(balance_name(border, hour), 0, 0)
            for first, second in itertools.combinations(range(len(self.terms.owners)), 2):
                firm.add_resource(angle_name(border, first, second, hour), 0, 0)
        for name, limit in self.limits.items():
            firm.add_resource(name, upper=limit)
        return firm
