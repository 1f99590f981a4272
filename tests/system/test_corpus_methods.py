"""Every method on the corpus's core models, with each plan verified."""

import json
import shutil

from harness import Case, corpus, needs_corpus


@needs_corpus
class CoreModels(Case):
    def test_every_method_but_prices_reaches_the_optimum(self):
        dictated = rounds = sent = dense = 0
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
                shutil.rmtree(self.here / "runs")
                weights = runs["dantzig-wolfe"]
                dictated += runs["hierarchical-ties-prices"]["dictated"]
                rounds += weights["rounds"]
                sent += weights["traffic"]["phases"]["discovery"]["bytes"]
                dense += 8 * weights["rounds"] * len(weights["divisions"]) * (2 * len(weights["prices"]) + 1)
        print(f"{dictated} numbers dictated, {rounds} rounds, and {sent / dense:.3f} of the dense bytes")
        self.assertLessEqual(dictated, 300)
        self.assertLessEqual(rounds, 1200)
        self.assertLessEqual(4 * sent, dense)
