"""A concrete Pyomo model."""

import math
import warnings
from functools import cache
from typing import Any, Callable, Optional

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.component_namer import index_repr
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.repn import generate_standard_repn

from ..library import InputError
from ..owners import Register, numbered, owner_name, require_some, some_of
from ..results import Result
from ..whole import Solution, Whole, distinct

# These say something that no active row holds. Pyomo's own LP writer refuses them too.
ADVICE = {
    "Arc": "is not expanded; apply TransformationFactory('network.expand_arcs')",
    "Disjunct": "is not linear; fix it, and apply TransformationFactory('gdp.fix_disjuncts')",
    "Disjunction": "is not linear; fix it, and apply TransformationFactory('gdp.fix_disjuncts')",
    "DerivativeVar": "is not discretised; apply a transformation such as 'dae.finite_difference'",
}
# A model is judged by its active rows. These add none.
HARMLESS = {"Block", "Constraint", "Objective", "Var", "Param", "Set", "RangeSet", "SetOf", "Expression", "Suffix"}
HARMLESS |= {"BuildAction", "BuildCheck", "Port", "ExternalFunction", "BooleanVar", "ContinuousSet"}


def _owner_function(owners: Any) -> Callable[[Any], Optional[str]]:
    """Of a variable: the index of the block that holds it, or what the user's function says."""
    if getattr(owners, "ctype", None) is not pyo.Block:
        return lambda variable: owner_name(owners(variable))

    @cache
    def index_of(block: Any) -> Optional[str]:
        while block is not None and block.parent_component() is not owners:
            block = block.parent_block()
        if block is None:
            return None
        index = block.index()
        return "_".join(map(str, index)) if isinstance(index, tuple) else owner_name(index) or block.local_name

    return lambda variable: index_of(variable.parent_block())


def _named_parts(model: Any, kind: Any) -> list[tuple[str, Any]]:
    """Pyomo's own `name` is slow, so those of an indexed component are put together here.
    A Reference lists parts that belong to another component, and each part counts once."""
    parts: dict[int, tuple[str, Any]] = {}
    for component in model.component_objects(kind, active=True):
        stem = component.name
        for index, part in component.items():
            if part.parent_component() is component:
                parts[id(part)] = (stem if index is None else stem + index_repr(index), part)
            elif id(part) not in parts:
                parts[id(part)] = (part.name, part)
    return list(parts.values())


def _plain_terms(expression: Any) -> Optional[tuple[list[Any], list[float]]]:
    """The variables and coefficients of the usual row, a sum of numbers times free variables; or else None.
    Pyomo's general analysis takes as long as building the row did."""
    if type(expression) is not LinearExpression:
        return None
    variables, coefficients = [], []
    for term in expression.args:
        coefficient, variable = term.args if type(term) is MonomialTermExpression else (1, term)
        if type(coefficient) not in (int, float) or getattr(variable, "ctype", None) is not pyo.Var or variable.fixed:
            return None
        variables.append(variable)
        coefficients.append(coefficient)
    return variables, coefficients


