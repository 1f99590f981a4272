"""Twenty periods of 1% shocks without replanning, for docs/simulation.md."""

import statistics
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, Optional

import hierplan
from measuring import CorpusModel, print_heading, print_row, read_corpus, save_table

KINDS = ("limits", "costs", "resources")
SMALLER_OWNERS = ("trade-4-24", "assets-48")
NAMES = {
    "hierarchical-ties-prices": "hierarchy",
    "hierarchical-ties-prices-lap": "hierarchy with the lap",
    "dantzig-wolfe": "weights",
    "goals": "goals",
    "goals-lap": "goals with the lap",
}
Periods = list[dict[str, Any]]
Firm = dict[str, Periods]  # by method: the periods in which the firm has an optimum


def simulate(model: CorpusModel, kind: str) -> Firm:
    methods = ["hierarchical", "dantzig-wolfe", "goals"]
    runs = hierplan.simulate(
        model.path, dec=model.dec, method=methods, repair="lap", shock=0.01, shock_on=kind, periods=20, replan="never"
    ).runs
    return {
        NAMES[run.label]: [period for period in run.data["periods"] if period["optimum"] is not None]
        for run in runs
        if run.status == "optimal"
    }


@cache
def experiment(corpus: Path, kind: str) -> dict[str, Firm]:
    models = [model for model in read_corpus(corpus) if model.tier == "core"]
    models += [model for model in read_corpus(corpus.parent / "owners") if model.name in SMALLER_OWNERS]
    with ThreadPoolExecutor(2) as pool:
        return dict(zip((model.name for model in models), pool.map(simulate, models, [kind] * len(models))))


def tells_something(firm: Firm) -> bool:
    """It does not if no period has an optimum, or if every method is optimal in all of them."""
    return any(period["status"] != "optimal" for periods in firm.values() for period in periods)


def telling(options: Namespace, kind: str) -> dict[str, Firm]:
    return {name: firm for name, firm in experiment(options.corpus, kind).items() if tells_something(firm)}


def mean(periods: Periods, key: str) -> Optional[float]:
    values = [period[key] for period in periods if period[key] is not None and period["optimum"] != 0]
    return statistics.mean(values) if values else None


def loss(periods: Periods, penalty: float) -> Optional[float]:
    """The loss is linear in the penalty. The gap is its value at 0, and the runs give that at 10."""
    gap, at_ten = mean(periods, "gap"), mean(periods, "loss")
    return None if gap is None or at_ten is None else max(gap + (at_ten - gap) * penalty / 10, 0)


def percent(share: Optional[float]) -> str:
    if share is None:
        return "-"
    rounded = round(float(f"{100 * share:.2g}"), 5) + 0.0  # the sum turns -0 into 0
    return f"{rounded:,.5f}".rstrip("0").rstrip(".") + "%"


def median(values: list[Optional[float]]) -> str:
    return percent(statistics.median(value for value in values if value is not None))


def outcomes(options: Namespace) -> None:
    print_heading("shocks on", "method", "periods", "optimal", "broken", "violation", "loss at 1", "at 10")
    for kind in KINDS:
        firms = telling(options, kind).values()
        for m, method in enumerate(NAMES.values()):
            own = [firm[method] for firm in firms if method in firm]
            statuses = [period["status"] for periods in own for period in periods]
            print_row(
                f"{kind} ({len(firms)} firms)" if m == 0 else "",
                method,
                len(statuses),
                statuses.count("optimal"),
                statuses.count("incoherent"),
                median([mean(periods, "violation") for periods in own]),
                *(median([loss(periods, penalty) for periods in own]) for penalty in (1, 10)),
            )


def score(firms: list[Firm], method: str, rival: str, penalty: float) -> str:
    """Losses within a twentieth of each other, or both below a millionth, are a tie."""
    counts = [0, 0, 0]
    for firm in firms:
        own, other = (loss(firm.get(name, []), penalty) for name in (method, rival))
        if own is not None and other is not None:
            tied = abs(own - other) <= max(0.05 * max(own, other), 1e-6)
            counts[1 if tied else 0 if own < other else 2] += 1
    return "/".join(map(str, counts))


def duels(options: Namespace) -> None:
    print_heading("shocks on", "wins/ties/losses of", "penalty 1", "penalty 10")
    pairs = (("hierarchy", "weights"), ("hierarchy", "goals"), ("hierarchy with the lap", "goals with the lap"))
    for kind in KINDS:
        firms = list(telling(options, kind).values())
        for p, (method, rival) in enumerate(pairs):
            scores = (score(firms, method, rival, penalty) for penalty in (1, 10))
            print_row(kind if p == 0 else "", f"{method}, against {rival}", *scores)


def by_firm(options: Namespace) -> None:
    rows = []
    for kind in KINDS:
        for name, firm in experiment(options.corpus, kind).items():
            for method, periods in firm.items():
                broken = sum(period["status"] == "incoherent" for period in periods)
                figures = (len(periods), broken, percent(loss(periods, 1)))
                rows.append([kind, name, int(tells_something(firm)), method, *figures])
    save_table("shocks", ["shocks_on", "firm", "counted", "method", "periods", "broken", "loss_at_1"], rows)
