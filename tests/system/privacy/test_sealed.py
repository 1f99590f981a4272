"""--sealed: the right plans, and a central unit that holds only sums."""

import json
import shutil
import struct
from collections import Counter

import msgpack
from harness import EXAMPLES, FAULTS, Case, corpus, needs_corpus, read_csv, share, slow, transcript_records

TERMS, AMOUNT_BYTES = (36, 37), 24
# Two mills and a shop on the same two rows. The optimum takes 7 of the first mill, and all that the second has.
MILL = "Maximize\n {0} x\nSubject To\n shared_steel: {1} x <= 0\n shared_power: {2} x <= 0\n own: x <= {3}\nEnd\n"
PLANTED = {
    "a": (31.4159265, 1.61803398, 2.71828182, 7),
    "b": (27.1828182, 1.41421356, 1.73205081, 11),
    "c": (5, 3, 4, 99),
}


class SealedCase(Case):
    def mills(self, folder, order="abc"):
        divisions = [{"name": f"mill{k}", "file": f"mill{k}/model.lp"} for k in range(3)]
        resources = [{"name": "steel", "upper": 60}, {"name": "power", "upper": 70}]
        firm = {"format": 1, "sense": "max", "resources": resources, "divisions": divisions}
        self.write(f"{folder}/central/central.json", json.dumps(firm))
        for division, model in zip(divisions, order):
            self.write(f"{folder}/{division['file']}", MILL.format(*PLANTED[model]))
        return folder

    def central(self, run, *options):
        return json.loads(self.hierplan("audit", run, "--json", "--as", "central", *options).stdout)["parties"][0]

    def amounts(self, run):
        records = transcript_records(self.here / run / "central/transcript.msgpack")
        messages = [msgpack.unpackb(record, strict_map_key=False) for record in records]
        blocks = [block for message in messages if message[0] in TERMS for block in message[5:]]
        return [block[at : at + AMOUNT_BYTES] for block in blocks for at in range(0, len(block), AMOUNT_BYTES)]


