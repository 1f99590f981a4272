"""A PyPSA network, through the linopy model that PyPSA builds of it."""

import re
import warnings
from typing import Any, Callable, Iterable, Optional

from ..library import InputError
from ..owners import Register, owner_name, some_of
from ..results import Result
from ..whole import Solution
from . import for_linopy, settlement


def _by_name(column: Any) -> dict[str, Any]:
    """With scenarios, a table lists each component once for each."""
    return dict(zip(column.index.get_level_values(-1), column))


def _owners_of_buses(network: Any, owners: Any) -> dict[str, Optional[str]]:
    if isinstance(owners, str) and owners not in network.buses:
        raise InputError(f"the buses have no column {owners!r}; they have {some_of(network.buses.columns)}")
    register = Register(_by_name(network.buses[owners]) if isinstance(owners, str) else owners, "bus")
    found = {bus: register.owner_of(bus) for bus in network.buses.index.get_level_values(-1)}
    register.warn_of_unmatched()
    if nobodys := [bus for bus, owner in found.items() if owner is None]:
        warnings.warn(f"nobody owns the buses {some_of(nobodys)}, so their components are the central unit's")
    return found


def _along_components(network: Any, of_bus: dict[str, Optional[str]]) -> for_linopy.OwnersAlong:
    """A variable such as Generator-p belongs to the owner of its component's first bus."""

    def owners(name: str, labels: Any) -> tuple[Optional[str], Iterable[Optional[str]]]:
        kind = name.partition("-")[0]
        if "name" not in labels.dims or kind not in network.all_components:
            return None, []
        table = network.components[kind].static
        column = next((column for column in ("bus", "bus0") if column in table), None)
        bus_of = _by_name(table[column]) if column else {bus: bus for bus in of_bus if kind == "Bus"}
        return "name", (owner_name(of_bus.get(bus_of.get(each, ""))) for each in labels.get_index("name"))

    return owners


def _model_of(network: Any, prepared: bool, extra_functionality: Any, options: dict[str, Any]) -> Any:
    """As network.optimize() makes it."""
    try:
        network.consistency_check(strict=["unknown_buses"])
    except ValueError as error:
        raise InputError(_unknown_buses(network) or str(error)) from error
    if prepared and (getattr(network, "_model", None) is None or options):
        raise InputError("prepared=True takes the model that network.optimize.create_model() made, with its options")
    earlier = None if prepared else getattr(network, "_model", None)
    defaults = {"include_objective_constant": True, "consistency_check": False}
    model = network.model if prepared else network.optimize.create_model(**{**defaults, **options})
    if extra_functionality:
        extra_functionality(network, model.parameters.snapshots.to_index())
    stems = {*network.all_components, "Kirchhoff", "CVaR", "objective_constant"}
    before = set() if earlier is None else {*earlier.constraints, *earlier.variables}
    gone = before - {*model.constraints, *model.variables}
    if lost := [name for name in gone if name.partition("-")[0] not in stems]:
        warnings.warn(
            f"network.model is built anew, without {some_of(sorted(lost))}; "
            "tool_options={'prepared': True} plans it as it stands"
        )
    return model


def _unknown_buses(network: Any) -> Optional[str]:
    known = {"", *network.buses.index.get_level_values(-1)}
    for component in network.components:
        for column in (column for column in component.static if re.fullmatch(r"bus\d*", column)):
            for name, bus in _by_name(component.static[column]).items():
                if bus not in known:
                    return f"the {component.name} {name!r} stands on the bus {bus!r}, which the network does not have"
    return None


class Adapter:
    """`owners` is "scenario", a column of the buses, or a function or a dictionary of a bus's name.
    `prepared` takes network.model as it stands. The other options are those of network.optimize()."""

    def __init__(
        self,
        network: Any,
        owners: Any,
        extra_functionality: Optional[Callable[[Any, Any], None]] = None,
        assign_all_duals: bool = False,
        prepared: bool = False,
        **options: Any,
    ) -> None:
        self.network, self.assign_all_duals = network, assign_all_duals
        self.of_bus: dict[str, Optional[str]] = {}
        model = _model_of(network, prepared, extra_functionality, options)
        by_scenario = isinstance(owners, str) and owners == "scenario"
        self.inner = for_linopy.Adapter(model, owners if by_scenario else None)
        self.whole = self.inner.whole
        if by_scenario:  # else each hour's limit on a capacity would be a shared row
            self.inner.copy_unowned_variables()
        elif owners is not None:
            self.of_bus = _owners_of_buses(network, owners)
            self.inner.find_owners_along(_along_components(network, self.of_bus))

    def write_back(self, result: Result, solution: Solution) -> None:
        self.inner.write_back(result, solution)
        if result.is_solved:
            self.network.optimize.assign_solution()
            self.network.optimize.assign_duals(self.assign_all_duals)
            self.network.optimize.post_processing()
            if self.of_bus:
                settlement.settle(self.inner, self.network, self.of_bus, result, solution)
