"""From a grown net to meshes: the surface itself, and the ribs and columns that show it."""

import numpy as np

from ...geometry.bars import bars
from ...geometry.mesh import Mesh, merge
from ...jit import kernel
from ...schema import Array
from .net import OUTSIDE, PINNED, Net
from .spec import COLUMN, PANEL, RIB

_MOST_RIBS = 10_000  # finer than this, ribs would hide the surface
_LEAST_COLUMN = 0.3  # m


def body(net: Net) -> Mesh:
    counts = net.counts[0]
    corners, starts = _list_corners(net.halves, net.faces[: counts["faces"]], 2 * counts["edges"])
    labels = {"material": np.full(counts["faces"], PANEL, np.int32)}
    return Mesh(net.points[: counts["vertices"]].copy(), corners[: starts[-1]], starts, labels)


@kernel
def _list_corners(halves: Array, faces: Array, most: int) -> tuple[Array, Array]:
    corners, starts = np.empty(most, np.int32), np.zeros(len(faces) + 1, np.int32)
    for face in range(len(faces)):
        half, count = faces[face].half, starts[face]
        while half != faces[face].half or count == starts[face]:
            corners[count], half, count = halves[half].origin, halves[half].after, count + 1
        starts[face + 1] = count
    return corners, starts


def trim(net: Net) -> Mesh:
    """A rib along each edge, stouter on the rim, and a column under each pinned vertex."""
    counts = net.counts[0]
    points = net.points[: counts["vertices"]]
    halves = net.halves[: 2 * counts["edges"] * (counts["edges"] <= _MOST_RIBS)].reshape(-1, 2)
    ribs = points[halves["origin"]]
    width = float(np.linalg.norm(np.ptp(points, axis=0)))
    usual = min(
        width / 400, np.linalg.norm(ribs[:, 1] - ribs[:, 0], axis=1).sum() / (12 * len(ribs) + 1)
    )
    radii = np.where((halves["face"] == OUTSIDE).any(axis=1), 2 * usual, usual)
    is_pinned = net.vertices["hold"][: len(points)] == PINNED
    tops = points[is_pinned & (points[:, 2] > _LEAST_COLUMN)]
    columns = np.stack([tops * [1, 1, 0], tops], axis=1)
    return merge(
        [bars(ribs, radii, 3, RIB), bars(columns, np.full(len(tops), width / 160), 8, COLUMN)]
    )
