"""Installed outside the checkout, for an ordinary user, in a folder with a space in its name."""

import json
import os
import re
import shutil
import unittest

from harness import BUILD, ROOT, UNOPTIMISED, Case

NOBODY = 65534


class Package(Case):
    def assertRunsAnExample(self, prefix):
        work = self.here / "my plans"
        shutil.copytree(prefix / "share/hierplan/examples/example1", work / "the firm")
        self.here.chmod(0o755)
        work.chmod(0o777)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        done = self.execute(
            prefix / "bin/hierplan",
            "run",
            "the firm",
            "--json",
            "--out",
            "the run",
            "--html",
            "the page.html",
            cwd=work,
            env={"PATH": "/usr/bin:/bin", "HOME": str(work)},
            **user
        )
        result = json.loads(done.stdout)
        self.assertEqual((result["status"], result["ranks"]), ("optimal", 4))
        self.assertTrue((work / "the page.html").exists() and list(prefix.glob("share/man/man1/hierplan.1*")))

    def test_the_debian_package(self):
        self.execute("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.here / "packed")
        (package,) = self.here.glob("packed/*.deb")
        depends = self.execute("dpkg-deb", "--field", package, "Depends").stdout
        for needed in (
            "openmpi-bin",
            "libopenmpi",
            "libglpk",
            "libmsgpack",
            "libjansson",
            "libmetis",
            "zlib",
        ):
            self.assertIn(needed, depends)
        self.execute("dpkg-deb", "--extract", package, "the root")
        self.assertRunsAnExample(self.here / "the root/usr")

    @unittest.skipUnless((ROOT / ".git").exists(), "the source is not a git checkout")
    def test_a_clone_by_the_readmes_first_command(self):
        self.execute("git", "clone", "--quiet", ROOT.as_uri(), "the clone")
        clone = self.here / "the clone"
        command = re.search(r"```sh\n(\S+)", (clone / "README.md").read_text()).group(1)
        done = self.execute(command, cwd=clone, env={**os.environ, **UNOPTIMISED})
        self.assertIn("optimal: objective 1325.851075", done.stdout)
        self.execute("cmake", "--install", "build", "--prefix", self.here / "the prefix", cwd=clone)
        shutil.rmtree(clone)
        self.assertRunsAnExample(self.here / "the prefix")
