"""Predicted times, and how they compare with real ones, for docs/cluster.md."""

import json
import statistics
import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from measuring import HIERPLAN, ROOT, generate, output_of, print_heading, print_row, read_corpus, save_picture

SIZES = (10, 100, 1000, 10000)
RUNS = {
    "hierarchy, chain": ["--route=chain"],
    "hierarchy, direct": ["--route=direct"],
    "hierarchy, tree": ["--route=tree"],
    "Dantzig-Wolfe": ["--method=dantzig-wolfe"],
}
NETWORKS = {"cluster: 50 µs, 1 Gbit/s": ("50us", "1Gbit"), "wide area: 20 ms, 100 Mbit/s": ("20ms", "100Mbit")}


def predict(run: Path, latency: str, bandwidth: str) -> dict[str, Any]:
    text = output_of(HIERPLAN, "predict", str(run), "--latency", latency, "--bandwidth", bandwidth, "--json")
    prediction: dict[str, Any] = json.loads(text)["runs"][0]["predictions"][0]
    return prediction


def scaling(_: Namespace) -> None:
    import matplotlib.pyplot as pyplot

    times = {}
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            firm, run = generate(HIERPLAN, "pool", size, 10, Path(folder) / "firm"), Path(folder) / "run"
            for name, options in RUNS.items():
                output_of(HIERPLAN, "run", firm, *options, "--ranks=1", "--trace", f"--out={run}")
                times.update({(network, name, size): predict(run, *NETWORKS[network]) for network in NETWORKS})
    picture, axes = pyplot.subplots(1, len(NETWORKS), figsize=(9, 4), sharey=True)
    for network, ax in zip(NETWORKS, axes):
        for name in RUNS:
            ax.loglog(SIZES, [times[network, name, size]["seconds"] for size in SIZES], marker="o", label=name)
        ax.set(title=network, xlabel="divisions")
    axes[0].set_ylabel("predicted seconds")
    save_picture(picture, axes[0], "scaling.svg")
    print("![Predicted time against the count of divisions](scaling.svg)")
    print_heading("seconds and bottleneck", "divisions", *RUNS)
    for network in NETWORKS:
        for size in SIZES[1::2]:
            cells = (times[network, name, size] for name in RUNS)
            print_row(network, size, *(f"{cell['seconds']:.3g}, {cell['bottleneck']}" for cell in cells))


def print_check(title: str, pairs: list[tuple[float, float]]) -> None:
    real, predicted = (statistics.median(times) for times in zip(*pairs))
    print_row(title, f"{real:.2f}", f"{predicted:.2f}", f"{100 * (predicted / real - 1):+.0f}%")


def real_and_predicted(run: Path, latency: str) -> tuple[float, float]:
    return json.loads((run / "result.json").read_text())["seconds"], predict(run, latency, "10Gbit")["seconds"]


def reality(options: Namespace) -> None:
    """The demo needs root. The second run has two divisions, so that two cores are a host for each."""
    print_heading("run", "real s", "predicted s", "error")
    with tempfile.TemporaryDirectory() as folder:
        run, firm = Path(folder) / "run", Path(folder) / "firm"
        (model,) = (m for m in read_corpus(options.corpus) if m.name == "cre-a")
        output_of(HIERPLAN, "split", *model.arguments(), f"--out={firm}")
        demo = [str(ROOT / "scripts/cluster-demo.sh"), "--hierplan", HIERPLAN, "--delay", "0.02", "--keep", str(run)]
        subprocess.run([*demo, str(firm)], check=True, capture_output=True)
        print_check("cre-a on the demo's 6 hosts, 20 ms apart", [real_and_predicted(run, "20ms")])
        heavy, pairs = generate(HIERPLAN, "flow", 2, 3000, Path(folder) / "heavy"), []
        for repeat in range(3):
            run = Path(folder) / f"heavy{repeat}"
            output_of(HIERPLAN, "run", heavy, "--trace", f"--out={run}")
            pairs.append(real_and_predicted(run, "50us"))
        print_check("flow with 2 divisions of 3,000 nodes, on one machine", pairs)
