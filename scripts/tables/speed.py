"""Time and memory with many divisions, periods and ranks, for docs/performance.md."""

import json
import os
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

from measuring import (
    CorpusModel,
    descendants,
    generate,
    measure,
    measure_together,
    objective_of,
    output_of,
    print_heading,
    print_row,
    read_corpus,
)


def report_growth(options: Namespace, scratch: Path) -> None:
    print_heading("divisions of size 10", "1,000 s", "10,000 s", "growth", "1,000 MB", "10,000 MB")
    for family in ("pool", "supply"):
        firms = [
            generate(options.hierplan, family, count, 10, scratch / f"{family}{count}")
            for count in (1000, 10000)
        ]
        commands = {firm: [options.hierplan, "run", firm] for firm in firms}
        small, large = measure_together(commands, options.repeats, 10 * options.limit).values()
        if objective_of(small.output) is None or objective_of(large.output) is None:
            sys.exit(f"a firm of the family {family} was not solved")
        times = (small.seconds, large.seconds, large.seconds / small.seconds)
        print_row(
            family, *(f"{figure:.1f}" for figure in times), round(small.megabytes), round(large.megabytes)
        )
    periods = generate(options.hierplan, "periods", 1000, 10, scratch / "periods")
    chain = measure([options.hierplan, "run", periods], options.limit)
    print_row("periods", f"{chain.seconds:.1f}", "-", "-", round(chain.megabytes), "-")


def report_periods(hierplan: str, model: CorpusModel) -> None:
    """Both times are those of the protocol, so neither includes reading or the observer."""
    periods = ["--method=hierarchical", "--shock=1%", "--periods=100", "--replan=never"]
    fresh = json.loads(output_of(hierplan, "run", *model.arguments(), "--json"))["seconds"]
    simulation = json.loads(output_of(hierplan, "simulate", *model.arguments(), *periods, "--json"))
    lived = simulation["runs"][0]["seconds"]
    print_heading("model", "one run s", "a plan and 100 periods s", "in runs")
    print_row(model.name, f"{fresh:.2f}", f"{lived:.2f}", f"{lived / fresh:.1f}")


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
    crowd = measure([hierplan, "run", firm, "--ranks", "65", "--json"], 60)
    alone = measure([hierplan, "run", firm, "--ranks", "1", "--json"], 60)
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
    print_row("share of a core for a waiting rank", f"{share:.2f}")


def many_divisions(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        report_growth(options, Path(folder))
        if options.corpus:
            pool = next(m for m in read_corpus(options.corpus) if m.name == "pool-100-400")
            report_periods(options.hierplan, pool)
        report_rank_memory(options.hierplan, Path(folder))
        report_waiting(options.hierplan, Path(folder))
