"""A design's schedule as CSV: the plain values of each entry, to two decimals."""

from pathlib import Path

from ..design import Design
from ..tables import write_table


def write(path: Path, design: Design) -> None:
    rows = design.details[design.problem.brief.language.schedule]
    keys = [key for row in rows[:1] for key, value in row.items() if not isinstance(value, list)]
    values = (
        [round(x, 2) if isinstance(x, float) else x for x in map(row.get, keys)] for row in rows
    )
    write_table(path, keys, values)
