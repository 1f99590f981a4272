"""The accounts of one PyPSA network that is cut by owners=.

The cut leaves a shared balance's load with the central unit, and a line between two owners with the owner of its
bus0. Neither means anything, so the money follows the network instead: each owner has the loads on its buses, and
half of each line to a neighbour."""

from typing import Any, Iterator, Optional

import numpy

from ..library import CENTRAL
from ..results import Result
from ..whole import Solution

OwnerOfBus = dict[str, Optional[str]]


def _along_names(parts: Any, wanted: Any) -> Iterator[tuple[str, Any]]:
    """Each component's name with its labels, in those of a linopy model's variables or rows that are wanted."""
    for kind, part in parts.items():
        if wanted(kind) and "name" in part.labels.dims:
            labels = part.labels.transpose("name", ...)
            yield from zip(labels.get_index("name"), labels.values.reshape(labels.shape[0], -1))


def _move_loads(inner: Any, of_bus: OwnerOfBus, result: Result, prices: Any) -> None:
    is_shared = numpy.array([name in result.prices for name in inner.whole.row_names] + [False])
    for bus, labels in _along_names(inner.model.constraints, lambda kind: kind.endswith("nodal_balance")):
        rows = inner.places(labels, of_rows=True)
        rows = rows[is_shared[rows]]
        result.transfer(CENTRAL, of_bus.get(bus) or CENTRAL, 0.0, float(prices[rows] @ inner.whole.row_lower[rows]))


def _halve_branches(inner: Any, component: Any, of_bus: OwnerOfBus, result: Result, solution: Solution) -> None:
    whole, stem = inner.whole, f"{component.name}-"
    values, prices = numpy.asarray(solution.values), numpy.array(solution.prices)
    prices[[name.startswith(stem) and name not in result.prices for name in whole.row_names]] = 0  # its own limits
    earnings = numpy.bincount(whole.entry_variable, prices[whole.entry_row] * whole.entry_value, len(values))
    table = component.static
    ends = dict(zip(table.index.get_level_values(-1), zip(table["bus0"], table["bus1"])))
    for name, labels in _along_names(inner.model.variables, lambda kind: kind.startswith(stem)):
        first, second = (of_bus.get(bus) or CENTRAL for bus in ends[name])
        if first != second:
            columns = inner.places(labels[labels >= 0])
            half = values[columns] / 2
            result.transfer(first, second, float(half @ whole.cost[columns]), -float(half @ earnings[columns]))


def settle(inner: Any, network: Any, of_bus: OwnerOfBus, result: Result, solution: Solution) -> None:
    if numpy.isnan(solution.prices).any():  # under MPI, some parties are on other ranks
        return
    _move_loads(inner, of_bus, result, numpy.asarray(solution.prices))
    for kind in ("Line", "Link", "Transformer"):
        if len(network.components[kind].static) > 0:
            _halve_branches(inner, network.components[kind], of_bus, result, solution)
