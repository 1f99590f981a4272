"""What the system tests share. They use hierplan as a user does, through its command line."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HIERPLAN_BUILD", ROOT / "build"))
HIERPLAN = BUILD / "hierplan"
EXAMPLES = ROOT / "examples"
FIXTURES = ROOT / "tests" / "fixtures"
INPUTS = FIXTURES / "inputs"
FAULTS = FIXTURES / "faults"
CORPUS = Path(os.environ.get("HIERPLAN_CORPUS", "/nonexistent"))
MPIRUN = [
    "mpirun",
    "--allow-run-as-root",
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "btl",
    "self,vader",
    "--mca",
    "btl_vader_single_copy_mechanism",
    "none",
]
STATUSES = {"optimal": 0, "refused": 2, "infeasible": 3, "unbounded": 4, "incoherent": 5, "limit": 6}

# The sanitizers slow these down so much that only the plain build runs them.
SANITIZED = os.environ.get("HIERPLAN_SANITIZE") == "ON"
slow = unittest.skipIf(SANITIZED, "the sanitizers make it too slow")
SLOW_MODELS = set("N1C1W4_M N1C3W1_A cre-a osa-07 czprob stocfor2 pds-02 planar30 ken-07 rap_u52".split())

# Open MPI leaks, so the sanitizer looks for leaks only in runs without it.
WITHOUT_MPI = dict(os.environ)
os.environ["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"

# For tests of how it is built and installed, which need no fast program and then build sooner.
UNOPTIMISED = {"CMAKE_BUILD_TYPE": "None"}

sys.path.append(str(ROOT / "scripts"))
needs_corpus = unittest.skipUnless(
    (CORPUS / "index.tsv").exists(), "the corpus is not there (HIERPLAN_CORPUS)"
)


def share(cases):
    """All the cases, or under the sanitizers every third."""
    return list(cases)[:: 3 if SANITIZED else 1]


def corpus(*wanted):
    """Models by tier or by name."""
    from measuring import read_corpus

    models = read_corpus(CORPUS)
    in_tiers = [model for model in models if model.tier in wanted and not (SANITIZED and model.name in SLOW_MODELS)]
    return share(in_tiers) + [model for model in models if model.name in wanted]


def needs_set(folder, title):
    """Skips a test unless that set of models lies beside the corpus."""
    is_there = (CORPUS.parent / folder / "index.tsv").exists()
    return unittest.skipUnless(is_there, f"{title} are not there (beside HIERPLAN_CORPUS)")


def read_set(folder):
    from measuring import read_corpus

    return read_corpus(CORPUS.parent / folder)


needs_field = needs_set("field", "the field models")


def field(*names):
    return [model for model in read_set("field") if model.name in names]


needs_owners = needs_set("owners", "the owners' models")


def owners():
    models = read_set("owners")
    return [model for model in models if not SANITIZED or model.name in ("trade-4-24", "assets-48")]


needs_grids = needs_set("grids", "the power systems")


def grids():
    models = read_set("grids")
    return [model for model in models if not SANITIZED or model.name in ("ac-dc-meshed", "countries-3-24")]


def expected_faults(topic):
    with open(FAULTS / "expected.tsv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["topic"] == topic]
    assert rows
    return [(row["model"], row["options"].split(), row["result"]) for row in rows]


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def transcript_records(path):
    """The bytes of each message."""
    import msgpack

    return [record for _, record in msgpack.unpackb(path.read_bytes())["records"]]


def with_blocks(model, blocks="firm.dec"):
    return [INPUTS / model, "--dec", INPUTS / blocks]


class Case(unittest.TestCase):
    """Each test works in an empty folder of its own, self.here."""

    def setUp(self):
        self.here = Path(tempfile.mkdtemp(prefix="hierplan-test-"))
        self.addCleanup(shutil.rmtree, self.here)

    def execute(self, *command, status=0, **more):
        more = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.here, **more}
        done = subprocess.run(
            [str(word) for word in command], encoding="utf-8", errors="replace", timeout=500, **more
        )
        if status is not None:
            self.assertEqual(
                done.returncode,
                status,
                f"{command}\n{(done.stdout or '')[-2000:]}\n{(done.stderr or '')[-2000:]}",
            )
        return done

    def hierplan(self, command, *arguments, ranks=1, **more):
        """`ranks` None leaves the choice to hierplan."""
        solves = command in ("run", "compare", "simulate")
        if not solves or ranks == 1:
            more.setdefault("env", WITHOUT_MPI)
        return self.execute(
            HIERPLAN, command, *arguments, *(["--ranks", ranks] if solves and ranks else []), **more
        )

    def solve(self, *arguments, **more):
        return json.loads(self.hierplan("run", *arguments, "--json", **more).stdout)

    def refusal(self, command, *arguments, **more):
        """The one message with which bad input is refused."""
        done = self.hierplan(command, *arguments, status=2, **more)
        lines = [line for line in done.stderr.splitlines() if "warning:" not in line]
        self.assertEqual((done.stdout, len(lines)), ("", 1), done.stderr)
        return lines[0]

    def write(self, name, content):
        path = self.here / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def edit(self, path, old, new):
        text = (self.here / path).read_text(encoding="utf-8")
        self.assertIn(old, text)
        self.write(path, text.replace(old, new))

    def example(self, name="example1", to="firm"):
        return shutil.copytree(EXAMPLES / name, self.here / to)

    def generate(self, family, divisions, size=10, seed=1):
        firm = self.here / f"{family}-{divisions}-{size}-{seed}"
        self.hierplan(
            "generate", family, "--divisions", divisions, "--size", size, "--seed", seed, "--out", firm
        )
        return firm

    def slow_firm(self):
        """The arguments of a run whose rounds are short, and are enough to last for minutes."""
        return [self.generate("trade", 3, 400), "--discovery", "dantzig-wolfe"]

    def assertClose(self, value, expected, tolerance=1e-6):
        self.assertAlmostEqual(value, expected, delta=tolerance * max(1, abs(expected)))

    def verify(self, model, run, optimum):
        """The plans in a run folder satisfy the whole model, by a verifier that shares no code with hierplan."""
        done = self.execute(BUILD / "tests" / "verify", model, *sorted((self.here / run).glob("*/plan.csv")))
        self.assertClose(float(done.stdout), optimum)