class Plans(SealedCase):
    def test_every_method_and_route(self):
        runs = json.loads(self.hierplan("compare", EXAMPLES / "dairy", "--sealed", "--json").stdout)["runs"]
        self.assertEqual({run["method"] for run in runs}, {"hierarchical", "dantzig-wolfe", "goals", "prices"})
        self.assertEqual({run["route"] for run in runs}, {"chain", "direct", "tree", None})
        for run in runs:
            self.assertTrue(run["sealed"] and run["central"] == "blind" and run["remainders"] != "open")
            self.assertClose(run["bounds"]["upper"], 2100)
            self.assertEqual(run["status"], "incoherent" if run["method"] == "prices" else "optimal")

    def test_any_imposed_order(self):
        for order in ("yogurt,cheese,whey,farm", "cheese,farm,yogurt,whey"):
            run = self.solve(EXAMPLES / "dairy", "--sealed", "--order", order)
            self.assertEqual((run["order"], run["fallbacks"]), (order.split(","), 0))

    def test_a_simulation_replans_under_seal(self):
        arguments = (EXAMPLES / "dairy", "--shock", "5%", "--periods", 4, "--replan", "always", "--json")
        sealed = json.loads(self.hierplan("simulate", *arguments, "--sealed", "--out", "run", "--trace").stdout)["runs"]
        truth = json.loads(self.hierplan("simulate", *arguments).stdout)["runs"][0]["periods"]
        for run in sealed[:3]:
            for period, true in zip(run["periods"], truth, strict=True):
                self.assertClose(period["objective"], true["optimum"])
            told = {entry["type"] for entry in self.central(f"run/{run['label']}")["told"]}
            self.assertLessEqual(told, {"join", "term", "report-term", "directions", "ask"})

    def test_standing_instructions_hold_under_seal(self):
        arguments = (EXAMPLES / "example1", "--shock", "1%", "--periods", 4, "--replan", "never", "--json", "--sealed")
        (run,) = json.loads(self.hierplan("simulate", *arguments, "--method", "hierarchical").stdout)["runs"]
        self.assertEqual({period["status"] for period in run["periods"]}, {"optimal"})

    def test_verdicts_and_limits(self):
        for old, new, status, words in (
            ("own: x <= 7", "own: x <= -7", 3, "private constraints of division mill0"),
            ("own: x <= 7", "own: x >= 70", 3, "shared row"),
        ):
            self.edit(f"{self.mills('firm')}/mill0/model.lp", old, new)
            self.assertIn(words, self.solve("firm", "--sealed", status=status)["message"])
        self.write("firm/mill0/model.lp", "Maximize\n x\nSubject To\n shared_steel: - x <= 0\nEnd\n")
        self.assertIn("the divisions can improve", self.solve("firm", "--sealed", status=4)["message"])
        stopped = self.solve(EXAMPLES / "dairy", "--sealed", "--max-rounds", 9, status=6)
        self.assertTrue(1900 < stopped["best_plan"]["objective"] < 2100.001 < stopped["bounds"]["upper"])

    def test_any_number_of_ranks(self):
        firm, seen = self.generate("flow", 5, 12), set()
        for ranks in (1, 3, 6):
            run = self.solve(firm, "--sealed", "--out", f"run{ranks}", ranks=ranks)
            plans = tuple(path.read_text() for path in sorted(self.here.glob(f"run{ranks}/*/plan.csv")))
            seen.add((plans, run["rounds"], run["traffic"]["bytes"]))
        self.assertEqual(len(seen), 1)

    @slow
    @needs_corpus
    def test_core_models(self):
        """The others take seconds each, and are in the benchmark."""
        dictated = Counter()
        for model in corpus(*"TEST0055 wedding_16 noswot ship12l gap8_4 sc205 scfxm3 ns1702808 atm_5_10_1".split()):
            dictated["sealed"] += self.solve(*model.arguments(), "--sealed", "--out", model.name)["dictated"]
            dictated["open"] += self.solve(*model.arguments())["dictated"]
            self.verify(model.path, model.name, model.optimum)
        self.assertLessEqual(dictated["sealed"], 3 * dictated["open"])

    def test_what_cannot_be_sealed_is_refused(self):
        for command, *option in (
            ("run", "--discovery", "newton"),
            ("run", "--discovery", "quotas"),
            ("compare", "--central", "informed"),
            ("run", "--remainders", "open"),
            ("simulate", "--repair", "lap"),
        ):
            refusal = self.refusal(command, EXAMPLES / "dairy", "--sealed", *option)
            self.assertIn(" ".join(option) + " cannot be sealed: ", refusal)


