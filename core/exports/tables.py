"""Figures as files: JSON, and CSV that a spreadsheet shows as it was meant."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..storage.files import write_file

# Where a cell may start, in some country's spreadsheet, with a sign that makes it a formula.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+@\uff1d\uff0b\uff0d\uff20-])|^(?=[\t\r])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?(e[-+][0-9]+)?")


def write_json(path: Path, value: Any) -> None:
    write_file(path, json.dumps(value, indent=2) + "\n")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    written = io.StringIO()
    csv.writer(written).writerows(map(_without_formula, row) for row in [header, *rows])
    text = written.getvalue()
    # Without the mark, Excel reads the file in the system's own code page.
    write_file(path, text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"))


def _without_formula(value: Any) -> Any:
    is_text = isinstance(value, str) and not _NEGATIVE_NUMBER.fullmatch(value)
    return _FORMULA.sub("'", value) if is_text else value
