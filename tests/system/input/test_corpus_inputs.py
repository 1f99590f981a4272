"""The corpus's hard models, its other block files and guides, and blocks found without any."""

import re

from harness import CORPUS, Case, corpus, needs_corpus, share, slow

GUIDES = {"four_sea": 12, "book_dantzig": 63.57894737, "book_bertsimas": -21.5, "neg_y": -10}


@needs_corpus
class CorpusInputs(Case):
    def assertSolves(self, model, *arguments, **more):
        result = self.solve(*arguments, **more)
        self.assertTrue(model.is_optimum(result["objective"]), f"{model.name}: {result['objective']}")
        return result

    @slow
    def test_the_hard_models(self):
        for model in corpus("hard"):
            self.assertSolves(model, *model.arguments(), "--time-limit", "120")

    @slow
    def test_cuts_that_strain_the_master_problem(self):
        """GLPK once reports a false ray on the first. On the others, prices can drift and lose digits."""
        for name, divisions, ties in (
            ("scsd8", 60, "goals"),
            ("sierra", 2, "prices"),
            ("cre-a", 7, "prices"),
        ):
            (model,) = corpus(name)
            run = self.assertSolves(model, model.path, "--divisions", divisions, "--ties", ties)
            self.assertEqual(len(run["divisions"]), divisions)
            self.assertIn(run["recovery"], (None, "rounding spoilt the tie-breaking prices, so ties got goals"))

    def test_an_informed_central_unit_with_goals_for_ties(self):
        for model in corpus("core"):
            self.assertSolves(
                model, *model.arguments(), "--central", "informed", "--ties", "goals", "--route", "direct"
            )

    def test_the_guides(self):
        guides = sorted(CORPUS.glob("guides/*/guide*"))
        self.assertEqual(len(guides), 6)
        for guide in guides:
            self.assertClose(self.solve(guide)["objective"], GUIDES[guide.parent.name])

    def test_the_publishers_block_files(self):
        files = [*CORPUS.glob("*.block"), *CORPUS.glob("*.blk")]
        self.assertEqual(len(files), 4)
        for file in share(files):
            (model,) = corpus(file.stem)
            theirs = self.assertSolves(model, model.path, "--dec", file)
            self.assertEqual(list(theirs["prices"]), list(self.solve(*model.arguments())["prices"]))

    def test_detection(self):
        no_worse = 0
        for model in corpus("core"):
            self.assertEqual(len(self.assertSolves(model, model.path, "--divisions", "4")["divisions"]), 4)
            given = self.solve(*model.arguments(), "--max-rounds", "1", status=None)
            note = self.hierplan(
                "split", model.path, "--divisions", len(given["divisions"]), "--write-dec", "found.dec"
            ).stderr
            divisions, shared = map(int, re.search(r"found (\d+) divisions and (\d+) shared", note).groups())
            no_worse += divisions == len(given["divisions"]) and shared <= len(given["resources"])
        print(f"detection is no worse than the .dec on {no_worse} models")
        self.assertGreaterEqual(no_worse, len(corpus("core")) / 2)

    def test_splitting_and_the_ranks_change_nothing(self):
        for model in share(corpus("noswot", "wedding_16", "pds-02", "scfxm3", "cap41")):
            self.hierplan("split", *model.arguments(), "--out", model.name)
            results = [
                self.solve(*model.arguments()),
                self.solve(model.name, ranks=2),
                self.solve(model.name, ranks=None),
            ]
            seen = [
                (r["objective"], r["rounds"], r["divisions"][0]["use"], r["traffic"]["phases"]["discovery"])
                for r in results
            ]
            self.assertEqual(seen, [seen[0]] * 3)
