#!/usr/bin/env python3
"""Simulates the core models and the four families under shocks, for docs/simulation.md."""

import json
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from measuring import generate, make_parser, output_of, print_heading, print_row, read_corpus

SHOCKS = ("0.1%", "1%", "10%")
METHODS = ("hierarchical", "dantzig-wolfe", "goals", "prices")
PERIODS = 5
Runs = dict[str, list[Any]]  # the four methods' runs, by rule for replanning


def simulate(hierplan: str, model: list[str], shock: str) -> Runs:
    command = ["simulate", *model, f"--shock={shock}", f"--periods={PERIODS}", "--ranks=1", "--json"]
    return {
        rule: json.loads(output_of(hierplan, *command, "--replan", rule))["runs"]
        for rule in ("never", "miss")
    }


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):,g}%"


def print_group(name: str, shock: str, results: list[Runs]) -> None:
    """A firm that the shocks leave without any plan has nothing to tell."""
    results = [runs for runs in results if runs["never"][0]["summary"]["mean_loss"] is not None]
    periods = sum(period["optimum"] is not None for runs in results for period in runs["never"][0]["periods"])
    for m, method in enumerate(METHODS):
        never, miss = ([runs[rule][m]["summary"] for runs in results] for rule in ("never", "miss"))
        costs = [[run["summary"]["bytes"] for run in runs["miss"][:3]] for runs in results]
        print_row(
            f"{name}, {shock} ({len(results)} firms, {periods} periods)" if m == 0 else "",
            method,
            sum(summary["optimal"] for summary in never),
            sum(summary["feasible"] for summary in never),
            percent(statistics.median(summary["mean_loss"] for summary in never)),
            *(
                ["-"] * 3  # replanning does not make prices alone coherent
                if method == "prices"
                else [
                    sum(summary["replans"] for summary in miss),
                    round(statistics.median(summary["bytes"] for summary in miss)),
                    sum(each[m] == min(each) for each in costs),
                ]
            ),
        )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("corpus", type=Path, help="the folder with index.tsv")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        groups = {
            "core": [model.arguments() for model in read_corpus(options.corpus) if model.tier == "core"],
            "families": [
                [generate(options.hierplan, family, count, 10, Path(scratch) / f"{family}{count}")]
                for family in ("supply", "flow", "pool", "periods")
                for count in (4, 10, 30)
            ],
        }
        print_heading(
            "models, shock",
            "method",
            "optimal",
            "feasible",
            "loss",
            "replans",
            "bytes a period",
            "cheapest on",
        )
        for name, models in groups.items():
            for shock in SHOCKS:
                print_group(
                    name,
                    shock,
                    list(pool.map(lambda model: simulate(options.hierplan, model, shock), models)),
                )


if __name__ == "__main__":
    main()
