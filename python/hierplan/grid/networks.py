"""Several owners' networks in one process, as one whole model."""

import math
from array import array
from collections import Counter
from typing import Any, Iterable, Mapping

from ..firm import SHARED_PREFIX
from ..library import InputError
from ..results import Result
from ..whole import Solution, Whole, distinct
from . import IF_PAIRED, Grid, Limits
from .share import Share


def _check_agreement(shares: list[Share], grid: Grid) -> None:
    """In a meeting the host does the same."""
    for key in dict.fromkeys([*(f"border {bus}" for bus in grid.terms.borders), *shares[0].facts]):
        stated = [(share.owner, share.facts[key]) for share in shares if key in share.facts]
        if key.startswith("border ") and len(stated) < 2:
            raise InputError(f"the {key} needs two owners or more, and has {stated[0][0] if stated else 'none'}")
        for owner, value in stated:
            if value != stated[0][1]:
                raise InputError(f"they disagree on {key}: {stated[0][0]} has {stated[0][1]}, and {owner} has {value}")
    for name in grid.limits:
        if not any(SHARED_PREFIX + name in share.whole.row_names for share in shares):
            raise InputError(f"no network has the global constraint {name!r}")


class Networks:
    def __init__(
        self, networks: Mapping[str, Any], borders: Iterable[str], limits: Limits, options: Mapping[str, Any]
    ) -> None:
        snapshots = options.get("snapshots", next(iter(networks.values())).snapshots)
        grid = Grid(networks, borders, snapshots, limits)
        self.shares = []
        for owner, network in networks.items():
            own_borders = [bus for bus in grid.terms.borders if bus in network.buses.index]
            own_limits = [name for name in grid.limits if name in network.global_constraints.index]
            self.shares.append(Share(str(owner), network, grid.terms, (own_borders, own_limits), options))
        _check_agreement(self.shares, grid)
        self.whole = Whole(False, divisions=grid.terms.owners, row_owner=[])
        self.resources: dict[str, int] = {}
        self._add_resources(grid)
        self.places = [self._add_share(number, share.whole) for number, share in enumerate(self.shares)]
        self.whole.variable_names = distinct(self.whole.variable_names)
        self.whole.row_names = distinct(self.whole.row_names)

    def _add_row(self, name: str, lower: float, upper: float, owner: int) -> int:
        whole: Any = self.whole
        whole.row_names.append(name)
        whole.row_lower.append(lower)
        whole.row_upper.append(upper)
        whole.row_owner.append(owner)
        return len(whole.row_names) - 1

    def _add_resources(self, grid: Grid) -> None:
        names = (name for share in self.shares for name in share.whole.row_names if name.startswith(SHARED_PREFIX))
        for row, touchers in Counter(names).items():
            name = row[len(SHARED_PREFIX) :]
            if name in grid.limits:
                self.resources[row] = self._add_row(name, -math.inf, grid.limits[name], -1)
            elif touchers > 1 or not name.startswith(IF_PAIRED):
                self.resources[row] = self._add_row(name, 0, 0, -1)

    def _add_share(self, number: int, own: Whole) -> tuple[slice, list[int]]:
        """Returns where its variables and rows stand. A variable that is fixed at 1 carries its constants."""
        whole, owner, first = self.whole, self.whole.divisions[number], len(self.whole.cost)
        whole.variable_names += [f"{owner}:{name}" for name in (*own.variable_names, "_constant")]
        whole.cost += [*own.cost, own.constant]
        whole.lower += [*own.lower, 1.0]
        whole.upper += [*own.upper, 1.0]
        whole.owner += [number] * (len(own.cost) + 1)
        rows, entries = [], []
        for name, lower, upper in zip(own.row_names, own.row_lower, own.row_upper):
            if name.startswith(SHARED_PREFIX):
                rows.append(self.resources.get(name, -1))
                entries.append((rows[-1], len(own.cost), -upper))
            else:
                rows.append(self._add_row(f"{owner}:{name}", lower, upper, number))
        entries += zip((rows[row] for row in own.entry_row), own.entry_variable, own.entry_value)
        for row, variable, value in entries:
            if row >= 0:
                whole.entry_row.append(row)
                whole.entry_variable.append(first + variable)
                whole.entry_value.append(value)
        return slice(first, first + len(own.cost)), rows

    def write_back(self, result: Result, solution: Solution) -> None:
        for share, (variables, rows) in zip(self.shares, self.places):
            prices = array("d", (solution.prices[row] if row >= 0 else 0.0 for row in rows))
            share.write_back(result, Solution(solution.values[variables], solution.reduced_costs[variables], prices))
