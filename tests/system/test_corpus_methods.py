"""Every method on the corpus's core models, with each plan verified."""

import json
import shutil
from collections import Counter

from harness import ROOT, SANITIZED, Case, corpus, needs_corpus


def published_totals():
    """The first table of docs/comparison.md, by method and heading."""
    lines = [
        line.strip("|").split("|")
        for line in (ROOT / "docs/comparison.md")
        .read_text()
        .split("\n\n| method")[1]
        .split("\n\n")[0]
        .splitlines()
    ]
    headings = [cell.strip() for cell in lines[0]]
    return {
        (row[0].strip(), heading): int(cell.replace(",", ""))
        for row in lines[2:]
        for heading, cell in zip(headings[1:], row[1:])
        if heading in ("rounds", "bytes", "dictated")
    }


@needs_corpus
class CoreModels(Case):
    def test_every_method_but_prices_reaches_the_optimum_at_the_published_cost(self):
        totals = Counter()
        for model in corpus("core"):
            with self.subTest(model.name):
                done = self.hierplan("compare", *model.arguments(), "--json", "--out", "runs")
                runs = {run["label"]: run for run in json.loads(done.stdout)["runs"]}
                for label, run in runs.items():
                    if run["status"] == "optimal" or not (
                        run["method"] == "prices" or run["ties"] == "ignore"
                    ):
                        self.assertEqual(
                            (run["status"], model.is_optimum(run["objective"])), ("optimal", True), label
                        )
                        self.verify(model.path, f"runs/{label}", model.optimum)
                    totals.update({(label, key): run[key] for key in ("rounds", "dictated")})
                    totals[label, "bytes"] += run["traffic"]["bytes"]
                shutil.rmtree(self.here / "runs")
                plain = runs["hierarchical-ties-prices"]
                self.assertEqual(runs["hierarchical-ties-prices-masked"]["dictated"], plain["dictated"])
                self.assertLessEqual(plain["fewest_goals"], plain["dictated"])
        published = published_totals()
        self.assertEqual(set(published), set(totals))
        for key, figure in {} if SANITIZED else published.items():  # the sanitizers leave models out
            self.assertAlmostEqual(totals[key], figure, delta=0.15 * figure, msg=key)
