"""A site's entries that are lines: open ones, and the outline that growth starts from."""

from itertools import groupby

import numpy as np

from .. import limits
from ..errors import UserError
from ..geometry.polygons import first_crossing
from ..schema import Settings
from ..site.entries import Line, Seed
from ..site.origin import Vector
from ..text.table import Table

_WANTED = "three or more corners, each [x, y] or each [x, y, z]"


def _corners(entry: Table, key: str, wanted: str) -> list[Vector]:
    rows = entry.entries().get(key)
    is_flat = isinstance(rows, list) and any(isinstance(r, list) and len(r) == 2 for r in rows)
    return [(x, y, (*z, 0.0)[0]) for x, y, *z in entry.points(key, 3 - is_flat, wanted)]


def read_line(entry: Table, name: str, values: Settings) -> Line:
    wanted = "two or more different points, each [x, y] or each [x, y, z]"
    points = [point for point, _ in groupby(_corners(entry, "line", wanted))]
    limits.OUTLINE_POINTS.check(entry.key_path("line"), len(points))
    if len(points) < 2:
        raise entry.refusal("line", wanted)
    return Line(name, tuple(points), values=values)


def read_seed(entry: Table, name: str, values: Settings, subject: str) -> Seed:
    listed = _corners(entry, "outline", _WANTED)
    masses = entry.numbers("masses", len(listed), 0.001, 1e6) if "masses" in entry else None
    corners = np.reshape(listed, (-1, 3))
    is_new = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1) > 1e-6
    corners = corners[is_new]
    limits.SEED_CORNERS.check(subject, len(corners))
    if len(corners) < 3:
        raise UserError(f"{subject} has {len(corners):,} corners: it must have {_WANTED}.")

    # It need not be flat, as long as it is a plain loop from the side that shows most of it.
    middle = corners.mean(axis=0)
    spokes = corners - middle
    normal = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)
    has_area = np.linalg.norm(normal) > 1e-9
    axes = np.linalg.svd(normal[None])[2][1:] if has_area else np.linalg.svd(spokes, False)[2][:2]
    if (crossing := first_crossing(spokes @ axes.T)) is not None:
        at = ", ".join(f"{x + 0:g}" for x in (middle + crossing @ axes).round(2))
        raise UserError(f"{subject} crosses itself at ({at}): untangle it into one loop.")
    if not has_area:
        raise UserError(f"{subject} encloses no area: draw it as one plain loop.")
    kept = np.array(masses or [1.0] * len(listed))[is_new]
    return Seed(name, tuple(map(tuple, corners.tolist())), tuple(kept.tolist()), values=values)
