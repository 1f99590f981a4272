#!/usr/bin/env python3
"""Times hierplan beside glpsol and clp, checks every objective, and prints docs/performance.md's tables.
scripts/install-packages.sh measure installs what it needs."""

import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Optional

from measuring import (
    CorpusModel,
    Measurement,
    descendants,
    generate,
    make_parser,
    measure,
    measure_together,
    print_heading,
    print_row,
    read_corpus,
)

# The most time that --method dantzig-wolfe should take, as a multiple of another solver's.
TARGETS = {
    "flow-100-12": (0.25, "clp"),
    "pool-100-400": (1.3, "clp"),
    "pool-1000-60": (1.0, "clp"),
    "supply-100-100": (0.5, "glpsol"),
    "ken-11": (1.0, "glpsol"),
    "pds-06": (4.0, "glpsol"),
}
VARIANTS = {
    "weights": ["--method", "dantzig-wolfe"],
    "goals": ["--ties", "goals"],
    "prices": ["--ties", "prices"],
}
OBJECTIVES = {"glpsol": r"obj = +(\S+)[^=]*= [^=]*OPTIMAL LP", "clp": r"Optimal objective +(\S+)"}
LIMIT = 60


def objective_of(solver: str, output: str) -> Optional[float]:
    found = re.search(OBJECTIVES.get(solver, r"optimal: objective (\S+)"), output)
    return float(found.group(1)) if found else None


def against(ratio: float, target: float) -> str:
    return f"{ratio:.2f}" if ratio <= target else f"**{ratio:.2f}, missed**"


def seconds(sample: Measurement) -> str:
    return f"{sample.seconds:.2f}" if sample.finished else f"over {LIMIT}"


def race(hierplan: str, model: CorpusModel, repeats: int, scratch: Path) -> dict[str, Measurement]:
    """hierplan reads the packed file. The others get it unpacked, since clp cannot read a packed LP file."""
    plain = scratch / model.path.stem
    plain.write_bytes(gzip.decompress(model.path.read_bytes()))
    commands = {
        name: [hierplan, "run", *model.arguments(), "--quiet", *options] for name, options in VARIANTS.items()
    }
    commands["glpsol"] = ["glpsol", "--lp" if plain.suffix == ".lp" else "--freemps", str(plain), "--nomip"]
    commands["clp"] = ["clp", str(plain), "-solve"]
    samples = measure_together(commands, repeats, LIMIT)
    for name, sample in samples.items():
        if (sample.finished or name in VARIANTS) and not model.is_optimum(objective_of(name, sample.output)):
            sys.exit(f"{name} did not reach the optimum of {model.name}:\n{sample.output[-500:]}")
    return samples


def report_speed(hierplan: str, models: list[CorpusModel], repeats: int, scratch: Path) -> None:
    races = {model.name: race(hierplan, model, repeats, scratch) for model in models if model.name in TARGETS}
    print_heading("model", "glpsol s", "clp s", "hierplan s", "target", "ratio", "hierplan MB", "clp MB")
    for name, samples in races.items():
        target, rival = TARGETS[name]
        print_row(
            name,
            seconds(samples["glpsol"]),
            seconds(samples["clp"]),
            seconds(samples["weights"]),
            f"{target:g} x {rival}",
            against(samples["weights"].seconds / samples[rival].seconds, target),
            round(samples["weights"].megabytes),
            round(samples["clp"].megabytes),
        )
    print_heading("hierarchical / dantzig-wolfe", "--ties goals (target 1.3)", "--ties prices (target 2.5)")
    for name, samples in races.items():
        base = samples["weights"].seconds
        print_row(
            name,
            against(samples["goals"].seconds / base, 1.3),
            against(samples["prices"].seconds / base, 2.5),
        )


def report_growth(hierplan: str, repeats: int, scratch: Path) -> None:
    firms = [generate(hierplan, "pool", count, 10, scratch / f"pool{count}") for count in (1000, 10000)]
    print_heading(
        "pool, --size 10", "1,000 s", "10,000 s", "growth (target 15)", "1,000 MB", "10,000 MB", "growth"
    )
    for name, options in VARIANTS.items():
        commands = {firm: [hierplan, "run", firm, "--quiet", *options] for firm in firms}
        small, large = measure_together(commands, repeats, 10 * LIMIT).values()
        if objective_of(name, small.output) is None or objective_of(name, large.output) is None:
            sys.exit(f"the pool was not solved with {options}")
        print_row(
            " ".join(options),
            f"{small.seconds:.2f}",
            f"{large.seconds:.2f}",
            against(large.seconds / small.seconds, 15),
            round(small.megabytes),
            round(large.megabytes),
            against(large.megabytes / small.megabytes, 15),
        )


def rank_peaks(hierplan: str, firm: str, ranks: int, scratch: Path) -> list[float]:
    """Megabytes, by rank."""
    script = f'exec time -f %M -o "{scratch}/peak$OMPI_COMM_WORLD_RANK" "$@"'
    subprocess.run(
        [
            "mpirun",
            "--allow-run-as-root",
            "--oversubscribe",
            "-n",
            str(ranks),
            "sh",
            "-c",
            script,
            "sh",
            hierplan,
            "run",
            firm,
            "--quiet",
        ],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return [int((scratch / f"peak{rank}").read_text()) / 1024 for rank in range(ranks)]


def report_rank_memory(hierplan: str, scratch: Path) -> None:
    print_heading("pool, --size 1000, a rank for each party", "largest division rank, MB")
    for count in (4, 32):
        firm = generate(hierplan, "pool", count, 1000, scratch / f"wide{count}")
        print_row(f"{count} divisions", round(max(rank_peaks(hierplan, firm, count + 1, scratch)[1:])))


def cpu_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def report_waiting(hierplan: str, scratch: Path) -> None:
    """One division's file is a pipe that nobody fills, so all the other ranks wait."""
    firm = generate(hierplan, "pool", 64, 10, scratch / "crowd")
    crowd = measure([hierplan, "run", firm, "--ranks", "65", "--json"], LIMIT)
    alone = measure([hierplan, "run", firm, "--ranks", "1", "--json"], LIMIT)
    if json.loads(crowd.output)["objective"] != json.loads(alone.output)["objective"]:
        sys.exit("65 ranks and 1 rank disagree")
    stalled = Path(generate(hierplan, "pool", 3, 10, scratch / "stalled")) / "plant1" / "model.lp"
    stalled.unlink()
    os.mkfifo(stalled)
    with subprocess.Popen(
        [hierplan, "run", str(stalled.parent.parent), "--time-limit", "8"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as job:
        time.sleep(2)
        before = {process: cpu_seconds(process) for process in descendants(job.pid)}
        time.sleep(5)
        share = max(cpu_seconds(process) - used for process, used in before.items()) / 5
    print_heading("ranks", "measured")
    print_row("65 ranks, from start to exit", f"{crowd.seconds:.1f} s")
    print_row("share of a core for a waiting rank (target 0.10)", against(share, 0.1))


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument(
        "--corpus", type=Path, help="the folder with index.tsv; without it, only generated firms run"
    )
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.corpus:
            report_speed(options.hierplan, read_corpus(options.corpus), options.repeats, Path(scratch))
        report_growth(options.hierplan, options.repeats, Path(scratch))
        report_rank_memory(options.hierplan, Path(scratch))
        report_waiting(options.hierplan, Path(scratch))


if __name__ == "__main__":
    main()
