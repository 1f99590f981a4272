#!/usr/bin/env python3
"""Adds up hierplan compare over the corpus's core models, for docs/comparison.md."""

import csv
import statistics
from pathlib import Path

from measuring import make_parser, output_of, print_heading, print_row, read_corpus

SUMMED = {
    "rounds": "rounds",
    "bytes": "bytes",
    "longest chain": "longest_chain",
    "undictated": "undictated_divisions",
    "dictated": "dictated",
    "roles": "roles",
    "tie prices": "tie_prices",
}
LISTED = ("hierarchical-ties-prices", "dantzig-wolfe", "informed-goals")


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("corpus", type=Path, help="the folder with index.tsv")
    options = parser.parse_args()
    models = [model for model in read_corpus(options.corpus) if model.tier == "core"]
    runs: dict[str, list[dict[str, str]]] = {}
    paths = [str(model.path) for model in models]
    for line in csv.DictReader(output_of(options.hierplan, "compare", *paths, "--csv").splitlines()):
        runs.setdefault(line["label"], []).append(line)
    print_heading("method", "optimal", *SUMMED, "median bytes", "median dictated")
    for label, lines in runs.items():
        sums = [sum(int(line[key]) for line in lines) for key in SUMMED.values()]
        medians = [
            f"{statistics.median(int(line[key]) for line in lines):,g}" for key in ("bytes", "dictated")
        ]
        print_row(label, sum(line["status"] == "optimal" for line in lines), *sums, *medians)
    print_heading(
        "model",
        "divisions",
        "bytes: hierarchy",
        "weights",
        "disclosure",
        "dictated: hierarchy",
        "at least",
        "weights",
    )
    for model, hierarchy, weights, disclosure in zip(models, *(runs[label] for label in LISTED)):
        cells = [weights["divisions"], hierarchy["bytes"], weights["bytes"], disclosure["bytes"]]
        cells += [hierarchy["dictated"], hierarchy["fewest_goals"], weights["dictated"]]
        print_row(model.name, *map(int, cells))


if __name__ == "__main__":
    main()