class Adapter:
    """`owners` is an indexed Block, a function of a variable, or a dictionary by the variables' names."""

    def __init__(self, model: Any, owners: Any) -> None:
        self._check(model)
        self.model = model
        with PauseGC():  # as Pyomo's own writers do: the collector would walk the whole model again and again
            self._read(model)
            if owners is not None:
                self._find_owners(owners)

    def _read(self, model: Any) -> None:
        self.variables: list[Any] = []
        self.place_of: dict[int, int] = {}
        self.rows: list[Any] = []
        self.whole = whole = Whole(self.objective.sense == pyo.maximize)
        costs = self._linear(self.objective.name, self.objective.expr)
        paying = self._places(costs.linear_vars)
        for name, constraint in _named_parts(model, pyo.Constraint):
            if constraint.active:
                self._add_row(name, constraint)
        self._describe_variables()
        whole.constant = float(costs.constant)
        for place, cost in zip(paying, costs.linear_coefs):
            whole.cost[place] += cost

    def _check(self, model: Any) -> None:
        if not hasattr(model, "is_constructed"):
            raise InputError("a pyomo.kernel model is not read; write an LP file with model.write(), and pass that")
        if not model.is_constructed():
            raise InputError(f"{model.name} is abstract; hand over what create_instance() gives")
        for kind in model.collect_ctypes(active=True):
            parts = [] if kind.__name__ in HARMLESS else model.component_data_objects(kind, active=True)
            if names := [part.name for part in parts]:
                raise InputError(f"the {kind.__name__} {some_of(names)} {ADVICE.get(kind.__name__, 'is not linear')}")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"{model.name} needs one active objective, and has {len(objectives)}")
        self.objective = objectives[0]

    @staticmethod
    def _linear(name: str, expression: Any) -> Any:
        terms = generate_standard_repn(expression, quadratic=False)
        if terms.nonlinear_expr is not None:
            raise InputError(f"{name} is not linear")
        return terms

    def _places(self, variables: Any) -> list[int]:
        for variable in variables:
            if id(variable) not in self.place_of:
                self.place_of[id(variable)] = len(self.variables)
                self.variables.append(variable)
        return [self.place_of[id(variable)] for variable in variables]

    def _add_row(self, name: str, constraint: Any) -> None:
        whole = self.whole
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        constant, plain = 0.0, _plain_terms(body)
        if plain is None:
            terms = self._linear(name, body)
            constant, plain = terms.constant, (terms.linear_vars, terms.linear_coefs)
        variables, coefficients = plain
        whole.row_names.append(name)
        whole.row_lower.append(-math.inf if lower is None else lower - constant)
        whole.row_upper.append(math.inf if upper is None else upper - constant)
        whole.entry_variable += self._places(variables)
        whole.entry_value += coefficients
        whole.entry_row += [len(self.rows)] * len(variables)
        self.rows.append(constraint)

    def _describe_variables(self) -> None:
        whole = self.whole
        names = {id(variable): name for name, variable in _named_parts(self.model, pyo.Var)}
        whole.variable_names = distinct([names.get(id(variable)) or variable.name for variable in self.variables])
        whole.row_names = distinct(whole.row_names)
        whole.cost = [0.0] * len(self.variables)
        for variable in self.variables:
            lower, upper = variable.bounds
            whole.lower.append(-math.inf if lower is None else lower)
            whole.upper.append(math.inf if upper is None else upper)
        if not all(variable.is_continuous() for variable in self.variables):
            warnings.warn(f"{self.model.name} has integer variables, and its linear relaxation is solved")

    def _find_owners(self, owners: Any) -> None:
        places: dict[str, int] = {}
        if callable(owners) or hasattr(owners, "ctype"):
            self.whole.owner = numbered(map(_owner_function(owners), self.variables), places)
        else:
            register = Register(owners, "variable")
            self.whole.owner = numbered(map(register.owner_of, self.whole.variable_names), places)
            register.warn_of_unmatched()
        self.whole.divisions = require_some(places)

    def _slacks(self) -> list[float]:
        """As appsi_highs gives them: the nearer limit, less the row's value."""
        values = [pyo.value(row.body) for row in self.rows]
        gaps = ([end - value for end in (row.lb, row.ub) if end is not None] for row, value in zip(self.rows, values))
        return [min(gap, key=abs, default=math.nan) for gap in gaps]

    def write_back(self, result: Result, solution: Solution) -> None:
        """Prices, reduced costs and slacks go into the suffixes `dual`, `rc` and `slack`, if the model imports those.
        Without a plan the variables keep their values."""
        known = [(variable, value) for variable, value in zip(self.variables, solution.values) if not math.isnan(value)]
        for variable, value in known:
            variable.set_value(value, skip_validation=True)
        suffixes: dict[str, Callable[[], Any]] = {
            "dual": lambda: zip(self.rows, solution.prices),
            "rc": lambda: zip(self.variables, solution.reduced_costs),
            "slack": lambda: zip(self.rows, self._slacks() if len(known) == len(self.variables) else []),
        }
        for name, entries in suffixes.items():
            suffix = self.model.component(name)
            if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
                suffix.clear()
                suffix.update((part, number) for part, number in entries() if not math.isnan(number))
