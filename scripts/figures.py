#!/usr/bin/env python3
"""Remakes every published table and picture, in place. scripts/install-packages.sh measure browser installs what
it needs. A table stands in its page between <!-- NAME --> and <!-- end -->, or in docs/figures/."""

import argparse
import io
import re
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from typing import Callable

from measuring import HIERPLAN, ROOT
from tables import cluster, large, market, methods, peers, seal, shocks, speed

# The timed ones come last, and want an idle machine.
EXPERIMENTS: dict[str, Callable[[argparse.Namespace], None]] = {
    "market": market.picture,
    "headline": methods.headline,
    "methods": methods.totals,
    "models": methods.by_model,
    "discoveries": methods.discoveries,
    "sweep": methods.sweep,
    "shocks": shocks.outcomes,
    "duels": shocks.duels,
    "firms": shocks.by_firm,
    "owners": methods.owners,
    "seal": seal.price,
    "seal-real": seal.real_firms,
    "meeting": seal.meeting,
    "scaling": cluster.scaling,
    "reality": cluster.reality,
    "speed": peers.summary,
    "large": large.models,
    "growth": speed.many_divisions,
}


def publish(name: str, text: str) -> None:
    place = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        old = page.read_text(encoding="utf-8")
        new = place.sub(lambda found: f"{found[1]}\n{text.strip()}\n\n{found[2]}", old)
        if new != old:
            page.write_text(new, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder with index.tsv, and the other sets beside it")
    parser.add_argument("names", nargs="*", help=f"only these, of {', '.join(EXPERIMENTS)}")
    parser.add_argument("--repeats", type=int, default=1, help="of each timed run; the median counts")
    parser.add_argument("--limit", type=float, default=30, help="seconds for one timed run")
    parser.set_defaults(hierplan=HIERPLAN)
    parser.add_argument("--before", help="an earlier hierplan, whose figures are printed and not published")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", ".*(integer marks|RHS)")
    for name in options.names or EXPERIMENTS:
        with redirect_stdout(io.StringIO()) as text:
            EXPERIMENTS[name](options)
        print(text.getvalue(), flush=True)
        publish(name, text.getvalue())


if __name__ == "__main__":
    main()
