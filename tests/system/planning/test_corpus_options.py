"""The corpus with other options: no block file, and Balas's discovery."""

import json
import re

from harness import SANITIZED, Case, corpus, field, needs_corpus, needs_field, slow


@needs_corpus
class CoreModels(Case):
    def survey(self, *arguments):
        done = self.hierplan("check", *arguments, "--json")
        self.assertNotRegex(
            done.stderr, "differ only in case|is private|is ignored;|nobody touches|the balance"
        )
        return json.loads(done.stdout)

    def test_each_is_cut_without_its_block_file(self):
        for model in corpus("core"):
            self.assertGreater(len(self.survey(model.path)["divisions"]), 1, model.name)
            run = self.solve(model.path)
            self.assertEqual((model.is_optimum(run["objective"]), run["recovery"]), (True, None), model.name)

    @slow
    @needs_field
    def test_a_cut_that_does_not_pay_is_given_up_alike_on_any_ranks(self):
        (model,) = field("klein3")
        said = set()
        for ranks in (1, 3):
            done = self.hierplan("run", model.path, "--json", ranks=ranks, status=3)
            run = json.loads(done.stdout)
            self.assertEqual((len(run["divisions"]), run["status"]), (1, "infeasible"))
            self.assertIn("given up", run["recovery"])
            said.add(re.search(r"had not paid after \d+ rounds.*--divisions N forces a cut", done.stderr)[0])
        self.assertEqual(len(said), 1)

    @needs_field
    def test_natural_cuts_are_found_in_the_field(self):
        for model in field("ken-13", "scenarios", *([] if SANITIZED else ["osa-14"])):
            self.assertGreater(len(self.survey(model.path)["divisions"]), 10, model.name)

    def test_balas_reaches_the_optimum_where_few_rows_are_shared(self):
        helped = []
        for model in corpus("core"):
            if len(self.survey(*model.arguments())["resources"]) <= 100:
                run = self.solve(*model.arguments(), "--discovery", "balas", "--method", "dantzig-wolfe")
                self.assertTrue(model.is_optimum(run["objective"]), model.name)
                helped.append(run["fallbacks"])
        self.assertGreater(len(helped), len(corpus("core")) / 3)
        self.assertLessEqual(sum(helped), 1)
