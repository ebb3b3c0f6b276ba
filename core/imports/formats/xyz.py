"""Lists of points, as surveyors' instruments, spreadsheets and mapping agencies write them."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ... import limits
from ...errors import UserError, clipped
from ...schema import Floats
from ..layers import Layer
from .levels import is_no_data, levels_layer, with_points

_SEPARATORS = (";", "\t", "|", ",", " ")
_SAMPLE = 300  # lines
_NUMBER = re.compile(
    r"[+\u2212-]?(?:\d+(?:[.,'\u2019 ]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?"
)
_UNIT = re.compile(r"\s*[(\[].*?[)\]]")
_FILLER = re.compile(r"coord\w*|koord\w*|^(point|pos|position)(?=[\W_]*[xyz]$)|_(m|ft)$|[\W_]")
# The words for each of x, y and z, the surest first.
_HEADINGS = (
    ("east(ing)?|rechts(wert)?|rw|ost(wert)?|est|este|leste|oost", "x|utmx", "e", "lon|lng|long.*"),
    ("north(ing)?|hoch(wert)?|hw|nord(wert)?|norte|noord", "y|utmy", "n", "lat|latitud.?"),
    ("z", "elev.*|alt(itud.*|ura)?|height|level|h(ö|oe?)he|hoogte|cot[ae]|quota|kote", "h|rl|el"),
)


def points_in(path: Path, text: str) -> Layer:
    """Return the points in a file's text."""
    limits.LEVEL_ROWS.check(path.name, text.count("\n"))
    lines = text.split("\n")
    sample = [line for line in lines[: 10 * _SAMPLE] if line.strip(' \t,;"')][:_SAMPLE]
    separator, rows = _table(path, sample)
    first = next(n for n, row in enumerate(rows) if _is_point(row))
    points = [row for row in rows[first:] if _is_point(row)]
    numeric = [
        column
        for column in range(max(map(len, points)))
        if sum(column < len(row) and _is_number(row[column]) for row in points) > len(points) / 2
    ]
    notes: list[str] = []
    crs = ""
    named = (_named(line, separator, numeric) for line in reversed(sample[:first]))
    if heading := next(filter(None, named), None):
        columns, crs = heading
    else:
        columns, notes = _unnamed(path, points, numeric)

    lines = lines[lines.index(sample[first]) :]
    values, bad = _values(lines, separator, columns, points)
    if len(bad) > max(2, len(values) / 10):
        raise UserError(
            f"{path.name} has {len(bad):,} lines that are not points, "
            f"such as '{clipped(bad[0])}': give each an easting, a northing and a level."
        )
    if bad:
        example = f"the first is '{clipped(bad[0])}'"
        notes.append(
            f"{path.name}: lines that are not points are left out ({len(bad):,}; {example})."
        )
    values = values[~is_no_data(values[:, 2]) & (np.abs(values[:, :2]) < 1e11).all(axis=1)]
    if not len(values):
        raise UserError(f"{path.name} has no levels: each point is marked as having no data.")
    return levels_layer(path, values, notes, crs if np.abs(values[:, :2]).max() <= 180 else "")


def _is_number(cell: str) -> bool:
    return len(cell) < 40 and bool(_NUMBER.fullmatch(cell))


def _is_point(row: Sequence[str]) -> bool:
    return sum(map(_is_number, row)) >= 3 and not row[0].startswith(("#", "//"))


def _cells(line: str, separator: str) -> list[str]:
    line = line[:10_000]
    if separator == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _table(path: Path, sample: list[str]) -> tuple[str, list[list[str]]]:
    """Return the separator that makes points of the most lines, and the lines' cells."""
    tables = {mark: [_cells(line, mark) for line in sample] for mark in _SEPARATORS}
    counts = {mark: sum(map(_is_point, rows)) for mark, rows in tables.items()}
    most = max(counts.values())
    if not most or most < (len(sample) - 30) / 2:
        raise UserError(
            f"{path.name} is neither a grid nor a list of points: "
            "each line should have an easting, a northing and a level."
        )
    separator = next(mark for mark in _SEPARATORS if counts[mark] >= 0.9 * most)
    return separator, tables[separator]


