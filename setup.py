"""Builds the library and the program with CMake, and puts both into the Python package."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib) / "hierplan"
        (package / "bin").mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as build:
            if not shutil.which("cmake") or subprocess.run(["cmake", "-S", str(ROOT), "-B", build]).returncode:
                raise SystemExit("hierplan lacks a package; on Debian, run scripts/install-packages.sh build")
            jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
            targets = ["--target", "shared", "hierplan"]
            subprocess.run(["cmake", "--build", build, "--parallel", jobs, *targets], check=True)
            shutil.copy(Path(build) / "libhierplan.so.1", package)
            shutil.copy(Path(build) / "hierplan", package / "bin")


class NativeDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        """So that the wheel is marked for this platform."""
        return True


setup(
    version=(ROOT / "runtime/hierplan.h").read_text().split('HIERPLAN_VERSION "')[1].split('"')[0],
    cmdclass={"build_py": BuildWithLibrary},
    distclass=NativeDistribution,
    options={"build": {"build_base": "build-python"}},
)
