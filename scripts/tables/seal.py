"""The price of the seal, for docs/comparison.md; and of a meeting, for docs/performance.md."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from measuring import generate, measure, print_heading, print_row, read_corpus, save_table

Run = dict[str, Any]
KEYS = ("rounds", "bytes", "dictated", "seconds")
HEADINGS = ["model", "divisions", "shared_rows", "sealed", "status", *KEYS, "discovery", "fallbacks"]


def solve(options: Namespace, arguments: list[str], limit: float) -> Run:
    command = [options.hierplan, "run", *arguments, "--ranks=1", "--json", f"--time-limit={limit}"]
    run: Run = json.loads(measure(command, 10 * limit).output)
    return {**run, **run["traffic"]}


def describe(name: str, run: Run) -> list[Any]:
    shape = [len(run["divisions"]), len(run["resources"]), int(run["sealed"])]
    return [name, *shape, run["status"], *(run[key] for key in KEYS), run["discovery"], run["fallbacks"]]


def both_ways(options: Namespace, arguments: list[str]) -> tuple[Run, Run]:
    opened, sealed = solve(options, arguments, options.limit), solve(options, [*arguments, "--sealed"], options.limit)
    if sealed["status"] == "optimal" and abs(sealed["objective"] - opened["objective"]) > 1e-6 * (
        1 + abs(opened["objective"])
    ):
        sys.exit(f"the sealed run is wrong on {arguments[0]}")
    return opened, sealed


def print_price(title: str, pairs: list[tuple[Run, Run]]) -> None:
    def total(side: int, key: str) -> str:
        amount = sum(pair[side][key] for pair in pairs)
        return f"{amount:.2g}" if key == "seconds" else f"{round(amount / 1000 if key == 'bytes' else amount):,}"

    print_row(title, *(f"{total(0, key)} → {total(1, key)}" for key in KEYS))


def price(options: Namespace) -> None:
    runs = {m.name: both_ways(options, m.arguments()) for m in read_corpus(options.corpus) if m.tier == "core"}
    solved = [pair for pair in runs.values() if pair[1]["status"] == "optimal"]
    print_heading("open → sealed", "rounds", "kB", "dictated", "seconds")
    print_price(f"{len(solved)} of {len(runs)} core models", solved)
    with tempfile.TemporaryDirectory() as folder:
        for family, count in (("pool", 10), ("pool", 100), ("pool", 1000), ("supply", 10), ("supply", 30)):
            name = f"{family}, {count:,} divisions"
            runs[name] = both_ways(options, [generate(options.hierplan, family, count, 10, Path(folder) / name)])
            print_price(name + ("" if runs[name][1]["status"] == "optimal" else " (stopped)"), [runs[name]])
    save_table("seal", HEADINGS, [describe(name, run) for name, pair in runs.items() for run in pair])


def real_firms(options: Namespace) -> None:
    """Firms that are cut by their owners. A sealed run has ten times the open one's time, and ten seconds."""
    rows, solved, count = [], [], 0
    for folder in ("grids", "owners", "frameworks"):
        for model in read_corpus(options.corpus.parent / folder):
            opened = solve(options, model.arguments(), options.limit)
            sealed = solve(options, [*model.arguments(), "--sealed"], 10 * opened["seconds"] + 10)
            count += 1
            rows += [describe(model.name, run) for run in (opened, sealed)]
            if sealed["status"] == "optimal" and not model.is_optimum(sealed["objective"]):
                sys.exit(f"the sealed run is wrong on {model.name}")
            if sealed["status"] == opened["status"] == "optimal":
                solved.append((opened, sealed))
    print_heading("open → sealed", "rounds", "kB", "dictated", "seconds")
    print_price(f"{len(solved)} of {count} real firms", solved)
    save_table("seal-real", HEADINGS, rows)


def meet(hierplan: str, firm: Path, letters: Path) -> float:
    """From the host's start until the last party has ended."""
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start = time.perf_counter()
    parties = [subprocess.Popen([hierplan, "host", firm, "--invitations", letters, "--time-limit=60"], **quiet)]
    for division in json.loads((firm / "central/central.json").read_text())["divisions"]:
        letter = letters / f"{division['name']}.invitation"
        while not letter.exists() and parties[0].poll() is None:
            time.sleep(0.002)
        parties.append(subprocess.Popen([hierplan, "join", firm / division["file"], "--invitation", letter], **quiet))
    if [party.wait() for party in parties] != [0] * len(parties):
        sys.exit("the meeting failed")
    return time.perf_counter() - start


def meeting(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        firm = generate(options.hierplan, "pool", 50, 10, Path(folder) / "firm")
        met = [meet(options.hierplan, Path(firm), Path(folder) / str(k)) for k in range(options.repeats)]
        print_heading("pool, 50 divisions, sealed", "s")
        print_row("host and join, on loopback", f"{statistics.median(met):.1f}")
        for title, more in (("MPI, a rank for each party", "--ranks=51"), ("MPI, on 3 ranks", "--ranks=3")):
            command = [options.hierplan, "run", firm, "--sealed", more]
            times = [measure(command, options.limit).seconds for _ in range(options.repeats)]
            print_row(title, f"{statistics.median(times):.1f}")
