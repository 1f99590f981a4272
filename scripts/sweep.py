#!/usr/bin/env python3
"""Compares the methods on generated firms of 4 to 1,000 divisions, and writes a CSV file and a plot."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import generate, make_parser
from plot import Panel, draw

FAMILIES = ("supply", "flow", "pool", "periods")
PLOTTED = {
    "hierarchical-ties-prices": "#1f5fa8",
    "hierarchical-ties-prices-direct": "#3aa58f",
    "dantzig-wolfe": "#d9730d",
    "goals": "#b3361c",
    "informed-hierarchical-ties-prices-direct": "#8e5bb5",
}
FIGURES = {"bytes": "bytes", "dictated": "numbers dictated", "longest_chain": "longest chain"}


def sweep(hierplan: str, counts: list[int], size: int) -> list[dict[str, str]]:
    lines: list[dict[str, str]] = []
    for family in FAMILIES:
        for count in counts:
            print(f"{family}, {count} divisions", file=sys.stderr)
            with tempfile.TemporaryDirectory() as scratch:
                firm = generate(hierplan, family, count, size, Path(scratch) / "firm")
                done = subprocess.run(
                    [hierplan, "compare", firm, "--csv", "--quiet"],
                    check=True,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            lines += (
                {"family": family, "divisions": str(count), **line}
                for line in csv.DictReader(done.stdout.splitlines())
            )
    return lines


def panel(lines: list[dict[str, str]], family: str, figure: str) -> Panel:
    return Panel(
        f"{family}: {FIGURES[figure]}",
        {
            label: [
                (int(line["divisions"]), int(line[figure]))
                for line in lines
                if (line["family"], line["label"]) == (family, label)
            ]
            for label in PLOTTED
        },
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--divisions", type=int, nargs="+", default=[4, 10, 30, 100, 300, 1000])
    parser.add_argument("--size", type=int, default=10)
    parser.add_argument(
        "--out", type=Path, default=Path("sweep.csv"), help="the plot goes beside it, as .svg"
    )
    options = parser.parse_args()
    lines = sweep(options.hierplan, options.divisions, options.size)
    with open(options.out, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(lines[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(lines)
    panels = [[panel(lines, family, figure) for family in FAMILIES] for figure in FIGURES]
    options.out.with_suffix(".svg").write_text(draw(panels, PLOTTED, "divisions"), encoding="utf-8")


if __name__ == "__main__":
    main()
