"""Runs tests/tools/ with the real modelling tools, in the conda-forge environment that HIERPLAN_TOOLS names."""

import os
import unittest
from pathlib import Path

from harness import BUILD, EXAMPLES, ROOT, Case, read_csv

PYTHON = Path(os.environ.get("HIERPLAN_TOOLS", "/nonexistent")) / "bin" / "python"


@unittest.skipUnless(PYTHON.exists(), "PyPSA, linopy and Pyomo are not there (scripts/install-tools.sh)")
class Tools(Case):
    def run_there(self, folder, module):
        paths = os.pathsep.join(str(path) for path in (ROOT / "python", ROOT / "tests/system", Path(__file__).parent))
        environment = dict(os.environ, PYTHONPATH=paths, HIERPLAN_BUILD=str(BUILD))
        apart = {"start_new_session": True}  # a notebook's kernel signals its whole process group
        done = self.execute(PYTHON, "-B", "-m", "unittest", module, cwd=ROOT / folder, env=environment, **apart)
        self.assertRegex(done.stderr, r"Ran [1-9]\d* tests? in")

    def test_the_adapters_and_the_notebook(self):
        self.run_there("tests/tools", "test_adapters")

    def test_what_the_tools_once_lost_or_refused(self):
        self.run_there("tests/tools", "test_slips")

    def test_owners_with_their_own_networks(self):
        self.run_there("tests/tools", "test_grid")

    def test_the_script_for_a_paper(self):
        environment = dict(os.environ, PYTHONPATH=str(ROOT / "python"), HIERPLAN_BUILD=str(BUILD), MPLBACKEND="Agg")
        self.execute(PYTHON, "-B", EXAMPLES / "paper.py", EXAMPLES / "dairy", env=environment)
        rows = read_csv(self.here / "table.csv")
        self.assertEqual([round(float(row["objective"])) for row in rows], [2100] * 4)
        self.assertIn("walras", (self.here / "figure.svg").read_text())

    def test_the_newest_pulp(self):
        self.run_there("tests/system/python", "test_python_pulp")
