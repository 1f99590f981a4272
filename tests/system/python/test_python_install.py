"""The Python package as pip brings it, in a fresh environment outside the checkout."""

import os
import shutil
import sys

from harness import EXAMPLES, ROOT, UNOPTIMISED, Case

NOTEBOOK = """
import sys, nbclient, nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), transport="ipc")
notebook = nbclient.NotebookClient(nbformat.read(sys.argv[1], 4), km=kernel).execute(cleanup_kc=True)
print({kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", [])})
"""


class Installed(Case):
    def test_a_git_url_gives_a_wheel_that_brings_the_library_and_the_program(self):
        ignored = shutil.ignore_patterns("build", "build-*", ".git", "tests", "*.egg-info")
        source = shutil.copytree(ROOT, self.here / "source", ignore=ignored)
        author = ("-c", "user.name=test", "-c", "user.email=test@localhost")
        for words in (("init", "-q"), ("add", "."), (*author, "commit", "-qm", "A copy")):
            self.execute("git", *words, cwd=source)
        self.execute(sys.executable, "-m", "venv", "--system-site-packages", "fresh")
        clean = {key: value for key, value in os.environ.items() if key not in ("HIERPLAN_BUILD", "PYTHONPATH")}
        tools = self.here / "fresh/bin"
        offline = ("--no-index", "--no-build-isolation", "--no-cache-dir")
        self.execute(tools / "pip", "wheel", *offline, f"git+{source.as_uri()}", env={**clean, **UNOPTIMISED})
        shutil.rmtree(source)
        self.execute(tools / "pip", "install", *offline, *self.here.glob("hierplan-*.whl"), env=clean)

        done = self.execute(tools / "hierplan", "run", self.example("wood"), env=clean)
        self.assertIn("optimal: objective 780", done.stdout)
        done = self.execute(tools / "python", "-c", NOTEBOOK, EXAMPLES / "regions.ipynb", env=clean)
        self.assertTrue("text/html" in done.stdout and "image/png" in done.stdout, done.stdout)
        self.assertTrue((self.here / "regions.pdf").exists())
