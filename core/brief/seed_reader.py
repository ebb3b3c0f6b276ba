"""The outline that growth starts from, in `site.seeds`."""

import numpy as np

from .. import limits
from ..errors import UserError
from ..geometry.polygons import first_crossing
from ..site.model import Seed
from ..text.table import Table

_WANTED = "three or more corners, each [x, y] or each [x, y, z]"


def read_seeds(site: Table) -> tuple[Seed, ...]:
    entries = site.tables("seeds", ("outline", "masses", "name"))
    if len(entries) > 1:
        names = " and ".join(f"'{entry.text('name', 'Seed')}'" for entry in entries[:3])
        raise UserError(f"The site has the seeds {names}: growth starts from only one.")
    return tuple(map(_seed, entries))


def _seed(entry: Table) -> Seed:
    name = entry.text("name", "Seed")
    rows = entry.entries().get("outline")
    is_flat = isinstance(rows, list) and any(isinstance(r, list) and len(r) == 2 for r in rows)
    listed = [[*corner, 0.0][:3] for corner in entry.points("outline", 3 - is_flat, _WANTED)]
    masses = entry.numbers("masses", len(listed), 0.001, 1e6) if "masses" in entry else None
    corners = np.reshape(listed, (-1, 3))
    is_new = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1) > 1e-6
    corners = corners[is_new]
    limits.SEED_CORNERS.check(f"Seed '{name}'", len(corners))
    if len(corners) < 3:
        raise UserError(f"Seed '{name}' has {len(corners):,} corners: it must have {_WANTED}.")

    # It need not be flat, as long as it is a plain loop from the side that shows most of it.
    middle = corners.mean(axis=0)
    spokes = corners - middle
    normal = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)
    has_area = np.linalg.norm(normal) > 1e-9
    axes = np.linalg.svd(normal[None])[2][1:] if has_area else np.linalg.svd(spokes, False)[2][:2]
    if (crossing := first_crossing(spokes @ axes.T)) is not None:
        at = ", ".join(f"{x + 0:g}" for x in (middle + crossing @ axes).round(2))
        raise UserError(f"Seed '{name}' crosses itself at ({at}): untangle it into one loop.")
    if not has_area:
        raise UserError(f"Seed '{name}' encloses no area: draw it as one plain loop.")
    kept = np.array(masses or [1.0] * len(listed))[is_new]
    return Seed(name, tuple(map(tuple, corners.tolist())), tuple(kept.tolist()))
