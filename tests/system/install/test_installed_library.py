"""The library in a fresh prefix, as a caller builds against it."""

import os
import re
from graphlib import TopologicalSorter

from harness import BUILD, MPIRUN, ROOT, Case

PROJECT = """cmake_minimum_required(VERSION 3.18)
project(caller C)
find_package(hierplan 1.1 REQUIRED)
add_executable(embed embed.c)
target_link_libraries(embed hierplan::hierplan)
add_executable(embed_mpi embed_mpi.c)
target_link_libraries(embed_mpi hierplan::static)
"""


class Installed(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.here / "prefix"
        self.execute("cmake", "--install", BUILD, "--prefix", self.prefix)
        (self.library,) = self.prefix.glob("lib*/**/libhierplan.so")
        self.environment = dict(
            os.environ,
            PKG_CONFIG_PATH=str(self.library.parent / "pkgconfig"),
            LD_LIBRARY_PATH=str(self.library.parent),
        )
        for name in ("embed.c", "embed_mpi.c"):
            self.write(name, (self.prefix / "share/hierplan/examples" / name).read_text())

    def assertExamplesRun(self, folder):
        done = self.execute(folder / "embed", env=self.environment)
        self.assertEqual(
            (done.stdout, done.stderr), ("optimum 1325.851075, at the prices 2.944 and 2.826\n", "")
        )
        output = self.execute(*MPIRUN, "-n", 4, folder / "embed_mpi", env=self.environment).stdout
        self.assertIn("optimum 1325.851075", output)
        self.assertEqual(
            set(re.findall(r"rank (\d): (\w+)", output)), {("1", "first"), ("2", "second"), ("3", "third")}
        )

    def test_by_pkg_config(self):
        flags = self.execute(
            "pkg-config", "--cflags", "--libs", "hierplan", env=self.environment
        ).stdout.split()
        for name in ("embed", "embed_mpi"):
            self.execute("cc", f"{name}.c", "-o", name, *flags)
        self.assertExamplesRun(self.here)
        self.write("caller.cpp", "#include <hierplan.h>\nint main() { return !hierplan_version(); }\n")
        self.execute("c++", "-Wall", "-Wpedantic", "-Werror", "caller.cpp", *flags)

    def test_by_find_package(self):
        self.write("CMakeLists.txt", PROJECT)
        self.execute("cmake", "-B", "built", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.execute("cmake", "--build", "built")
        self.assertExamplesRun(self.here / "built")

    def test_only_its_own_names_are_exported(self):
        self.assertIn("libhierplan.so.1]", self.execute("readelf", "-d", self.library).stdout)
        declared = set(re.findall(r"(hierplan_\w+)\(", (self.prefix / "include/hierplan.h").read_text()))
        for listing in (["-D", self.library], ["-g", self.library.with_suffix(".a")]):
            names = re.findall(r"^\w+ \w (\S+)$", self.execute("nm", "--defined-only", *listing).stdout, re.M)
            callbacks = {"hierplan_progress", "hierplan_owner_of", "hierplan_listener", "hierplan_rule"}
        self.assertEqual(set(names), declared - callbacks)


class Layers(Case):
    def test_no_files_call_each_other_in_a_circle(self):
        home, needs = {}, {}
        for target in "base model simplex newton input proto central division report runtime hierplan".split():
            objects = (BUILD / "CMakeFiles" / f"{target}.dir").rglob("*.o")
            current = [o for o in objects if (ROOT / str(o).split(".dir/")[-1].removesuffix(".o")).exists()]
            for line in self.execute("nm", "-gA", *current).stdout.splitlines():
                place, kind, name = re.search(r"\.dir/([\w/.]+):\w* +(\w) (\S+)$", line).groups()
                if kind == "U":
                    needs.setdefault(place, set()).add(name)
                else:
                    home[name] = place
        self.assertEqual(home["load_input"], "cli/loading.c.o")
        calls = {place: {home.get(name, place) for name in names} - {place} for place, names in needs.items()}
        self.assertGreater(len(list(TopologicalSorter(calls).static_order())), 80)
