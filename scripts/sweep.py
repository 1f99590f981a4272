#!/usr/bin/env python3
"""Plots hierplan compare on generated firms of 4 to 300 divisions, as SVG on standard output."""

import csv

from measuring import make_parser, output_of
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


def panel(lines: list[dict[str, str]], family: str, figure: str) -> Panel:
    curves = {
        label: [(int(line["divisions"]), int(line[figure])) for line in lines if line["label"] == label]
        for label in PLOTTED
    }
    return Panel(f"{family}: {FIGURES[figure]}", curves)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--sizes", default="4,10,30,100,300")
    options = parser.parse_args()
    tables = {
        family: output_of(options.hierplan, "compare", family, "--sizes", options.sizes, "--csv").splitlines()
        for family in FAMILIES
    }
    panels = [
        [panel(list(csv.DictReader(tables[family])), family, figure) for family in FAMILIES]
        for figure in FIGURES
    ]
    print(draw(panels, PLOTTED, "divisions"), end="")


if __name__ == "__main__":
    main()
