"""The docs' pages, and the examples on them."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted({*ROOT.glob("C*.md"), *ROOT.glob("docs/*.md")})]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    """Each fenced block, as its kind and its text."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", text_of(page), re.S | re.M)


def commands(page):
    """The arguments of each `shape-evolution` line that is set apart."""
    lines = re.findall(r"^    shape-evolution (.*)", text_of(page), re.M)
    return [shlex.split(line, comments=True) for line in lines]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", text_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", title).lower().replace(" ", "-") for title in titles}