class Hiding(SealedCase):
    def found_at_the_centre(self, run, figures):
        paths = [*(self.here / run).glob("*.*"), *(self.here / run).glob("central/*")]
        held = b"".join(path.read_bytes() for path in paths)

        def forms(figure):
            for x in (figure, -figure):
                fixed = (int(x * 2**96) % 2**192).to_bytes(AMOUNT_BYTES, "big")
                yield from (struct.pack(">d", x)[:6], repr(abs(x))[:8].encode(), fixed[8:16])

        return [figure for figure in figures if any(form in held for form in forms(figure))]

    def test_no_divisions_figure_reaches_the_central_unit(self):
        figures = [per_unit * PLANTED[mill][3] for mill in "ab" for per_unit in PLANTED[mill][:3]]
        for options in share([(), ("--method", "goals"), ("--method", "dantzig-wolfe"), ("--route", "tree")]):
            self.solve(self.mills("firm"), *options, "--out", "open", "--trace", ranks=2)
            run = self.solve("firm", *options, "--sealed", "--out", "sealed", "--trace", ranks=2)
            self.assertEqual(self.found_at_the_centre("open", figures), figures)
            self.assertEqual(self.found_at_the_centre("sealed", figures), [])
            self.assertFalse({"objective", "use", "goal_values"} & run["divisions"][0].keys())
            self.assertEqual([account["party"] for account in run["accounts"]], ["central"])

    def test_each_division_keeps_its_own_books(self):
        opened = self.solve(FAULTS / "pumps")
        self.solve(FAULTS / "pumps", "--sealed", "--out", "run")
        for account, division in zip(opened["accounts"][1:], opened["divisions"]):
            (line,) = read_csv(self.here / f"run/{account['party']}/accounts.csv")
            self.assertClose(float(line["profit"]), account["profit"])
            for line in read_csv(self.here / f"run/{account['party']}/trade.csv"):
                self.assertClose(float(line["use"]), division["use"].get(line["resource"], 0))

    def test_terms_are_uniform_and_no_mask_serves_twice(self):
        """Most amounts are zero, so a mask that came twice, in one run or in two, would be an amount that did."""
        amounts = []
        for run in ("first", "second"):
            self.solve(EXAMPLES / "dairy", "--sealed", "--out", run, "--trace")
            amounts += self.amounts(run)
        self.assertGreater(len(amounts), 1500)
        self.assertEqual(len({amount[:8] for amount in amounts}), len(amounts))
        for place in range(AMOUNT_BYTES):
            counts, expected = Counter(amount[place] for amount in amounts), len(amounts) / 256
            chi_square = sum((counts[byte] - expected) ** 2 / expected for byte in range(256))
            self.assertLess(chi_square, 420)  # of 255 degrees of freedom, so by chance once in 10^9

    def test_swapped_models_give_the_same_sums(self):
        sums = []
        for order in ("abc", "bac", "cba"):
            self.solve(self.mills(order, order), "--sealed", "--out", f"run-{order}", "--trace")
            messages = self.central(f"run-{order}", "--messages")["messages"]
            sums.append([message["sum"] for message in messages if "proposals" in message.get("sum", {})])
        self.assertGreater(len(sums[0]), 3)
        self.assertTrue(sums[0] == sums[1] == sums[2])

    def test_a_lone_row_is_told_beforehand_and_found_by_the_audit(self):
        self.edit(f"{self.mills('firm')}/central/central.json", '"resources": [', '"resources": [{"name": "tin"}, ')
        self.solve("firm", "--sealed", "--out", "run", "--trace")
        self.assertEqual({d["readable_amounts"] for d in self.central("run")["knows"]["divisions"]}, {0})
        shutil.rmtree(self.here / "run")
        self.edit("firm/mill1/model.lp", " own:", " shared_tin: 2 x <= 0\n own:")
        check = json.loads(self.hierplan("check", "firm", "--sealed", "--json").stdout)
        self.assertEqual(check["lone_rows"], [{"resource": "tin", "division": "mill1"}])
        self.assertIn("cannot hide", self.hierplan("run", "firm", "--sealed", "--out", "run", "--trace").stderr)
        knows = self.central("run")["knows"]
        self.assertEqual([d["readable_amounts"] > 0 for d in knows["divisions"]], [False, True, False])
        self.assertEqual([(row["division"], row["use"][1]) for row in knows["sums"]["lone_rows"]], [("mill1", 22)])

    def test_the_audit_searches_the_sums_and_their_differences(self):
        self.solve(FAULTS / "pumps", "--sealed", "--out", "run", "--trace")
        knows = self.central("run")["knows"]
        self.assertEqual([division["rates"] for division in knows["divisions"]], [[]] * 4)
        pins = {round(abs(rate["rate"]), 6): rate["pinned_on"] for rate in knows["sums"]["rates"]}
        self.assertIsNone(pins[24.8])  # a unit cost of Leeds, but others touch the same rows
        self.assertEqual(set(pins.values()), {None})

    def test_a_pinned_rate_is_a_true_cost(self):
        """The mill alone touches both grain and meal, but the farm and the bakery can move them too."""
        self.solve(FAULTS / "bakery", "--sealed", "--out", "bakery", "--trace")
        self.assertEqual({rate["pinned_on"] for rate in self.central("bakery")["knows"]["sums"]["rates"]}, {None})
        rows = " a: a_x <= 9\n b: b_x <= 9\n p: a_x <= 4\n q: b_x <= 5\n"
        self.write("two.lp", f"Maximize\n 7 a_x + 3 b_x\nSubject To\n{rows}End")
        self.solve("two.lp", "--pattern", "^([ab])$", "--sealed", "--out", "run", "--trace")
        rates = self.central("run")["knows"]["sums"]["rates"]
        pinned = {(rate["pinned_on"], rate["rate"]) for rate in rates if rate["pinned_on"]}
        self.assertTrue(pinned and pinned <= {("a", 7), ("b", 3)}, pinned)
