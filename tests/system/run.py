"""Runs one file of system tests for CTest, to which exit status 77 means skipped."""

import sys
import unittest
from pathlib import Path

path = Path(sys.argv[1])
sys.path.append(str(path.parent))
result = unittest.main(path.stem, argv=[sys.argv[0], "-v", *sys.argv[2:]], exit=False).result
for reason in sorted({reason for _, reason in result.skipped}):
    print(f"skipped: {reason}")
if not result.wasSuccessful():
    sys.exit(1)
sys.exit(77 if len(result.skipped) >= result.testsRun else 0)
