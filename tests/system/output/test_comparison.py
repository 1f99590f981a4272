"""hierplan compare on several models, and Balas's discovery."""

import csv
import json

from harness import EXAMPLES, Case

PAPER = {"example1": 1325.851075, "birch": 344.8, "example3a": 5 / 3, "example3b": 3.5}
RELEASED = (
    "label,method,ties,route,central,status,objective,rounds,messages,bytes,setup_bytes,disclosure_bytes,"
    "discovery_bytes,delegation_bytes,check_bytes,central_bytes,longest_chain,dictated,free_divisions,"
    "remembered,mpi_bytes,seconds,network_seconds,"
)


class Comparison(Case):
    def rows(self, *arguments, **more):
        text = self.hierplan("compare", *arguments, "--csv", **more).stdout
        self.assertTrue(text.startswith(RELEASED))
        return list(csv.DictReader(text.splitlines()))

    def test_several_models_give_one_table_on_any_ranks(self):
        for ranks in (1, 3):
            rows = self.rows(*(EXAMPLES / name for name in PAPER), "--discovery", "balas", ranks=ranks)
            for name, optimum in PAPER.items():
                own = {row["label"]: row for row in rows if row["model"].endswith(name)}
                for label in ("hierarchical-ties-prices", "dantzig-wolfe", "goals"):
                    self.assertClose(float(own[label]["objective"]), optimum)
                    self.assertClose(float(own[f"balas-{label}"]["objective"]), optimum)
                self.assertIn("hierarchical-ties-prices-settled-paper", own)

    def test_a_family_is_the_firm_that_generate_makes(self):
        rows = self.rows("pool", "--sizes", "3x5,6", "--seeds", "1,2", "--method", "dantzig-wolfe")
        self.assertEqual(
            [(row["model"], row["divisions"]) for row in rows],
            [("pool-3-5-1", "3"), ("pool-3-5-2", "3"), ("pool-6-10-1", "6"), ("pool-6-10-2", "6")],
        )
        run = self.solve(self.generate("pool", 6, 10, 2), "--method", "dantzig-wolfe")
        self.assertEqual(
            (float(rows[3]["objective"]), int(rows[3]["bytes"])), (run["objective"], run["traffic"]["bytes"])
        )
        self.assertEqual(
            (run["free_divisions"], run["undictated_divisions"]),
            (0, sum(d["weights"] == 0 for d in run["divisions"])),
        )
        self.assertIn("--sizes needs", self.refusal("compare", "pool", "--sizes", "3,many"))

    def test_markdown_and_latex_escape_a_name(self):
        self.example(to="a_b&c|d")
        self.assertIn(
            "| a\\_b&c\\|d | 3 | 2 | goals | dantzig-wolfe | optimal |",
            self.hierplan("compare", "a_b&c|d", "--markdown").stdout,
        )
        self.assertIn(
            "a\\_b\\&c\\texttt{\\char124}d & 3 & 2 & goals",
            self.hierplan("compare", "a_b&c|d", "--latex").stdout,
        )

    def test_balas_finds_the_same_optimum_by_other_prices(self):
        firm = self.generate("flow", 8, 12)
        walk, plain = (self.solve(firm, "--discovery", kind) for kind in ("balas", "dantzig-wolfe"))
        self.assertClose(walk["objective"], plain["objective"])
        self.assertIsNone(walk["recovery"])
        self.assertNotEqual(json.dumps(walk["progress"]), json.dumps(plain["progress"]))
