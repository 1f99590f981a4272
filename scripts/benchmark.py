#!/usr/bin/env python3
"""Times hierplan beside glpsol, clp and HiGHS, and checks its verdicts. HiGHS is a peer if `highs` is on the PATH.
scripts/install-packages.sh measure installs what it needs."""

import argparse
from pathlib import Path

from measuring import HIERPLAN
from tables import handover, large, peers, seal, speed

PARTS = {
    "peers": peers.by_model,
    "trade": peers.trade,
    "large": large.models,
    "default": large.default,
    "growth": speed.many_divisions,
    "sealed": seal.real_firms,
    "meeting": seal.meeting,
    "handover": handover.timing,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"only these, of {', '.join(PARTS)}")
    parser.add_argument("--hierplan", default=HIERPLAN, help="the program to measure")
    parser.add_argument("--before", help="an earlier hierplan, to measure beside it")
    parser.add_argument("--corpus", type=Path, help="the folder with index.tsv, and the other sets beside it")
    parser.add_argument("--repeats", type=int, default=5, help="of each timed run; the median counts")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one timed run")
    options = parser.parse_args()
    for name in options.parts or PARTS:
        if options.corpus or name not in ("peers", "trade", "large", "sealed"):
            PARTS[name](options)


if __name__ == "__main__":
    main()
