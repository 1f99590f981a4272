"""The HTML report, in headless Chromium. HIERPLAN_SCREENSHOTS names a folder for pictures of it."""

import importlib.util
import json
import os
import re
import shutil
import time
import unittest
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from harness import EXAMPLES, Case, read_csv, with_blocks

HAS_BROWSER = (
    shutil.which("chromium") and shutil.which("chromedriver") and importlib.util.find_spec("selenium")
)
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
]
TAG = "<img src=x onerror=alert(1)>"


@unittest.skipUnless(HAS_BROWSER, "Chromium, ChromeDriver or Selenium is not installed")
class Page(Case):
    @classmethod
    def setUpClass(cls):
        from selenium import webdriver

        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(
            options=options, service=webdriver.chrome.service.Service(shutil.which("chromedriver"))
        )
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def resize(self, width, height=900):
        self.browser.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False},
        )

    def load(self, page="run/report.html", width=1280):
        self.resize(width)
        self.browser.get((self.here / page).as_uri())
        self.assertLessEqual(
            self.browser.execute_script("return document.documentElement.scrollWidth"), width
        )

    def report(self, *arguments, command="run", **more):
        self.hierplan(command, *arguments, "--out", "run", **more)
        self.hierplan("report", "run")
        self.load()
        return json.loads((self.here / "run/result.json").read_text())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def view_as(self, party):
        next(option for option in self.all("#view-as option") if option.text == party).click()

    def stocks(self):
        return [round(float(stock.get_attribute("data-value")), 3) for stock in self.all("#stage .stock")]

    def photograph(self, name):
        if "HIERPLAN_SCREENSHOTS" in os.environ:
            width = self.browser.execute_script("return innerWidth")
            self.resize(width, self.browser.execute_script("return document.body.offsetHeight"))
            self.browser.save_screenshot(str(Path(os.environ["HIERPLAN_SCREENSHOTS"]) / f"{name}.png"))
            self.resize(width)

    def assertShows(self, result):
        self.assertEqual(self.find("#status").text, result["status"])
        self.assertClose(float(self.find("#objective").text), result["objective"], 1e-9)
        self.assertEqual(
            [self.find(tile).text for tile in ("#rounds", "#dictated-count", "#messages", "#byte-count")],
            [
                f"{n:,}"
                for n in (
                    result["rounds"],
                    result["dictated"],
                    result["traffic"]["messages"],
                    result["traffic"]["bytes"],
                )
            ],
        )
        order = self.browser.execute_script(
            "return [...document.querySelectorAll('#order td:nth-child(2)')].map((c) => c.textContent)"
        )
        self.assertEqual(order, result["order"])

    def step_through(self, selector):
        """The texts of an element over the whole replay, which the arrow key steps through."""
        texts = []
        for _ in range(int(self.find("#step").get_attribute("max"))):
            self.find("body").send_keys("\ue014")
            texts.append(self.find(selector).get_attribute("textContent"))
        return "\n".join(texts)

    def test_a_page_says_whose_books_it_holds(self):
        self.report(EXAMPLES / "dairy", "--sealed", "--trace")
        self.assertRegex(self.find("#books").text, r"private books of .*farm.*--as PARTY")
        self.assertIn("Σ tie-breaker", self.step_through("#stage"))
        self.hierplan("report", "run", "--as", "whey")
        self.load("run/whey/report.html")
        self.assertEqual(self.find("#books").text, "This page holds the private books of whey.")

    def test_the_turns_are_shown_from_the_first_to_the_total(self):
        self.report(EXAMPLES / "dairy", "--trace")
        self.assertEqual(self.find("#profits tbody tr").text.split(), ["central", "0", "0", "360", "360"])
        self.find("#to-turns").click()
        self.assertIn("Its turn is number 1.", self.find("#caption").text)
        captions = self.step_through("#caption")
        for words in ("takes what remains of milk", "Its goals", "The firm's total is 2100."):
            self.assertIn(words, captions)

    def test_the_periods_have_a_verdict_of_their_own(self):
        options = ("--shock", "5%", "--replan", "never", "--method", "dantzig-wolfe")
        self.report(EXAMPLES / "dairy", *options, command="simulate")
        self.assertIn("incoherent", self.find("#periods-status").text)
        self.assertEqual(self.find("#periods-status").get_attribute("class"), "bad")
        self.assertIn("first plan", self.find("#verdict").text)

    def test_a_large_firm_can_be_pointed_at_and_searched(self):
        from selenium.webdriver import ActionChains

        names = [row["name"] for row in self.report(self.generate("trade", 4, 72))["resources"]]
        sheet = self.find("#series-charge .sheet")
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", sheet)
        ActionChains(self.browser).move_to_element(sheet).perform()
        self.assertRegex(sheet.get_attribute("textContent"), r"^3[5-8]\n.*: \d")
        self.browser.execute_script("document.querySelector('#prices .scroll').scrollTop = 300")
        self.find("#prices .more").click()
        self.assertEqual(self.find("#prices .scroll").get_property("scrollTop"), 300)
        self.find("#prices input").send_keys(names[1])
        self.assertEqual(len(self.all("#prices tbody tr")), 1)

    def test_the_first_example_replays_message_by_message(self):
        result = self.report(EXAMPLES / "example1", "--trace", ranks=None)
        self.assertShows(result)
        self.assertEqual(
            [path.get_attribute("data-mark") for path in self.all("#staircase path")], ["0", "1"]
        )
        self.assertRegex(self.find("#talk").get_attribute("textContent"), r"block1 to block2: \d+ bytes")
        self.assertIn("bytes", self.find("#talk .scale").text)
        self.assertEqual(len(self.all("#trial-prices polyline")), 2)
        self.assertIn("x11", self.find("#plans").text)
        self.assertIn(f"{result['divisions'][0]['objective']:.7g}", self.find("#profits").text)
        passed, said = [], set()
        for _ in range(result["traffic"]["messages"] - 1):
            self.find("#next").send_keys("\ue014")  # the right arrow key
            said |= {*self.find("#caption").text.splitlines(), self.find("#when").text}
            if ": remainder (" in self.find("#caption").text:
                passed.append(self.stocks())
                self.photograph("example1")
        self.assertEqual(passed, [[7.126, 0], [0, 8.124]])
        self.assertEqual(self.find("#step-count").text, "{0} of {0}".format(result["traffic"]["messages"]))
        self.assertLessEqual(
            {"All prices are zero.", "It has nothing better to offer.", "discovery · round 2"}, said
        )
        step = self.find("#step-count").text
        self.view_as("block3")
        self.assertEqual(self.find("#step-count").text, step)
        self.assertEqual(self.stocks(), [8.124])
        self.assertIn("2.826", self.find("#knowledge").text)
        self.assertNotRegex(self.find("main").text, "1325|2.944|block1|block2")
        self.photograph("example1-as-block3")
        self.view_as("central")
        self.assertIn("A_j", self.find("#knowledge").text)
        self.load(width=360)
        self.find("#to-turns").click()
        self.photograph("example1-phone")

    def test_a_party_beside_the_observer_sees_grey_and_noise(self):
        self.report(EXAMPLES / "dairy", "--trace", "--remainders", "masked")
        self.find("#beside option:nth-child(3)").click()
        self.find("#to-turns").click()
        for _ in range(4):  # each division is told its turn
            self.find("#next").click()
        self.assertIn("farm → central: report", self.find("#caption").text)
        self.assertIn("Nothing reaches it", self.find("#party-caption.unseen").text)
        while "→ cheese: remainder" not in self.find("#caption").text:
            self.find("#next").click()
        self.assertTrue(self.all("#party-stage .noise") and self.all("#party-stage .stock"))
        self.assertEqual(len(self.all("#party-stage .unknown")), 3)
        self.assertNotRegex(self.find("#party-caption").text + self.find("#party-stage").text, "farm|yogurt")
        self.assertIn("milk", self.find("#party-stage").text)
        self.photograph("masked")
        step = self.find("#step-count").text
        self.find("#beside option:nth-child(2)").click()
        self.assertEqual(self.find("#step-count").text, step)

    def test_an_incoherent_run_marks_its_broken_rows(self):
        result = self.report(EXAMPLES / "dairy", "--method", "prices", status=5)
        self.assertEqual(
            (len(self.all("#staircase .broken")), self.find("#optimum").text), (len(result["broken"]), "2100")
        )
        self.photograph("incoherent")

    def test_a_simulation_plots_loss_and_bytes_with_its_replans(self):
        runs = self.report(EXAMPLES / "wood", "--trace", command="simulate")["runs"]
        self.assertEqual(len(self.all("#loss polyline")), 4)
        self.assertEqual(len(self.all("#bytes-so-far .ring")), sum(run["summary"]["replans"] for run in runs))
        self.photograph("simulation")
        self.browser.execute_script("for (let i = 0; i < 100; i++) document.getElementById('next').click()")
        self.assertIn("period", self.find("#when").text)
        self.load(width=360)
        self.photograph("simulation-phone")

    def test_a_page_for_one_party_holds_nothing_else(self):
        self.hierplan("run", EXAMPLES / "example1", "--out", "run", "--trace", ranks=None)
        self.hierplan("report", "run", "--as", "block3")
        page = (self.here / "run/block3/report.html").read_text()
        self.assertNotRegex(page, r"block1|block2|pass_1_to_2|1325\.|2\.944|7\.126")
        self.load("run/block3/report.html")
        self.assertEqual([option.text for option in self.all("#view-as option")], ["block3"])
        self.assertIn("8.12432", self.find("#knowledge").text)
        self.hierplan("report", "run", "--as", "central")
        self.load("run/central/report.html")
        self.assertIn("block2", self.find("#knowledge").text)

    def test_a_thousand_divisions(self):
        for family in ("supply", "flow"):
            result = self.report(self.generate(family, 1000), "--trace")
            self.assertLess((self.here / "run/report.html").stat().st_size, 5_000_000)
            self.assertShows(result)
            self.find("#to-turns").click()
            self.find("#next").click()
            self.assertIn(f"Turn 1: {result['order'][0]} solves", self.find("#caption").text)
            self.assertIn("Prices alone decide", self.find("#band").text)
            self.photograph(f"{family}-1000")
            self.find("#view-as option:nth-child(500)").click()
            self.assertIn(f"What {result['divisions'][497]['name']} knows", self.find("#knowledge").text)

    def test_a_comparison_and_saving_a_chart(self):
        runs = self.report(self.generate("flow", 8), "--latency", "20ms", command="compare")["runs"]
        self.assertShows(runs[0])
        for run in runs:
            self.assertIn(f"{run['traffic']['bytes']:,}", self.find("#bytes").text)
        self.find("#talk-of option:nth-child(6)").click()
        self.assertIn("network s", self.find("#traffic table").text)
        self.assertIn("Fewest bytes with models hidden", self.find("#findings").text)
        self.assertEqual(
            self.browser.execute_script(
                "const t = document.querySelector('#traffic .scroll'); return t.scrollWidth - t.clientWidth"
            ),
            0,
        )
        self.find("#method option:nth-child(3)").click()
        self.assertShows(runs[2])
        self.photograph("comparison")
        picture = ElementTree.parse(self.saved("#dictated .save", "dictated.svg"))
        self.assertEqual(picture.getroot().tag, "{http://www.w3.org/2000/svg}svg")
        self.load(width=360)
        self.photograph("comparison-phone")

    def slide(self, steps):
        self.browser.execute_script(
            "const s = document.getElementById('charge'); s.value = arguments[0]; s.dispatchEvent(new Event('input'))",
            steps,
        )

    def test_the_market_marks_the_flat_step_and_answers_the_slider(self):
        self.report(EXAMPLES / "wood", "--trace", ranks=None)
        self.assertIn("charge of 5, forest and sawmill are indifferent", self.find("#indifferent").text)
        self.assertEqual(len(self.all("#market-chart .flat")), 2)
        self.assertIn("asks for 30 to 80", self.find("#answers").text)
        self.assertIn("up to 80 may be lacking, or 70 left over", self.find("#excess").text)
        self.photograph("market")
        # The sawmill's answers are those that test_economics gets by solving its model.
        for steps, charge, asked, excess in ((-10, "4", 80, "exceeds supply by 80"), (20, "7", 30, "by 70")):
            self.slide(steps)
            self.assertEqual(self.find("#charge-shown").text, charge)
            self.assertIn(f"sawmill asks for {asked} ", self.find("#answers").text)
            self.assertIn(excess, self.find("#excess").text)
        self.assertIn("beams + boards ≤ 80", self.find("#models").text)
        self.hierplan("report", "run", "--as", "joinery")
        self.load("run/joinery/report.html")
        self.assertEqual([cell.text for cell in self.all("#answers td:first-child")], ["joinery"])
        self.assertNotIn("saw_hours", (self.here / "run/joinery/report.html").read_text())

    def test_a_large_firm_is_told_that_it_has_no_market(self):
        self.report(self.generate("pool", 20))
        self.assertIn("too large", self.find("#market").text)

    def test_the_dairy_on_a_phone_steps_by_round_with_all_four_divisions(self):
        result = self.report(EXAMPLES / "dairy", "--trace")
        self.load(width=360)
        self.assertEqual(len(self.all("#stage .party")), 5)
        for _ in range(result["rounds"] + 1):
            self.find("#next-round").click()
        self.assertEqual(self.find("#when").text, "delegation")
        self.photograph("dairy-phone")

    def test_quantities_changes_and_outcomes_are_shown(self):
        self.report(EXAMPLES / "wood", "--method", "prices", status=5)
        self.assertIn("net use 30; the limit is use = 0", self.find("#limits").text)
        self.photograph("incoherent")
        self.report(EXAMPLES / "wood", "--repair", "lap", "--trace", command="simulate")
        self.assertIn("joinery's bench_hours at most 54", self.find("#changes").text)
        self.photograph("changes")
        self.report(EXAMPLES / "wood", command="compare")
        self.load(width=360)
        self.assertIn("incoherent", self.find("#traffic table").text)

    def test_several_models_get_curves_against_size(self):
        self.hierplan("compare", "pool", "--sizes", "4,10,30", "--html", "sizes.html")
        self.load("sizes.html")
        self.assertEqual(len(self.all("#size-0 circle")), 3 * len(self.all("#size-0 polyline")))
        self.assertEqual(len(self.all("#size-0 polyline")), 5)
        self.photograph("sizes")

    def test_every_new_message_has_plain_words(self):
        for options, words in (
            (("--discovery", "quotas"), "One more unit would change that by"),
            (("--discovery", "newton"), "its demand, and the slopes"),
            (("--sealed",), "Only it knows the numbers"),
            (("--route", "tree", "--remainders", "masked"), "goes up a tree"),
        ):
            self.report(EXAMPLES / "dairy", *options, "--trace")
            captions = self.browser.execute_script(
                "return [...Array(Number(document.getElementById('step').max))].map(() => {"
                "document.getElementById('next').click(); return document.getElementById('caption').textContent})"
            )
            self.assertIn(words, " ".join(captions))
            self.assertNotRegex(" ".join(captions), "undefined|NaN|It tells")

    def saved(self, button, name):
        allowed = {"behavior": "allow", "downloadPath": str(self.here)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", allowed)
        self.find(button).click()
        self.await_that((self.here / name).exists)
        return self.here / name

    def await_that(self, holds):
        deadline = time.monotonic() + 60
        while not holds() and time.monotonic() < deadline:
            time.sleep(0.05)

    def column(self, table, number):
        return self.browser.execute_script(
            f"return [...document.querySelectorAll('{table} td:nth-child({number})')].map((c) => c.textContent)"
        )

    def test_a_real_firm_shows_its_charges_over_time_and_who_pays_whom(self):
        result = self.report(self.generate("trade", 6, 72), "--trace")
        self.assertEqual(len(self.all("#family-charges .heat")), 24)
        self.find("#one-series option:nth-child(2)").click()
        name = self.find("#one-series option:nth-child(2)").text
        self.assertEqual((name.count("•"), len(self.all("#series-trade polyline"))), (1, 2))
        self.assertEqual(len(self.find("#series-charge polyline").get_attribute("points").split()), 72)
        net = Counter()
        for told in self.all("#payments title"):
            payer, payee, amount = re.match(r"(\S+) to (\S+): (\S+)", told.get_attribute("textContent")).groups()
            net.update({payer: float(amount.replace(",", ""))})
            net.subtract({payee: float(amount.replace(",", ""))})
        for account in result["accounts"]:
            self.assertAlmostEqual(net[account["party"]], account["pays"] - account["earns"], delta=0.1)
        self.assertEqual(len(self.all("#stage .party")), 7)
        self.assertNotIn("proposals", self.find("#discovery").text)
        self.assertLess(max(amount.size["width"] for amount in self.all("#talk .amount")), 38)
        self.photograph("trade")

    def test_plans_and_prices_can_be_searched_sorted_and_saved(self):
        result = self.report(self.generate("trade", 6, 72))
        self.find("#prices th:nth-child(2) button").click()
        self.find("#prices th:nth-child(2) button").click()
        self.assertClose(float(self.column("#prices", 2)[0]), max(result["charges"].values()))
        saved = {line["resource"]: float(line["charge"]) for line in read_csv(self.saved("#prices .csv", "prices.csv"))}
        self.assertEqual(saved, result["charges"])
        self.await_that(lambda: self.all("#plans"))
        plans = read_csv(self.here / "run/plans.csv")
        self.assertIn(f"the first 100 of {len(plans):,} lines", self.find("#plans").text)
        self.find("#plans input").send_keys("REGION3 _71")
        wanted = [line for line in plans if line["party"] == "region3" and "_71" in line["variable"]]
        self.assertEqual(self.column("#plans", 2), [line["variable"] for line in wanted])
        saved = read_csv(self.saved("#plans .csv", "plans.csv"))
        self.assertEqual([float(line["value"]) for line in saved], [float(line["value"]) for line in wanted])

    def test_rows_that_differ_by_a_time_are_a_series(self):
        rows = [f"balance[{bus},2030-01-01T{hour:02}:00:00]" for bus in ("DK0", "NO0") for hour in range(4)]
        firm = self.example()
        more = "".join(json.dumps({"name": row, "upper": 1}) + "," for row in rows)
        self.edit(firm / "central/central.json", '"resources": [', '"resources": [' + more)
        self.report(firm)
        self.assertEqual([o.text for o in self.all("#one-series option")], ["balance[DK0,•]", "balance[NO0,•]"])
        self.assertIn("01-01 03:00", self.find("#family-charges").text)

    def test_a_sealed_replay_shows_noise_and_then_the_sum(self):
        self.report(EXAMPLES / "dairy", "--sealed", "--trace")
        while ": term (" not in self.find("#caption").text:
            self.find("#next").click()
        for terms in (1, 2, 3):
            self.assertEqual((len(self.all("#stage .noise")), self.stocks()), (terms, []))
            self.find("#next").click()
        self.assertEqual((len(self.all("#stage .noise")), self.stocks()[0]), (4, 3260))
        self.assertIn("the masks cancel", self.find("#caption").text)
        self.assertNotIn("3260", self.find("#party-pane").text)
        self.assertRegex(self.find("#seal").text, r"only the \d+ sums(.|\n)*on no row")
        self.assertEqual(self.all("#plans, #payments"), [])
        self.photograph("sealed")
        self.view_as("central")
        self.assertIn("all divisions", self.find("#knowledge").text)

    def test_names_stay_text(self):
        firm = self.example()
        self.edit(firm / "central/central.json", '"name": "block1"', f'"name": "{TAG}"')
        for file in ("central/central.json", "block2/model.lp", "block3/model.lp"):
            self.edit(firm / file, "pass_2_to_3", "__proto__")
        self.edit(
            firm / "central/central.json",
            '"resources": [',
            '"resources": [{"name": "</script><!--", "upper": 1},',
        )
        self.hierplan("run", firm, "--html", "page.html", ranks=None)
        self.load("page.html")
        self.assertIn(TAG, self.find("#order").text)
        self.assertIn("</script><!--", self.find("#prices").text)
        self.view_as(TAG)
        self.assertEqual((self.find("h1").text, self.all("img")), (TAG, []))

    def test_every_outcome_has_a_page(self):
        for arguments, status in (
            (with_blocks("shared-infeasible.lp"), 3),
            (with_blocks("unbounded.lp"), 4),
            ([EXAMPLES / "birch", "--max-rounds", "1"], 6),
            ([EXAMPLES / "example1", "--method", "prices"], 5),
            ([EXAMPLES / "birch", "--central", "informed", "--trace"], 0),
            (with_blocks("firm.lp", "linking.dec"), 0),
        ):
            result = self.report(*arguments, status=status)
            self.assertEqual(self.find("#status").text, result["status"])
            self.browser.execute_script(
                "for (let i = 0; i < 60; i++) document.getElementById('next').click()"
            )
