"""One owner's network as a division."""

import math
from dataclasses import replace
from typing import Any, Mapping, Optional

import numpy

from ..adapters import for_pypsa, require_version
from ..firm import SHARED_PREFIX
from ..library import InputError
from ..owners import some_of
from ..results import Result
from ..task import Task
from ..whole import Solution, Whole
from . import Terms, angle_name, balance_name, describe_hours, fingerprint, hour_names
from .angles import Angle, find_angles

LISTS = ("variable_names", "cost", "lower", "upper", "row_names", "row_lower", "row_upper")
LISTS_OF_ENTRIES = ("entry_row", "entry_variable", "entry_value")


def _check_names(owner: str, network: Any, terms: Terms, borders: list[str], limits: list[str]) -> None:
    table = network.global_constraints
    faults = {
        "has no bus for the border": [name for name in borders if name not in network.buses.index],
        "has no global constraint": [name for name in limits if name not in table.index],
        "names borders that the host does not have:": [name for name in borders if name not in terms.borders],
        "names limits that the host does not have:": [key for key in limits if key not in terms.pooled + terms.joint],
        "does not name its border": [bus for bus in terms.borders if bus in network.buses.index and bus not in borders],
        "does not name its shared limit": [
            name for name in terms.pooled + terms.joint if name in table.index and name not in limits
        ],
        "can share only limits of the sense <=, and not": [
            name for name in limits if name in table.index and table.at[name, "sense"] != "<="
        ],
    }
    if network.has_scenarios:
        raise InputError(f"{owner} has scenarios, which borders cannot join")
    for fault, names in faults.items():
        if names:
            raise InputError(f"{owner} {fault} {some_of(names)}")


