#!/usr/bin/env python3
"""Times hierplan beside glpsol and clp, checks its verdicts, and prints the tables of docs/performance.md.
scripts/install-packages.sh measure installs what it needs."""

import argparse
from pathlib import Path

from measuring import HIERPLAN
from tables import speed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hierplan", default=HIERPLAN, help="the program to measure")
    parser.add_argument("--corpus", type=Path, help="the folder with index.tsv, and field/ and owners/ beside it")
    parser.add_argument("--repeats", type=int, default=5, help="of each timed run; the median counts")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one timed run")
    options = parser.parse_args()
    if options.corpus:
        speed.beside_others(options)
        speed.month_of_trade(options)
    speed.many_divisions(options)


if __name__ == "__main__":
    main()
