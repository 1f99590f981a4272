"""The README and the tutorial are run as they are written."""

import os
import re

from harness import BUILD, EXAMPLES, ROOT, Case

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


class Manual(Case):
    def follow(self, page):
        """Runs each sh block. A text block is output: its lines, but for "...", appear in the last command's."""
        (self.here / "examples").symlink_to(EXAMPLES)
        environment = dict(os.environ, PATH=f"{BUILD}:{os.environ['PATH']}")
        output, checked = [], 0
        for kind, body in BLOCK.findall((ROOT / page).read_text()):
            if kind == "sh":
                # test_package runs the first set-up command in a clone, and the second is running now.
                script = "hierplan run examples/example1" if body.startswith("scripts/") else body
                done = self.execute("bash", "-ec", script, env=environment)
                output = (done.stderr + done.stdout).splitlines()
            elif kind == "text":
                for line in body.splitlines():
                    shown = line.removesuffix("...")
                    self.assertTrue(
                        not shown.strip() or any(real.startswith(shown) for real in output),
                        f"{line}\n" + "\n".join(output),
                    )
                    checked += 1
        self.assertGreater(checked, 10)

    def test_the_readme(self):
        self.follow("README.md")

    def test_the_tutorial(self):
        self.follow("docs/tutorial.md")

    def test_every_link_leads_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")
