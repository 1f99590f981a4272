"""The results' plots. Each draws on the given axes, or on new ones, and returns them."""

import math
from typing import Any

Record = dict[str, Any]


def _axes(ax: Any, height: float = 3.5) -> Any:
    if ax is None:
        import matplotlib.pyplot as pyplot

        ax = pyplot.subplots(figsize=(6.5, height), constrained_layout=True)[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _series(records: list[Record], key: str) -> list[float]:
    return [math.nan if record.get(key) is None else record[key] for record in records]


def convergence(run: Record, ax: Any) -> Any:
    ax = _axes(ax)
    rounds = [each for each in run["progress"] if not each["tie_break"]]
    proved, planned = ("upper", "lower") if run["sense"] == "max" else ("lower", "upper")
    keys = {proved: "bound that the prices prove", planned: "best plan so far"}
    if sum(each["estimate"] is not None for each in rounds) > len(rounds) / 2:
        # Newton's steps and quotas prove nothing until they end.
        keys = {"estimate": "the discovery's own relative gap"}
        ax.set_yscale("log")
    elif any(each.get("worst_row") is not None for each in rounds):
        keys = {"worst_row": "miss of the worst shared row"}
        ax.set_yscale("log")
    for key, label in keys.items():
        ax.plot(range(1, len(rounds) + 1), _series(rounds, key), marker=".", label=label)
    ax.set_xlabel("round")
    ax.legend(frameon=False)
    return ax


def path_of(run: Record, latency: float = 50e-6, bandwidth: float = 125e6) -> list[Record]:
    """A round takes two latencies, and the time of its bytes on the central unit's link."""
    return [
        {
            "label": run["label"],
            "rounds": number,
            "bytes": each["bytes"],
            "seconds": 2 * latency * number + each["bytes"] / bandwidth,
            "distance": each["distance"],
            "miss": each["miss"],
        }
        for number, each in enumerate(run["progress"], 1)
        if each.get("distance") is not None and each.get("miss") is not None
    ]


def accuracy(runs: list[Record], against: str, ax: Any, **network: float) -> Any:
    floor = 1e-12  # on which an exact plan lies
    if against not in ("rounds", "bytes", "seconds"):
        raise ValueError(f'against is "rounds", "bytes" or "seconds", and not {against!r}')
    ax = _axes(ax)
    for run in runs:
        if path := path_of(run, **network):
            errors = [max(point["distance"], point["miss"], floor) for point in path]
            ax.loglog(_series(path, against), errors, drawstyle="steps-post", label=run["label"])
    ax.set_xlabel("seconds on the network" if against == "seconds" else against)
    ax.set_ylabel("distance from the optimum, or worst row")
    ax.legend(frameon=False, fontsize="small")
    return ax


def comparison(runs: list[Record], figure: str, ax: Any) -> Any:
    """A run that missed the optimum is grey, and says so: its figures are no achievement."""
    ax = _axes(ax, 1 + 0.3 * len(runs))
    labels = [run["label"] + ("" if run["status"] == "optimal" else f" ({run['status']})") for run in runs]
    colours = ["C0" if run["status"] == "optimal" else "lightgrey" for run in runs]
    ax.bar_label(ax.barh(labels, _series(runs, figure), color=colours), padding=3, fmt="%.7g")
    ax.set_ylim(len(runs) - 0.5, -0.5)
    ax.margins(x=0.15)
    ax.set_xlabel(figure.replace("_", " "))
    return ax


def simulation(runs: list[Record], figure: str, ax: Any) -> Any:
    ax = _axes(ax)
    is_share = figure in ("loss", "gap", "violation")
    for run in runs:
        values = [value * (100 if is_share else 1) for value in _series(run["periods"], figure)]
        ax.plot(_series(run["periods"], "period"), values, marker=".", label=run["label"])
    if is_share:
        ax.set_yscale("symlog", linthresh=0.01)  # they differ by powers of ten, and many are zero
    ax.set_xlabel("period")
    ax.set_ylabel(figure.replace("_", " ") + (", %" if is_share else ""))
    ax.legend(frameon=False, fontsize="small")
    return ax
