"""The package beside what else a notebook's process does: threads, Ctrl-C, forks, and a stray library."""

import os
import sys

from harness import BUILD, HIERPLAN, ROOT, Case

BESIDE_NUMPY = """
import sys, threading, numpy, hierplan
def multiply():
    matrix = numpy.ones((300, 300))
    while not done:
        matrix @ matrix
done = False
other = threading.Thread(target=multiply)
other.start()
for _ in range(5):
    print(len(hierplan.solve(sys.argv[1], divisions=2).order))
done = True
"""

INTERRUPTED = """
import os, signal, sys, threading, hierplan
threading.Timer(float(sys.argv[2]), os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    hierplan.solve(sys.argv[1], discovery="newton")
except KeyboardInterrupt:
    print("interrupted", flush=True)
if os.fork() == 0:
    print(hierplan.solve(sys.argv[3], discovery="newton").status, flush=True)
    os._exit(0)
os.wait()
"""

ON_MPICH = """
import sys, types, hierplan
sys.modules["mpi4py"] = types.SimpleNamespace(MPI=types.SimpleNamespace(get_vendor=lambda: ("MPICH", (4, 2, 0))))
hierplan.solve(sys.argv[1], comm=object())
"""


class Process(Case):
    def python(self, script, *arguments, **more):
        environment = dict(os.environ, PYTHONPATH=str(ROOT / "python"), HIERPLAN_BUILD=str(BUILD))
        return self.execute(sys.executable, "-B", "-c", script, *arguments, env=environment, **more)

    def test_a_cut_is_found_while_another_thread_multiplies(self):
        rows = "".join(f" r{k}: x{k} + x{k + 1} <= 1\n" for k in range(40))
        self.write("m.lp", f"Maximize\n {' + '.join(f'x{k}' for k in range(41))}\nSubject To\n{rows}End\n")
        self.assertEqual(self.python(BESIDE_NUMPY, "m.lp").stdout.split(), ["2"] * 5)

    def test_after_ctrl_c_in_a_long_round_a_fork_can_solve_and_the_exit_is_clean(self):
        firm, small = self.generate("trade", 3, 1500), self.example("wood")
        for delay in (0.4, 0.8):
            self.assertEqual(self.python(INTERRUPTED, firm, delay, small).stdout.split(), ["interrupted", "optimal"])

    def test_no_library_is_loaded_from_the_current_folder(self):
        self.write("libglpk.so.40", "not a library")
        self.python("import hierplan")
        self.execute(HIERPLAN, "--version")

    def test_an_mpi4py_on_another_mpi_is_named(self):
        self.assertIn("built on MPICH", self.python(ON_MPICH, self.example("wood"), status=1).stderr)
