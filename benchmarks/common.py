"""What the benchmark scripts share: the data folder, and writing figures into the docs."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("CKC_DATA") or ROOT.parent / "shared" / "data")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(section: str, markdown: str, page: str = "benchmarks.md") -> None:
    """Print ``markdown``, and put it between a page's marks ``<!-- section -->`` and ``<!-- end -->``."""
    print(markdown, flush=True)
    path = ROOT / "docs" / page
    block = f"<!-- {section} -->\n{markdown.strip()}\n<!-- end -->"
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    marked = re.compile(f"<!-- {re.escape(section)} -->.*?<!-- end -->", re.DOTALL)
    text = marked.sub(lambda _: block, text) if marked.search(text) else f"{text}\n{block}\n"
    path.write_text(text, encoding="utf-8")
