"""The README's picture: the dairy's market for milk, as the page draws it."""

import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path

from measuring import HIERPLAN, ROOT, output_of

ALONE = "<style>header, section:not(#market), .save, #market > .soft { display: none } body { padding: 0 8px }</style>"


def picture(_: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "page.html"
        output_of(HIERPLAN, "run", str(ROOT / "examples/dairy"), f"--html={page}")
        page.write_text(page.read_text(encoding="utf-8").replace("</head>", ALONE + "</head>"), encoding="utf-8")
        flags = ["--headless", "--no-sandbox", "--hide-scrollbars", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += [f"--user-data-dir={folder}", "--window-size=1000,525", f"--screenshot={ROOT / 'docs/market.png'}"]
        subprocess.run(["chromium", *flags, page.as_uri()], check=True, capture_output=True)
