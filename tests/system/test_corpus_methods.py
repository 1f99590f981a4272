"""Every method on the corpus's core models, with each plan verified."""

import json
import shutil
from collections import Counter

from harness import ROOT, SANITIZED, Case, corpus, needs_corpus

# Each has about a thousand divisions, so 30,000 files. test_predict and test_newton verify their plans.
CROWDED = ("czprob", "osa-07")


def published(name):
    """The rows of a table of docs/comparison.md, by their first cell."""
    text = (ROOT / "docs/comparison.md").read_text().split(f"<!-- {name} -->")[1].split("<!-- end -->")[0]
    rows = [line.replace(",", "").strip("|").split("|") for line in text.strip().splitlines()[2:]]
    return {row[0].strip(): [float(cell) for cell in row[1:]] for row in rows}


@needs_corpus
class CoreModels(Case):
    def test_every_method_but_prices_reaches_the_optimum_at_the_published_cost(self):
        totals = Counter()
        for model in corpus("core"):
            with self.subTest(model.name):
                keeps_plans = model.name not in CROWDED
                done = self.hierplan("compare", *model.arguments(), "--json", *["--out", "runs"] * keeps_plans)
                runs = {run["label"]: run for run in json.loads(done.stdout)["runs"]}
                for label, run in runs.items():
                    if run["status"] == "optimal" or not (
                        run["method"] == "prices" or run["ties"] == "ignore"
                    ):
                        self.assertEqual(
                            (run["status"], model.is_optimum(run["objective"])), ("optimal", True), label
                        )
                        if keeps_plans:
                            self.verify(model.path, f"runs/{label}", model.optimum)
                    totals.update({(label, key): run[key] for key in ("rounds", "dictated")})
                    totals[label, "bytes"] += run["traffic"]["bytes"]
                shutil.rmtree(self.here / "runs", ignore_errors=True)
                plain = runs["hierarchical-ties-prices"]
                self.assertEqual(runs["hierarchical-ties-prices-masked"]["dictated"], plain["dictated"])
                self.assertLessEqual(plain["fewest_goals"], plain["dictated"])
                self.assertPublished(model.name, runs)
        for label, row in {} if SANITIZED else published("methods").items():  # the sanitizers leave models out
            for key, figure in (("rounds", row[1]), ("bytes", row[2]), ("dictated", row[5])):
                self.assertAlmostEqual(totals[label, key], figure, delta=0.15 * figure, msg=(label, key))
        self.assertEqual(set(published("methods")), {label for label, _ in totals})

    def assertPublished(self, name, runs):
        """Another processor rounds otherwise, which can move a model's figures a little."""
        plain, weights = runs["hierarchical-ties-prices"], runs["dantzig-wolfe"]
        figures = [run["traffic"]["bytes"] for run in (plain, weights, runs["informed-goals"])]
        figures += [plain["dictated"], plain["fewest_goals"], weights["dictated"]]
        for figure, printed in zip(figures, published("models")[name][1:], strict=True):
            self.assertAlmostEqual(figure, printed, delta=max(0.1 * printed, 2))
