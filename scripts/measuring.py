"""What the measuring scripts share: the corpus, timed commands and Markdown tables."""

import csv
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

ROOT = Path(__file__).resolve().parent.parent
HIERPLAN = str(Path(os.environ.get("HIERPLAN_BUILD", ROOT / "build")) / "hierplan")
sys.path.insert(0, str(ROOT / "python"))  # so that the package need not be installed


@dataclass(frozen=True)
class CorpusModel:
    name: str
    tier: str
    path: Path
    dec: Path
    optimum: Optional[float]  # None if it is infeasible
    variables: Optional[str] = None  # a pattern for the owners, in place of the block file

    def arguments(self) -> list[str]:
        if self.variables:
            return [str(self.path), "--variables", self.variables]
        return [str(self.path), "--dec", str(self.dec)]

    def is_optimum(self, objective: Optional[float]) -> bool:
        if objective is None or self.optimum is None:
            return objective == self.optimum
        return abs(objective - self.optimum) <= 1e-6 * max(1, abs(self.optimum))


def read_corpus(folder: Path) -> list[CorpusModel]:
    with open(folder / "index.tsv", encoding="utf-8") as index:
        return [
            CorpusModel(
                row["name"],
                row.get("tier", "field"),
                folder / row["model"],
                folder / f"{row['name']}.dec",
                None if row["optimum"] == "infeasible" else float(row["optimum"]),
                row.get("variables"),
            )
            for row in csv.DictReader(index, delimiter="\t")
        ]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float  # the peak of the largest process
    output: str
    finished: bool


def measure(command: Sequence[str], limit: float) -> Measurement:
    """Runs a command from its start to its exit, or for `limit` seconds."""
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["time", "-q", "-f", "%M", "-o", peak.name, *command],
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        timer = threading.Timer(limit, os.killpg, [process.pid, signal.SIGTERM])
        timer.start()
        try:
            status = process.wait()
        finally:
            timer.cancel()
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Measurement(seconds, float(peak.read() or 0) / 1024, output.read(), status >= 0)


def measure_together(commands: dict[str, list[str]], repeats: int, limit: float) -> dict[str, Measurement]:
    """Medians. The commands take turns, so that a slow spell of the machine meets all alike."""
    samples: dict[str, list[Measurement]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            if all(sample.finished for sample in samples[name]):
                samples[name].append(measure(command, limit))
    return {
        name: Measurement(
            statistics.median(s.seconds for s in runs),
            statistics.median(s.megabytes for s in runs),
            runs[-1].output,
            runs[-1].finished,
        )
        for name, runs in samples.items()
    }


def objective_of(output: str) -> Optional[float]:
    found = re.search(r"optimal: objective (\S+)", output)
    return float(found.group(1)) if found else None


def descendants(process: int) -> list[int]:
    children = [
        int(child)
        for task in Path(f"/proc/{process}/task").iterdir()
        for child in (task / "children").read_text().split()
    ]
    return children + [below for child in children for below in descendants(child)]


def output_of(hierplan: str, *arguments: str) -> str:
    command = [hierplan, *arguments, "--quiet"]
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ).stdout


def generate(hierplan: str, family: str, divisions: int, size: int, out: Path) -> str:
    output_of(hierplan, "generate", family, f"--divisions={divisions}", f"--size={size}", f"--out={out}")
    return str(out)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def print_row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells) + " |",
        flush=True,
    )


def save_table(name: str, heading: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A table with a line for each model goes to docs/figures/, and not into the manual."""
    with open(ROOT / "docs" / "figures" / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([heading, *rows])


def save_picture(picture: Any, keyed: Any, name: str) -> None:
    """Saves a matplotlib figure in docs/, with the legend of the axes `keyed` above it."""
    import matplotlib

    picture.legend(*keyed.get_legend_handles_labels(), loc="upper center", ncol=4, frameon=False)
    picture.tight_layout(rect=(0, 0, 1, 0.92))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hierplan"}):
        picture.savefig(ROOT / "docs" / name, metadata={"Date": None, "Creator": None})
