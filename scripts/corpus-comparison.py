#!/usr/bin/env python3
"""Compares the methods on the corpus's core models, and prints docs/comparison.md's tables."""

from pathlib import Path
from typing import Any

from measuring import compare, make_parser, print_heading, print_row, read_corpus

Runs = dict[str, Any]
HIERARCHY, WEIGHTS, DISCLOSURE = (
    "hierarchical-ties-prices",
    "dantzig-wolfe",
    "informed-hierarchical-ties-prices",
)


def print_totals(models: list[Runs]) -> None:
    print_heading(
        "method",
        "optimal",
        "rounds",
        "messages",
        "bytes",
        "delegation bytes",
        "longest chain",
        "dictated",
        "free divisions",
        "remembered",
    )
    for label in models[0]:
        runs = [model[label] for model in models]
        traffic = [run["traffic"] for run in runs]
        print_row(
            label,
            sum(run["status"] == "optimal" for run in runs),
            sum(run["rounds"] for run in runs),
            sum(t["messages"] for t in traffic),
            sum(t["bytes"] for t in traffic),
            sum(t["phases"]["delegation"]["bytes"] for t in traffic),
            sum(t["longest_chain"] for t in traffic),
            *(sum(run[key] for run in runs) for key in ("dictated", "free_divisions", "remembered")),
        )


def print_models(models: dict[str, Runs]) -> None:
    print_heading(
        "model", "divisions", "bytes: hierarchy", "weights", "disclosure", "dictated: hierarchy", "weights"
    )
    for name, runs in models.items():
        print_row(
            name,
            len(runs[WEIGHTS]["divisions"]),
            *(runs[label]["traffic"]["bytes"] for label in (HIERARCHY, WEIGHTS, DISCLOSURE)),
            *(runs[label]["dictated"] for label in (HIERARCHY, WEIGHTS)),
        )


def print_economy(models: list[Runs]) -> None:
    """Dense: each round, 8 bytes for every price to every division, and for its cost and every use back."""
    runs = [model[WEIGHTS] for model in models]
    sent = sum(run["traffic"]["phases"]["discovery"]["bytes"] for run in runs)
    dense = sum(8 * run["rounds"] * len(run["divisions"]) * (2 * len(run["prices"]) + 1) for run in runs)
    print(f"\nDiscovery takes {sent:,} bytes, which is {sent / dense:.1%} of the {dense:,} of dense vectors.")


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("corpus", type=Path, help="the folder with index.tsv")
    options = parser.parse_args()
    models = {
        model.name: compare(options.hierplan, model.arguments())
        for model in read_corpus(options.corpus)
        if model.tier == "core"
    }
    print_totals(list(models.values()))
    print_models(models)
    print_economy(list(models.values()))


if __name__ == "__main__":
    main()
