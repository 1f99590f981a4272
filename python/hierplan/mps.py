"""A whole PuLP problem as an MPS file, for hierplan to cut. PuLP's own writer would drop digits."""

from pathlib import Path

from .firm import CONSTANT, Problem, bounds_of, constant_of, costs_of, variables_of

OBJECTIVE = "_objective"


def write_mps(problem: Problem, path: Path) -> None:
    costs = costs_of(problem)
    bounds = {variable.name: bounds_of(variable) for variable in variables_of(problem)}
    if constant_of(problem) != 0:
        costs[CONSTANT] = constant_of(problem)
        bounds[CONSTANT] = (1, 1)
    columns = {name: [(OBJECTIVE, costs.get(name, 0.0))] for name in bounds}
    for row, constraint in problem.constraints.items():
        for variable, coefficient in constraint.items():
            columns[variable.name].append((row, float(coefficient)))
    lines = ["NAME", "OBJSENSE", " MAX" if problem.sense < 0 else " MIN", "ROWS", f" N {OBJECTIVE}"]
    lines += [f" {'LEG'[constraint.sense + 1]} {row}" for row, constraint in problem.constraints.items()]
    lines.append("COLUMNS")
    lines += [f" {name} {row} {value!r}" for name, column in columns.items() for row, value in column]
    lines.append("RHS")
    lines += [f" rhs {row} {-float(constraint.constant)!r}" for row, constraint in problem.constraints.items()]
    lines.append("BOUNDS")
    for name, (lower, upper) in bounds.items():
        lines.append(f" LO bound {name} {max(lower, -1e30)!r}")
        lines.append(f" UP bound {name} {min(upper, 1e30)!r}")
    path.write_text("\n".join([*lines, "ENDATA\n"]), encoding="utf-8")
