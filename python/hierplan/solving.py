"""solve, compare, simulate and save. They share these arguments, and any other is an option of the program.

model: a path, a Firm, a PyPSA network, or a model of linopy, Pyomo or PuLP.
borders, limits: for a dictionary of PyPSA networks, by owner: the buses and the limits that they share.
owners: who owns which variables. docs/python.md has the forms for each tool.
divisions: how many to find; or, for a PuLP problem, each row's owner by its name (None if shared).
tool_options: for a PyPSA network, the arguments of its optimize(), and `prepared`.
progress: True to show it; or a function of the round and the two bounds, which returns True to stop.
comm: an mpi4py communicator, all of whose ranks call this together.
"""

import os
from typing import Any

from .handover import Handover, PathName
from .results import Comparison, Result, Simulation
from .task import Progress


def solve(model: Any, *, owners: Any = None, progress: Progress = False, comm: Any = None, **options: Any) -> Result:
    """Plans by one method, and writes the plan and its prices into the modelling tool's own objects."""
    handover = Handover(model, owners, options)
    return handover.result(handover.perform(handover.task("solve", progress), comm))


def compare(
    model: Any, *, owners: Any = None, progress: Progress = False, comm: Any = None, **options: Any
) -> Comparison:
    """Runs every method that the options leave."""
    handover = Handover(model, owners, options)
    return Comparison(handover.perform(handover.task("compare", progress), comm))


def simulate(
    model: Any, *, owners: Any = None, progress: Progress = False, comm: Any = None, **options: Any
) -> Simulation:
    """Plans once, and lives through changing periods."""
    handover = Handover(model, owners, options)
    return Simulation(handover.perform(handover.task("simulate", progress), comm))


def save(model: Any, folder: PathName, *, owners: Any = None, **options: Any) -> None:
    """Writes a firm folder, which the program can run with a rank for each party."""
    handover = Handover(model, owners, options)
    handover.perform(handover.task("save", False), None, os.fsdecode(folder))