def _named(line: str, separator: str, numeric: list[int]) -> tuple[list[int], str] | None:
    """Return the columns of x, y and z if a line names them, and the system that it implies."""
    cells = _cells(_UNIT.sub("", line[:2000]).lstrip("#/ "), separator)
    names = {n: _FILLER.sub("", cell.lower()) for n, cell in enumerate(cells) if n in numeric}
    x, y, z = (
        next((n for words in axis for n in names if re.fullmatch(words, names[n])), None)
        for axis in _HEADINGS
    )
    if x is None or y is None:
        return None
    z = next((n for n in numeric if n > max(x, y)), None) if z is None else z
    return None if z is None else ([x, y, z], "EPSG:4326" * names[y].startswith("lat"))


def _unnamed(
    path: Path, points: list[list[str]], numeric: list[int]
) -> tuple[list[int], list[str]]:
    """Return the columns of x, y and z in a list with no heading, and a note if in doubt."""
    points = [row for row in points if len(row) > max(numeric[:4], default=0)]
    if len(numeric) < 3 or not points:
        raise UserError(f"{path.name} has no three columns of numbers: export it again.")
    cells = [[row[column] for row in points] for column in numeric[:4]]
    is_whole = [all(cell.lstrip("-").isdigit() for cell in column) for column in cells]
    digits = [Counter(map(len, column)).most_common(1)[0][0] for column in cells]
    # A first column of whole numbers may also be the eastings of a grid, with an intensity last.
    is_numbered = len(cells) == 4 and sum(map(str.isdigit, cells[0])) > len(points) / 2
    is_numbered &= len(set(cells[0])) > 0.9 * len(points)
    if is_numbered and is_whole[1] and is_whole[3]:
        is_numbered = is_whole[2] and digits[0] < max(digits[1], 3)
    x, y, z = numeric[is_numbered:][:3]
    if x == 0:
        return [x, y, z], []
    one, other = (len(re.split("[.,]", points[0][n])[0]) for n in (x, y))
    # On most grids, a northing of millions goes with an easting of hundreds of thousands.
    is_north_first = (one, other) == (7, 6) and points[0][x] >= "3"
    if order := re.search("p(ne|en)z", path.stem.lower()):
        is_north_first = order[1] == "ne"
    taken, cure = ("northing", "P E N Z") if is_north_first else ("easting", "P N E Z")
    note = (
        f"{path.name} has no heading, and its {taken} is taken to come first. "
        f"If it does not, add a first line that names the columns, such as {cure}."
    )
    return [y, x, z] if is_north_first else [x, y, z], [note]


def _values(
    lines: list[str], separator: str, columns: list[int], points: list[list[str]]
) -> tuple[Floats, list[str]]:
    """Return the points (n, 3), and the lines that should have been points."""
    numbers = [row[column] for row in points for column in columns if column < len(row)]
    is_plain = all(re.fullmatch(r"[-+\deE]*\.?[-+\deE]*", number) for number in numbers)
    parts, bad = [np.empty((0, 3))], []
    for start in range(0, len(lines), 20_000):
        some = [line for line in lines[start : start + 20_000] if line.strip(' \t,;"')]
        if not some:
            continue
        is_ready = is_plain or separator == ","
        try:
            parts.append(
                np.loadtxt(
                    some if is_ready else with_points("\n".join(some), numbers).split("\n"),
                    delimiter=separator.strip(" ") or None,
                    usecols=columns,
                    quotechar='"',
                    comments=None,
                    ndmin=2,
                )
            )
        except ValueError:
            values, faults = _one_by_one(some, separator, columns, numbers)
            parts.append(values)
            bad += faults
    return np.vstack(parts), bad


def _one_by_one(
    lines: list[str], separator: str, columns: list[int], numbers: list[str]
) -> tuple[Floats, list[str]]:
    good, bad = [], []
    for line in lines:
        row = _cells(line, separator)
        if len(row) > max(columns) and all(_is_number(row[column]) for column in columns):
            good.append((line, [row[column].replace(" ", "") for column in columns]))
        # A lone number is the count that comes before each scan of a .pts file.
        elif not line.lstrip().startswith(("#", "//")) and not line.strip().isdigit():
            bad.append(line)
    texts = with_points("\n".join(" ".join(cells) for _, cells in good), numbers).split("\n")
    values = []
    for (line, _), text in zip(good, texts, strict=False):
        try:
            values.append([float(word) for word in text.split()])
        except ValueError:
            bad.append(line)
    return np.reshape(values, (-1, 3)), bad
