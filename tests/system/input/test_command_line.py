"""Help, mistyped options, and what appears on a terminal."""

import os
import pty
import re
import subprocess

from harness import EXAMPLES, HIERPLAN, ROOT, Case

COMMANDS = ("run", "compare", "simulate", "check", "split", "generate", "audit", "report", "predict")


class CommandLine(Case):
    def test_each_command_has_help_with_an_example_and_the_man_page_has_its_options(self):
        manual = (ROOT / "docs" / "hierplan.1").read_text().replace("\\-", "-")
        for command in COMMANDS:
            self.assertIn(command, self.hierplan("--help").stdout)
            text = self.hierplan(command, "--help").stdout
            self.assertIn(f"Example:\n  hierplan {command} ", text)
            for option in re.findall(r"^  (--[a-z-]+)", text, re.MULTILINE):
                self.assertIn(option, manual)
        self.assertRegex(self.hierplan("--version").stdout, r"^hierplan \d+\.\d+\.\d+\n$")

    def test_a_slip_gets_a_suggestion(self):
        firm = EXAMPLES / "birch"
        self.assertIn("did you mean --method?", self.refusal("run", firm, "--mehtod", "goals"))
        self.assertIn("did you mean dantzig-wolfe?", self.refusal("run", firm, "--method=dantzig-wolf"))
        self.assertIn("did you mean compare?", self.refusal("compar", firm))
        self.assertIn("did you mean supply?", self.refusal("generate", "suply", "--out", "firm"))

    def test_bad_usage_is_refused(self):
        self.write("file", "")
        for options, words in (
            (["--max-rounds", "0"], "whole number"),
            (["--time-limit", "soon"], "positive number"),
            (["--out"], "needs a value"),
            (["--trace"], "needs --out"),
            (["--dec", "x"], "split already"),
            (["--order", "block1,block9"], "block9"),
            (["--order", "block1,block1"], "twice"),
            (["--order", "block1,block2"], "leaves out block3"),
            (["--out", "file/run"], "file/run"),
        ):
            self.assertIn(words, self.refusal("run", EXAMPLES / "birch", *options))
        self.assertIn("nowhere", self.refusal("run", "nowhere", ranks=None))

    def on_terminal(self, *arguments, **variables):
        ours, theirs = pty.openpty()
        environment = {
            **{k: v for k, v in os.environ.items() if k != "NO_COLOR"},
            "TERM": "xterm",
            **variables,
        }
        with subprocess.Popen([HIERPLAN, "run", *arguments], stdout=theirs, stderr=theirs, env=environment):
            os.close(theirs)
            shown = b""
            try:
                while chunk := os.read(ours, 4096):
                    shown += chunk
            except OSError:  # the last writer has gone
                pass
        os.close(ours)
        return shown

    def test_colour_and_the_live_line_appear_only_on_a_terminal(self):
        firm = self.generate("flow", 12, 20)
        for ranks in (1, 3):
            shown = self.on_terminal(firm, "--ranks", str(ranks))
            self.assertIn(b"\x1b[1;32moptimal", shown)
            self.assertIn(b"\x1b[K\r", shown)
            piped = self.hierplan("run", firm, ranks=ranks)
            self.assertNotIn("\x1b", piped.stdout + piped.stderr)
        self.assertNotIn(b"\x1b[1;32m", self.on_terminal(firm, NO_COLOR="1"))
        self.assertEqual(self.hierplan("run", firm, "--quiet").stderr, "")
