"""Times hierplan beside glpsol and clp, and checks its verdicts, for docs/performance.md."""

import gzip
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from typing import Optional

from measuring import (
    CorpusModel,
    Measurement,
    descendants,
    generate,
    measure,
    measure_together,
    output_of,
    print_heading,
    print_row,
    read_corpus,
)

REAL = ("ken-11", "pds-06")
SYNTHETIC = ("flow-100-12", "pool-100-400", "pool-1000-60", "supply-100-100", "scenarios", "chain", "mesh")


def objective_of(output: str) -> Optional[float]:
    found = re.search(r"optimal: objective (\S+)", output)
    return float(found.group(1)) if found else None


def race(options: Namespace, model: CorpusModel, scratch: Path) -> dict[str, Measurement]:
    """hierplan reads the file as it comes. The others get it unpacked, and clp gets MathProg as LP."""
    plain = scratch / (model.path.stem if model.path.suffix == ".gz" else f"{model.name}.lp")
    if model.path.suffix == ".gz":
        plain.write_bytes(gzip.decompress(model.path.read_bytes()))
        glpsol = ["glpsol", "--lp" if plain.suffix == ".lp" else "--freemps", str(plain), "--nomip"]
    else:
        glpsol = ["glpsol", "--math", str(model.path), "--nomip"]
        subprocess.run([*glpsol, "--check", "--wlp", str(plain)], check=True, stdout=subprocess.DEVNULL)
    arguments = model.arguments() if model.dec.exists() else [str(model.path)]
    commands = {
        "hierplan": [options.hierplan, "run", *arguments],
        "glpsol": glpsol,
        "clp": ["clp", str(plain), "-solve"],
    }
    samples = measure_together(commands, options.repeats, options.limit)
    own = samples["hierplan"]
    verdict = "optimal: " if model.optimum is not None else "infeasible\n"
    if own.finished and not (verdict in own.output and model.is_optimum(objective_of(own.output))):
        sys.exit(f"hierplan is wrong on {model.name}:\n{own.output[-500:]}")
    return samples


def report_speed(options: Namespace, title: str, models: list[CorpusModel], scratch: Path) -> None:
    print_heading(title, "divisions", "discovery", "hierplan s", "glpsol s", "clp s", "× glpsol", "× clp", "MB")
    for model in models:
        own, *rivals = race(options, model, scratch).values()
        divisions = re.search(r"of (\d+) divisions told", own.output)
        discovery = re.search(r"by --discovery (\w+)", own.output)
        note = " (fell back)" if "note:" in own.output else ""
        print_row(
            model.name + (" (.dec)" if model.dec.exists() else ""),
            int(divisions.group(1)) if divisions else "-",
            (discovery.group(1) if discovery else "columns") + note if divisions else "-",
            *(
                f"{sample.seconds:.2f}" if sample.finished else f"over {options.limit:g}"
                for sample in (own, *rivals)
            ),
            *(
                f"{own.seconds / rival.seconds:.2f}" if own.finished and rival.finished else "-"
                for rival in rivals
            ),
            round(own.megabytes),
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


def beside_others(options: Namespace) -> None:
    models = read_corpus(options.corpus.parent / "field") + read_corpus(options.corpus)
    real = [m for m in models if m.name in REAL or (m.tier == "field" and m.name not in SYNTHETIC)]
    with tempfile.TemporaryDirectory() as folder:
        report_speed(options, "real model", real, Path(folder))
        report_speed(options, "cut by its owners", read_corpus(options.corpus.parent / "owners"), Path(folder))
        report_speed(options, "synthetic model", [m for m in models if m.name in SYNTHETIC], Path(folder))


def month_of_trade(options: Namespace) -> None:
    """Ten regions over 720 hours, from the generator that lies with the owners' models. Each run takes minutes."""
    with tempfile.TemporaryDirectory() as folder:
        generator = options.corpus.parent / "owners" / "trade.py"
        subprocess.run([sys.executable, generator, "10", "720", "1", f"{folder}/month"], check=True)
        run = [options.hierplan, "run", f"{folder}/month.lp", "--dec", f"{folder}/month.dec"]
        commands = {
            "glpsol": ["glpsol", "--lp", f"{folder}/month.lp"],
            "clp": ["clp", f"{folder}/month.lp", "-solve"],
            "hierplan on 1 rank": [*run, "--ranks", "1"],
            "hierplan on 3 ranks": [*run, "--ranks", "3"],
        }
        samples = measure_together(commands, 1, 20 * options.limit)
    optimum = float(re.findall(r"Optimal objective (\S+)", samples["clp"].output)[-1])
    print_heading("a month of trade", "s", "× glpsol", "MB")
    for name, sample in samples.items():
        if not sample.finished:
            print_row(name, f"over {20 * options.limit:g}", "-", "-")
            continue
        if name.startswith("hierplan") and not math.isclose(objective_of(sample.output) or 0, optimum, rel_tol=1e-6):
            sys.exit(f"{name} is wrong:\n{sample.output[-500:]}")
        ratio = f"{sample.seconds / samples['glpsol'].seconds:.2f}" if samples["glpsol"].finished else "-"
        print_row(name, round(sample.seconds), ratio, round(sample.megabytes))


def many_divisions(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        report_growth(options, Path(folder))
        if options.corpus:
            pool = next(m for m in read_corpus(options.corpus) if m.name == "pool-100-400")
            report_periods(options.hierplan, pool)
        report_rank_memory(options.hierplan, Path(folder))
        report_waiting(options.hierplan, Path(folder))
