"""The methods and the discoveries side by side, for docs/comparison.md."""

import csv
import statistics
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import hierplan
from measuring import (
    HIERPLAN,
    CorpusModel,
    output_of,
    print_heading,
    print_row,
    read_corpus,
    save_picture,
    save_table,
)

HIERARCHY = "hierarchical-ties-prices"
SUMMED = {
    "rounds": "rounds",
    "bytes": "bytes",
    "longest chain": "longest_chain",
    "undictated": "undictated_divisions",
    "dictated": "dictated",
    "roles": "roles",
    "tie prices": "tie_prices",
    "fall-backs": "fallbacks",
}
SHAPES = "ship12l ken-07 TEST0055 gap8_4 sierra sc205 scfxm3 scagr25 sslp_15_45_15 trade-4-24 assets-48".split()
SHOWN = (
    *(HIERARCHY + variant for variant in ("", "-tree", "-masked")),
    *("hierarchical-ties-ignore", "dantzig-wolfe", "goals", "prices", "informed-goals"),
)
PLOTTED = (HIERARCHY, f"{HIERARCHY}-direct", f"{HIERARCHY}-tree", "dantzig-wolfe", "goals", f"informed-{HIERARCHY}")


@cache
def core_runs(corpus: Path) -> dict[str, dict[str, dict[str, Any]]]:
    """By label and model."""
    models = [model for model in read_corpus(corpus) if model.tier == "core"]
    runs: dict[str, dict[str, dict[str, Any]]] = {}
    with ThreadPoolExecutor(2) as pool:
        for model, comparison in zip(models, pool.map(lambda m: hierplan.compare(m.path, dec=m.dec), models)):
            for run in comparison.runs:
                assert run.status != "optimal" or model.is_optimum(run.objective), model.name
                runs.setdefault(run.label, {})[model.name] = {**run.data, **run.data["traffic"]}
    return runs


def column(options: Namespace, label: str, key: str) -> list[int]:
    return [run[key] for run in core_runs(options.corpus)[label].values()]


def median(options: Namespace, label: str, key: str) -> str:
    return f"{statistics.median(column(options, label, key)):,g}"


def headline(options: Namespace) -> None:
    print_heading("", "numbers dictated", "median", "bytes", "median", "rounds")
    for title, label in (
        ("the hierarchy", HIERARCHY),
        ("with the paper's own rule for who takes a remainder", f"{HIERARCHY}-settled-paper"),
        ("without the second search, which breaks ties", "hierarchical-ties-goals"),
        ("Dantzig-Wolfe", "dantzig-wolfe"),
    ):
        dictated, size, rounds = (sum(column(options, label, key)) for key in ("dictated", "bytes", "rounds"))
        print_row(title, dictated, median(options, label, "dictated"), size, median(options, label, "bytes"), rounds)


def totals(options: Namespace) -> None:
    print_heading("method", "optimal", *SUMMED)
    for label in SHOWN:
        optimal = sum(run["status"] == "optimal" for run in core_runs(options.corpus)[label].values())
        print_row(label, optimal, *(sum(column(options, label, key)) for key in SUMMED.values()))


def by_model(options: Namespace) -> None:
    runs = core_runs(options.corpus)
    keys = ("status", *SUMMED.values(), "fewest_goals")
    rows = [[name, label, *(run[key] for key in keys)] for label, own in runs.items() for name, run in own.items()]
    save_table("methods", ["model", "method", *keys], rows)


def discover(model: CorpusModel, discovery: str) -> list[object]:
    run = hierplan.solve(model.path, dec=model.dec, method="goals", discovery=discovery, max_rounds=500)
    assert run.status != "optimal" or model.is_optimum(run.objective), model.name
    data = run.data
    shape = (len(data["divisions"]), len(data["resources"]))
    return [model.name, *shape, discovery, run.status, data["rounds"], data["traffic"]["bytes"], data["fallbacks"]]


def discoveries(options: Namespace) -> None:
    kinds = ("dantzig-wolfe", "balas", "newton", "quotas", "admm")
    known = {m.name: m for folder in (options.corpus, options.corpus.parent / "owners") for m in read_corpus(folder)}
    with ThreadPoolExecutor(2) as pool:
        rows = list(pool.map(lambda pair: discover(known[pair[0]], pair[1]), product(SHAPES, kinds)))
    heading = ["model", "divisions", "shared_rows", "discovery", "status", "rounds", "bytes", "fallbacks"]
    save_table("discoveries", heading, rows)


def owners(options: Namespace) -> None:
    """Its runs are timed, so they take turns."""
    rows = []
    for model in read_corpus(options.corpus.parent / "owners"):
        if model.name not in ("trade-4-24", "trade-6-72", "assets-48", "sslp_15_45_15"):
            continue
        for run in (run.data for run in hierplan.compare(model.path, dec=model.dec, method="goals").runs):
            outcome = "stopped" if run["stopped"] else run["status"]
            figures = (run["rounds"], run["traffic"]["bytes"], round(run["seconds"], 1))
            rows.append([model.name, len(run["resources"]), run["label"], run["discovery"], outcome, *figures])
    save_table("owners", ["model", "shared_rows", "method", "discovery", "outcome", "rounds", "bytes", "seconds"], rows)


def sweep(_: Namespace) -> None:
    import matplotlib.pyplot as pyplot

    families = ("supply", "flow", "pool", "periods")
    figures = {"bytes": "bytes", "dictated": "numbers dictated", "longest_chain": "longest chain"}
    picture, axes = pyplot.subplots(len(figures), len(families), figsize=(11, 8), sharex=True, sharey="row")
    for f, family in enumerate(families):
        table = output_of(HIERPLAN, "compare", family, "--sizes", "4,10,30,100,300", "--ties", "prices", "--csv")
        lines = list(csv.DictReader(table.splitlines()))
        for (key, title), ax in zip(figures.items(), axes[:, f]):
            for label in PLOTTED:
                points = [(int(line["divisions"]), int(line[key])) for line in lines if line["label"] == label]
                ax.plot(*zip(*points), marker=".", label=label)
            ax.set(title=f"{family}: {title}", xscale="log", yscale="symlog" if key == "dictated" else "log")
        axes[-1, f].set_xlabel("divisions")
    save_picture(picture, axes[0, 0], "sweep.svg")
    print("![Bytes, numbers dictated and the longest chain, against the count of divisions](sweep.svg)")
