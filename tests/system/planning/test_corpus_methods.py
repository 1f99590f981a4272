"""Every method on the corpus's core models, with each plan verified."""

import json
import shutil
from collections import Counter

from harness import ROOT, SANITIZED, Case, corpus, needs_corpus, read_csv

# Each has about a thousand divisions, so 30,000 files. test_predict and test_newton verify their plans.
CROWDED = ("czprob", "osa-07")
BY_MODEL = read_csv(ROOT / "docs/figures/methods.csv")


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
        self.assertEqual({line["method"] for line in BY_MODEL}, {label for label, _ in totals})

    def assertPublished(self, name, runs):
        """Another processor rounds otherwise, which can move a model's figures a little."""
        printed = {line["method"]: line for line in BY_MODEL if line["model"] == name}
        for label in ("hierarchical-ties-prices", "dantzig-wolfe", "informed-goals"):
            for key, figure in (("bytes", runs[label]["traffic"]["bytes"]), ("dictated", runs[label]["dictated"])):
                self.assertAlmostEqual(figure, int(printed[label][key]), delta=max(0.1 * figure, 2), msg=(label, key))
