"""hierplan beside glpsol, clp and HiGHS, for docs/performance.md. Its verdicts are checked."""

import gzip
import json
import math
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

from measuring import CorpusModel, Measurement, measure_together, print_heading, print_row, read_corpus, save_table

PEERS = ["glpsol", "clp", *(["highs"] if shutil.which("highs") else [])]
SYNTHETIC = ("flow-100-12", "pool-100-400", "pool-1000-60", "supply-100-100", "scenarios", "chain", "mesh")
HEADING = ["set", "model", "divisions", "discovery", "fallbacks", "megabytes", "hierplan_s", *(f"{p}_s" for p in PEERS)]


@dataclass(frozen=True)
class Race:
    name: str
    times: dict[str, Measurement]
    result: dict[str, Any]  # hierplan's, or empty if it did not finish

    def ratio(self, peer: str) -> float:
        """A peer that did not finish counts with the time at which it was stopped."""
        return self.times["hierplan"].seconds / self.times[peer].seconds

    def keeps_up(self) -> bool:
        return bool(self.result) and self.times["hierplan"].seconds <= 3 * self.times["glpsol"].seconds + 2

    def cells(self) -> list[object]:
        own = (len(self.result.get("divisions", [])), self.result.get("discovery"), self.result.get("fallbacks"))
        seconds = (seconds_of(self.times[name]) for name in ("hierplan", *PEERS))
        return [self.name, *own, round(self.times["hierplan"].megabytes), *seconds]


def seconds_of(sample: Measurement) -> str:
    return f"{sample.seconds:.2f}" if sample.finished else f"over {sample.seconds:.0f}"


def peer_commands(path: Path, scratch: Path) -> dict[str, list[str]]:
    """They get the model unpacked, and those that cannot read MathProg get it as LP."""
    plain = scratch / (path.stem if path.suffix == ".gz" else f"{path.stem}.lp")
    glpsol = ["glpsol", "--lp" if plain.suffix == ".lp" else "--freemps", str(plain), "--nomip"]
    if path.suffix in (".gz", ".lp"):
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
    else:
        glpsol = ["glpsol", "--math", str(path), "--nomip"]
        subprocess.run([*glpsol, "--check", "--wlp", str(plain)], check=True, stdout=subprocess.DEVNULL)
    (scratch / "highs.txt").write_text("solve_relaxation = true\nlog_file = /dev/null\n")
    commands = {
        "glpsol": glpsol,
        "clp": ["clp", str(plain), "-solve"],
        "highs": ["highs", "--options_file", str(scratch / "highs.txt"), str(plain)],
    }
    return {peer: commands[peer] for peer in PEERS}


def race(options: Namespace, model: CorpusModel, arguments: list[str]) -> Race:
    with tempfile.TemporaryDirectory() as folder:
        commands = {"hierplan": [options.hierplan, "run", *arguments, "--json"]}
        if options.before:
            commands["before"] = [options.before, "run", *arguments, "--json"]
        times = measure_together(commands | peer_commands(model.path, Path(folder)), options.repeats, options.limit)
    own = times["hierplan"]
    result = json.loads(own.output) if own.finished and own.output else {}
    verdict = "optimal" if model.optimum is not None else "infeasible"
    if result and not (result["status"] == verdict and model.is_optimum(result["objective"])):
        sys.exit(f"hierplan is wrong on {model.name}: {result['message']}")
    if options.before:
        print(f"{model.name}: {seconds_of(own)} s, and before {seconds_of(times['before'])} s", file=sys.stderr)
    return Race(model.name, times, result)


def races(options: Namespace) -> Iterator[tuple[str, list[Race]]]:
    beside = options.corpus.parent
    field, corpus = read_corpus(beside / "field"), read_corpus(options.corpus)
    sets = {
        "real, without blocks": [model for model in field if model.name not in SYNTHETIC],
        "real, with blocks": [model for model in corpus if model.name in ("ken-11", "pds-06")],
        "power systems": read_corpus(beside / "grids"),
        "cut by their owners": read_corpus(beside / "owners"),
        "from other frameworks": read_corpus(beside / "frameworks"),
        "synthetic": [model for model in field + corpus if model.name in SYNTHETIC],
    }
    for title, models in sets.items():
        yield title, [race(options, m, m.arguments() if m.variables or m.dec.exists() else [str(m.path)])
                      for m in models]
    minimax = CorpusModel("minimax", "", beside / "faults/minimax.lp.gz", Path(), 301.134492)
    yield "a dense column", [race(options, minimax, [str(minimax.path), "--pattern", "^(a|b)_"])]


def by_model(options: Namespace) -> None:
    print_heading(*HEADING, "× glpsol")
    for title, own in races(options):
        for each in own:
            print_row(title, *each.cells(), f"{each.ratio('glpsol'):.2f}")


def summary(options: Namespace) -> None:
    rows = []
    print_heading("models", "count", "within 3 × glpsol + 2 s", "fell back", *(f"median × {peer}" for peer in PEERS))
    for title, own in races(options):
        rows += [[title, *each.cells()] for each in own]
        fell_back = sum(each.result.get("fallbacks", 0) > 0 for each in own)
        medians = (f"{statistics.median(each.ratio(peer) for each in own):.2g}" for peer in PEERS)
        print_row(title, len(own), sum(each.keeps_up() for each in own), fell_back, *medians)
    save_table("speed", HEADING, rows)


def note_change(hours: int, times: dict[str, Measurement]) -> None:
    now, before = (json.loads(times[name].output) for name in ("hierplan", "before"))
    ratios = {
        "time": times["hierplan"].seconds / times["before"].seconds,
        "bytes": now["traffic"]["bytes"] / before["traffic"]["bytes"],
        "goals": now["dictated"] / before["dictated"],
    }
    texts = (f"{name} {ratio:.2f}" for name, ratio in ratios.items())
    print(f"{hours} hours, against before:", *texts, file=sys.stderr)


def trade(options: Namespace) -> None:
    """Ten regions, from the generator that lies with the owners' models. Each run takes up to minutes."""
    print_heading("hours", "shared rows", "MB sent", "peak MB", "hierplan s", *(f"{peer} s" for peer in PEERS))
    for hours in (336, 720):
        with tempfile.TemporaryDirectory() as folder:
            generator, model = options.corpus.parent / "owners/trade.py", Path(folder) / "trade.lp"
            subprocess.run([sys.executable, generator, "10", str(hours), "1", f"{folder}/trade"], check=True)
            run = ["run", str(model), "--dec", f"{folder}/trade.dec", "--json"]
            programs = {"hierplan": options.hierplan, "before": options.before}
            times = measure_together({name: [p, *run] for name, p in programs.items() if p}, 1, 30 * options.limit)
            times |= measure_together(peer_commands(model, Path(folder)), 1, 3 * options.limit)
        result = json.loads(times["hierplan"].output)
        optimum = float(re.findall(r"Optimal objective (\S+)", times["clp"].output)[-1])
        if not math.isclose(result["objective"], optimum, rel_tol=1e-6):
            sys.exit(f"hierplan is wrong on {hours} hours of trade")
        sizes = (len(result["resources"]), round(result["traffic"]["bytes"] / 1e6), round(times["hierplan"].megabytes))
        print_row(hours, *sizes, *(seconds_of(times[name]) for name in ("hierplan", *PEERS)))
        if options.before:
            note_change(hours, times)
