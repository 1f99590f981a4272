"""The corpus with other options: no block file, and Balas's discovery."""

import json

from harness import SANITIZED, Case, corpus, field, needs_corpus, needs_field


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

    @needs_field
    def test_natural_cuts_are_found_in_the_field(self):
        for model in field("ken-13", "scenarios", *([] if SANITIZED else ["osa-14", "pds-10"])):
            self.assertGreater(len(self.survey(model.path)["divisions"]), 10, model.name)

    def test_balas_reaches_the_optimum_where_few_rows_are_shared(self):
        tried = 0
        for model in corpus("core"):
            if len(self.survey(*model.arguments())["resources"]) <= 100:
                run = self.solve(*model.arguments(), "--discovery", "balas", "--method", "dantzig-wolfe")
                self.assertEqual(
                    (model.is_optimum(run["objective"]), run["recovery"]), (True, None), model.name
                )
                tried += 1
        self.assertGreater(tried, 10)
