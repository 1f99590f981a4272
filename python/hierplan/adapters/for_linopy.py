"""A linopy model."""

import warnings
from itertools import compress, product
from typing import Any, Callable, Iterable, Optional

import numpy
from linopy import constants

from ..library import InputError
from ..owners import numbered, owner_name, require_some, some_of
from ..results import Result
from ..whole import Solution, Whole, distinct

CONDITIONS = {"optimal": "optimal", "near": "suboptimal", "infeasible": "infeasible", "unbounded": "unbounded"}
CONDITIONS["limit"] = "iteration_limit"
# For a variable: one of its dimensions, or None, and the owner of each coordinate along that.
OwnersAlong = Callable[[str, Any], tuple[Optional[str], Iterable[Optional[str]]]]


def _texts(index: Any) -> list[str]:
    return [",".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in index]


def _indexes(labels: Any) -> list[Any]:
    return [labels.get_index(dimension) for dimension in labels.dims]


def _names(parts: Any, wanted: Any) -> list[str]:
    """Such as Bus-nodal_balance[north,2030-01-01 00:00:00], for the labels that are wanted."""
    by_label = numpy.empty(max((part.range[1] for _, part in parts.items()), default=0), dtype=object)
    for name, part in parts.items():
        names, indexes = [name], _indexes(part.labels)
        for place, index in enumerate(indexes):
            before, after = "," if place > 0 else "[", "]" if place == len(indexes) - 1 else ""
            keys = [f"{before}{text}{after}" for text in _texts(index)]
            names = [stem + key for stem in names for key in keys]
        labels = part.labels.values.ravel()
        by_label[labels[labels >= 0]] = numpy.array(names, dtype=object)[labels >= 0]
    return distinct(by_label[wanted].tolist())


def _check(model: Any) -> None:
    if model.is_quadratic:
        raise InputError("the objective is quadratic, and not linear")
    unsuitable = {
        "semi-continuous variable": list(model.semi_continuous),
        "SOS variable": list(model.variables.sos),
        "indicator constraint": [name for name, part in model.constraints.items() if part.is_indicator],
    }
    for kind, names in unsuitable.items():
        if names:
            raise InputError(f"the {kind} {some_of(names)} is not linear")
    if integers := [*model.binaries, *model.integers]:
        warnings.warn(f"{some_of(integers)} are integer variables, and the linear relaxation is solved")


def along_dimension(dimension: str) -> OwnersAlong:
    def owners(_: str, labels: Any) -> tuple[Optional[str], Iterable[Optional[str]]]:
        if dimension not in labels.dims:
            return None, []
        return dimension, map(owner_name, _texts(labels.get_index(dimension)))

    return owners


class Adapter:
    """`owners` is a dimension, or a function of a variable's name and a dictionary of its coordinates."""

    def __init__(self, model: Any, owners: Any) -> None:
        _check(model)
        self.model = model
        matrices = model.matrices
        self.variable_labels, self.row_labels = matrices.vlabels, matrices.clabels
        self.whole = whole = Whole(model.sense == "max", float(model.objective.expression.const.sum()))
        whole.variable_names = _names(model.variables, self.variable_labels)
        whole.row_names = _names(model.constraints, self.row_labels)
        whole.cost, whole.lower, whole.upper = matrices.c, matrices.lb, matrices.ub
        if matrices.A is not None:
            entries = matrices.A.tocoo()
            whole.entry_row, whole.entry_variable, whole.entry_value = entries.row, entries.col, entries.data
            whole.row_lower = numpy.where(matrices.sense == "<", -numpy.inf, matrices.b)
            whole.row_upper = numpy.where(matrices.sense == ">", numpy.inf, matrices.b)
        if isinstance(owners, str):
            if not any(owners in variable.dims for _, variable in model.variables.items()):
                raise InputError(f"no variable has the dimension {owners!r}")
            self.find_owners_along(along_dimension(owners))
        elif owners is not None:
            self._find_owners_by(owners)

    def places(self, labels: Any, of_rows: bool = False) -> Any:
        """The places in the whole model of the variables, or rows, with these labels; -1 for one that is masked."""
        known = self.row_labels if of_rows else self.variable_labels
        by_label = numpy.full(max(known.max(initial=0), labels.max(initial=0)) + 2, -1)
        by_label[known] = numpy.arange(len(known))
        return by_label[labels]

    def _set_owners(self, owners_of: Callable[[str, Any, dict[str, int]], Any]) -> None:
        places: dict[str, int] = {}
        by_label = numpy.full(self.variable_labels.max(initial=0) + 1, -1)
        for name, variable in self.model.variables.items():
            labels = variable.labels.values
            owners = numpy.broadcast_to(owners_of(name, variable.labels, places), labels.shape)
            by_label[labels[labels >= 0]] = owners[labels >= 0]
        self.whole.owner = by_label[self.variable_labels]
        self.whole.divisions = require_some(places)

    def find_owners_along(self, along: OwnersAlong) -> None:
        def owners_of(name: str, labels: Any, places: dict[str, int]) -> Any:
            dimension, owners = along(name, labels)
            shape = [-1 if each == dimension else 1 for each in labels.dims]
            return -1 if dimension is None else numpy.array(numbered(owners, places), dtype=int).reshape(shape)

        self._set_owners(owners_of)

    def _find_owners_by(self, function: Callable[[str, dict[str, Any]], Any]) -> None:
        if not callable(function):
            raise InputError("the owners of a linopy model are a dimension, or a function of name and coordinates")

        def owners_of(name: str, labels: Any, places: dict[str, int]) -> Any:
            exists = labels.values >= 0
            keys = compress(product(*_indexes(labels)), exists.ravel())
            owners = numpy.full(labels.shape, -1)
            owners[exists] = numbered((owner_name(function(name, dict(zip(labels.dims, key)))) for key in keys), places)
            return owners

        self._set_owners(owners_of)

    def copy_unowned_variables(self) -> None:
        """Gives a row to its one owner even if it holds variables of nobody's. Each such variable is then
        copied into the divisions that need it, and only the copies' ties are shared."""
        whole = self.whole
        owners = whole.owner[whole.entry_variable]
        least = numpy.full(len(whole.row_names), len(whole.divisions))
        most = numpy.full(len(whole.row_names), -1)
        numpy.minimum.at(least, whole.entry_row[owners >= 0], owners[owners >= 0])
        numpy.maximum.at(most, whole.entry_row, owners)
        whole.row_owner = numpy.where(least == most, most, -1)

    def write_back(self, result: Result, solution: Solution) -> None:
        def by_label(parts: Any, labels: Any, numbers: Any) -> Any:
            spread = numpy.full(max((part.range[1] for _, part in parts.items()), default=0), numpy.nan)
            spread[labels] = numbers
            return spread

        model = self.model
        model.reset_solution()
        status = constants.Status.from_termination_condition(CONDITIONS.get(result.status, "other"))
        # linopy would count a limit as a success.
        status.status = constants.SolverStatus.ok if result.is_solved else constants.SolverStatus.warning
        values = by_label(model.variables, self.variable_labels, solution.values)
        prices = by_label(model.constraints, self.row_labels, solution.prices)
        objective = numpy.nan if result.objective is None else result.objective
        model.assign_result(constants.Result(status, constants.Solution(values, prices, objective)))