class Share:
    """`whole` is the owner's model, in which each row named shared_X is its use of the resource X."""

    def __init__(
        self, owner: str, network: Any, terms: Terms, names: tuple[list[str], list[str]], options: Mapping[str, Any]
    ) -> None:
        borders, limits = names
        require_version("pypsa")
        _check_names(owner, network, terms, borders, limits)
        self.owner, self.network, self.terms = owner, network, terms
        self.adapter = for_pypsa.Adapter(network, None, **options)
        self.snapshots = network.model.parameters.snapshots.to_index()
        self.hours = hour_names(self.snapshots)
        if describe_hours(self.hours) != terms.snapshots:
            own = describe_hours(self.hours)
            raise InputError(f"{owner} has the snapshots {own}, and the others {terms.snapshots}")
        alone = self.adapter.whole
        self.whole = Whole(False, alone.constant)
        for key in LISTS + LISTS_OF_ENTRIES:
            own = getattr(alone, key)
            setattr(self.whole, key, own.tolist() if hasattr(own, "tolist") else list(own))
        self.angles = find_angles(network, borders)
        if self.angles and network._multi_invest:
            raise InputError(f"{owner} has lines at a border and investment periods, in which those may change")
        self.roots: dict[str, list[int]] = {}
        for border in borders:
            self._share_balance(border)
            if border in self.angles:
                self._share_angle(border, self.angles[border])
        for name in limits:
            self._share_limit(name)
        weightings = network.snapshot_weightings.loc[self.snapshots].to_numpy(dtype=float).ravel()
        self.facts = {f"border {bus}": f"{network.buses.at[bus, 'v_nom']:g} kV" for bus in borders}
        self.facts["the snapshots' weightings"] = fingerprint(f"{weight:.12g}" for weight in weightings)

    def _share_balance(self, border: str) -> None:
        for kind, part in self.network.model.constraints.items():
            if kind.endswith("nodal_balance") and border in part.labels.get_index("name"):
                rows = self.adapter.inner.places(part.labels.sel(name=border).values, of_rows=True)
                for row, hour in zip(rows, self.hours):
                    if row >= 0:
                        self.whole.row_names[row] = SHARED_PREFIX + balance_name(border, hour)

    def _share_limit(self, name: str) -> None:
        """A row's limit is taken off its use. So a pooled constant stays there, and under a joint limit it goes."""
        own_name = f"GlobalConstraint-{name}"
        if own_name not in self.whole.row_names:  # nothing here counts toward it
            own_name = self._add_row(own_name, float(self.network.global_constraints.at[name, "constant"]))
        row = self.whole.row_names.index(own_name)
        self.whole.row_names[row] = SHARED_PREFIX + name
        if name in self.terms.joint:
            self.whole.row_upper[row] -= float(self.network.global_constraints.at[name, "constant"])

    def _add_row(self, name: str, limit: float = 0.0) -> str:
        self.whole.row_names.append(name)
        self.whole.row_lower.append(limit)
        self.whole.row_upper.append(limit)
        return name

    def _root_columns(self, root: str) -> list[int]:
        whole = self.whole
        if root not in self.roots:
            self.roots[root] = list(range(len(whole.cost), len(whole.cost) + len(self.hours)))
            whole.variable_names += [f"Bus-v_ang[{hour},{root}]" for hour in self.hours]
            whole.cost += [0.0] * len(self.hours)
            whole.lower += [-math.inf] * len(self.hours)
            whole.upper += [math.inf] * len(self.hours)
        return self.roots[root]

    def _flow_columns(self, kind: str, name: str) -> Any:
        return self.adapter.inner.places(self.network.model[f"{kind}-s"].labels.sel(name=name).values)

    def _share_angle(self, border: str, angle: Angle) -> None:
        """An angle counts times the square of the voltage, which makes it ohms times megawatts."""
        voltage = self.network.buses["v_nom"]
        scale = float(voltage[border]) ** 2
        terms = [(self._root_columns(angle.root), scale / float(voltage[angle.root]) ** 2)]
        terms += [(self._flow_columns(*branch), scale * factor) for branch, factor in angle.factors.items()]
        whole, own = self.whole, self.terms.owners.index(self.owner)
        for other in (other for other in range(len(self.terms.owners)) if other != own):
            for at, hour in enumerate(self.hours):
                whole.entry_row += [len(whole.row_names)] * len(terms)
                whole.entry_variable += [int(columns[at]) for columns, _ in terms]
                whole.entry_value += [factor if own < other else -factor for _, factor in terms]
                self._add_row(SHARED_PREFIX + angle_name(border, min(own, other), max(own, other), hour))

    def _cost_alone(self) -> Optional[float]:
        """Its own model is that, with the borders closed and its own limits."""
        outcome = Task("solve", self.adapter.whole.build, {"divisions": 1}, False).run()
        cost: Optional[float] = outcome.data["objective"]
        return cost

    def _write_angles(self, values: Any) -> None:
        """PyPSA's own would leave out what flows in at the borders."""
        for bus, angle in self.angles.items():
            root = values[self.roots[angle.root]] / float(self.network.buses.at[angle.root, "v_nom"]) ** 2
            drops = (factor * values[self._flow_columns(*branch)] for branch, factor in angle.factors.items())
            self.network.buses_t.v_ang.loc[self.snapshots, bus] = sum(drops, root)

    def write_back(self, result: Result, solution: Solution) -> None:
        own = Result({"status": result.status})
        account = result.accounts.get(self.owner)
        if account is None and result.is_solved:  # it ran on another rank
            return
        own.objective = account.result if account else None
        variables, rows = len(self.adapter.whole.variable_names), len(self.adapter.whole.row_names)
        values, reduced_costs, prices = solution.values, solution.reduced_costs, solution.prices
        self.adapter.write_back(own, Solution(values[:variables], reduced_costs[:variables], prices[:rows]))
        if account and result.is_solved:
            self._write_angles(numpy.asarray(values))
            alone = self._cost_alone()
            result.accounts[self.owner] = replace(account, gain=None if alone is None else alone - account.net)
