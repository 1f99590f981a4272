"""The large models beside HiGHS's barrier, and the default beside each discovery, for docs/performance.md."""

import gzip
import json
import shutil
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from measuring import CorpusModel, Measurement, generate, measure_together, output_of
from measuring import print_heading, print_row, read_corpus

GAP = 1e-4
LONGEST = 1200  # seconds
FIRMS = (("supply", 150, 12), ("flow", 25, 70), ("pool", 300, 25), ("periods", 70, 15), ("trade", 3, 9),
         ("trade", 7, 55), ("sectors", 5, 7), ("sectors", 17, 23))


def checked(model: CorpusModel, sample: Measurement, gap: float) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(sample.output) if sample.finished else {}
    objective, optimum = result.get("objective"), model.optimum
    if objective is None or optimum is None or abs(objective - optimum) > gap * abs(optimum):
        sys.exit(f"hierplan has missed the optimum of {model.name}: {result.get('message')}")
    return result


def traced(options: Namespace, arguments: list[str], folder: Path) -> tuple[float, int]:
    """The predicted seconds with a host for each party, and the pivots of all divisions."""
    output_of(options.hierplan, "run", *arguments, "--trace", f"--out={folder}")
    prediction = json.loads(output_of(options.hierplan, "predict", str(folder), "--json"))
    counts = (json.loads((folder / division["name"] / "inputs.json").read_text())["pivots"]
              for division in json.loads((folder / "result.json").read_text())["divisions"])
    return prediction["runs"][0]["predictions"][0]["seconds"], sum(sum(count.values()) for count in counts)


def race(options: Namespace, model: CorpusModel, scratch: Path) -> None:
    arguments = [str(model.path), "--dec", f"{model.dec}.gz"]
    plain, settings = scratch / model.path.stem, scratch / "highs.txt"
    plain.write_bytes(gzip.decompress(model.path.read_bytes()))
    settings.write_text("threads = 1\nlog_file = /dev/null\n")
    run = [options.hierplan, "run", *arguments, "--json"]
    commands = {"exact": run, "near": [*run, "--gap", str(GAP)],
                "highs": ["highs", "--solver", "ipm", "--options_file", str(settings), str(plain)]}
    exact, near, highs = measure_together(commands, options.repeats, LONGEST).values()
    result = checked(model, exact, 1e-7)
    checked(model, near, GAP)
    predicted, pivots = traced(options, arguments, scratch / "run")
    print_row(model.name, len(result["resources"]), f"{exact.seconds:.1f}", f"{highs.seconds:.1f}",
              f"{exact.seconds / highs.seconds:.2f}", f"{near.seconds / exact.seconds:.2f}", f"{predicted:.1f}",
              round(exact.megabytes), round(highs.megabytes), pivots, result["fallbacks"])


def models(options: Namespace) -> None:
    if not shutil.which("highs"):
        sys.exit("the large models need highs on the PATH")
    print_heading("model", "shared rows", "s", "HiGHS s", "× HiGHS", "with `--gap`, ×", "a host each, s",
                  "MB", "HiGHS MB", "pivots", "fall-backs")
    for model in read_corpus(options.corpus.parent / "large"):
        with tempfile.TemporaryDirectory() as scratch:
            race(options, model, Path(scratch))


def default(options: Namespace) -> None:
    """On sizes that the rule was not fitted to. A discovery that gives up counts as never ending."""
    print_heading("firm", "auto s", "dantzig-wolfe s", "newton s", "within 1.5 × the better + 2 s")
    for family, divisions, size in FIRMS:
        with tempfile.TemporaryDirectory() as scratch:
            firm = generate(options.hierplan, family, divisions, size, Path(scratch) / "firm")
            commands = {name: [options.hierplan, "run", firm, "--json", "--discovery", name]
                        for name in ("auto", "dantzig-wolfe", "newton")}
            samples = measure_together(commands, options.repeats, options.limit).values()
        auto, *others = (s.seconds if s.finished and '"optimal"' in s.output else float("inf") for s in samples)
        print_row(f"{family} {divisions} × {size}", *(f"{seconds:.2f}" for seconds in (auto, *others)),
                  "yes" if auto <= 1.5 * min(others) + 2 else "no")
