"""What it costs to hand a modelling tool's model over and to write the answer back, beside building it."""

import time
from argparse import Namespace
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Callable

from measuring import print_heading, print_row

REGIONS, HOURS = 10, 10000


def with_linopy() -> Any:
    model, regions, hours = import_module("linopy").Model(), range(REGIONS), range(HOURS)
    index = import_module("pandas").Index
    coords = [index(regions, name="region"), index(hours, name="hour")]
    made, bought = (model.add_variables(0, coords=coords, name=name) for name in ("made", "bought"))
    model.add_constraints(made + bought >= 1, name="demand")
    model.add_objective((made + 2 * bought).sum())
    return model, "region"


def with_pyomo() -> Any:
    pyo = import_module("pyomo.environ")

    def fill(block: Any, _: int) -> None:
        block.made, block.bought = (pyo.Var(range(HOURS), bounds=(0, None)) for _ in range(2))
        block.demand = pyo.Constraint(range(HOURS), rule=lambda b, t: b.made[t] + b.bought[t] >= 1)

    model = pyo.ConcreteModel()
    model.region = pyo.Block(range(REGIONS), rule=fill)
    model.cost = pyo.Objective(expr=sum(b.made[t] + 2 * b.bought[t] for b in model.region.values() for t in b.made))
    return model, model.region


def with_pypsa() -> Any:
    """Each generator has two rows an hour, and each bus one. PyPSA builds its model within the hand-over."""
    network = import_module("pypsa").Network()
    network.set_snapshots(range(HOURS // 3 + 1))
    for region in range(REGIONS):
        network.add("Bus", f"bus{region}", country=f"country{region}")
        network.add("Load", f"load{region}", bus=f"bus{region}", p_set=1)
        network.add("Generator", f"plant{region}", bus=f"bus{region}", p_nom=2, marginal_cost=1)
    return network, "country"


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def measure_tool(tool: str, build: Callable[[], Any]) -> None:
    adapters, whole = import_module("hierplan.adapters"), import_module("hierplan.whole")
    library, results = import_module("hierplan.library"), import_module("hierplan.results")
    build()  # the first time has the imports
    building, (model, owners) = timed(build)
    adapting, adapter = timed(lambda: adapters.adapt(model, owners, {}))
    if tool == "pypsa":  # what remains is the hand-over of the model that PyPSA has built
        own, _ = timed(lambda: build()[0].optimize.create_model(include_objective_constant=True))
        building, adapting = own, max(adapting - (own - building), 0)
    passing, handle = timed(adapter.whole.build)
    library.call("firm_free", handle)
    rows, variables = len(adapter.whole.row_names), len(adapter.whole.variable_names)
    answer = whole.Solution([1.0] * variables, [0.0] * variables, [1.0] * rows)
    writing, _ = timed(lambda: adapter.write_back(results.Result({"status": "optimal", "objective": 0.0}), answer))
    spent = adapting + passing + writing
    print_row(tool, rows, *(f"{s:.2f}" for s in (building, adapting + passing, writing, spent / building)))


def timing(_: Namespace) -> None:
    """The solve is left out, and a made-up answer is written back."""
    print_heading("tool", "rows", "building s", "handing over s", "writing back s", "both, × building")
    for tool, build in (("linopy", with_linopy), ("pyomo", with_pyomo), ("pypsa", with_pypsa)):
        if find_spec(tool):
            measure_tool(tool, build)
