"""From a grown net to meshes: the surface itself, and the ribs and columns that show it."""

import numpy as np

from ...geometry.bars import bars
from ...geometry.mesh import Mesh, merge
from ...geometry.plan_grid import Relief
from ...kernels.jit import kernel
from ...schema import Array, Bools, Floats, Ints
from .net import OUTSIDE, PINNED, PROPPED, Net
from .spec import COLUMN, PANEL, RIB

_MOST_RIBS = 10_000  # finer than this, ribs would hide the surface
_LEAST_COLUMN = 0.3  # m


def body(net: Net) -> Mesh:
    counts = net.counts[0]
    corners, starts = _list_corners(net.halves, net.faces[: counts["faces"]], 2 * counts["edges"])
    mesh = Mesh(net.points[: counts["vertices"]].copy(), corners[: starts[-1]], starts).painted(
        PANEL
    )
    is_open = net.faces["is_open"][: counts["faces"]]
    return mesh.only(~is_open) if is_open.any() else mesh


@kernel
def _list_corners(halves: Array, faces: Array, most: int) -> tuple[Ints, Ints]:
    corners, starts = np.empty(most, np.int32), np.zeros(len(faces) + 1, np.int32)
    for face in range(len(faces)):
        half, count = faces[face].half, starts[face]
        while half != faces[face].half or count == starts[face]:
            corners[count], half, count = halves[half].origin, halves[half].after, count + 1
        starts[face + 1] = count
    return corners, starts


def columns(net: Net, relief: Relief) -> Floats:
    """Return the foot and the head of a column under each pinned vertex, (columns, 2, 3)."""
    halves = net.halves[: 2 * net.counts[0]["edges"]]
    holds = net.vertices["hold"][: net.counts[0]["vertices"]]
    is_used = np.isin(np.arange(len(holds)), halves["origin"][_have_cells(net, halves)])
    tops = net.points[np.flatnonzero((is_used & (holds == PINNED)) | (holds == PROPPED))]
    ends = np.stack([np.column_stack([tops[:, :2], relief.at(tops)]), tops], axis=1)
    return ends[ends[:, 1, 2] - ends[:, 0, 2] > _LEAST_COLUMN]


def _have_cells(net: Net, halves: Array) -> Bools:
    return (halves["face"] != OUTSIDE) & ~net.faces["is_open"][halves["face"]]


def trim(net: Net, relief: Relief, is_fine: bool) -> Mesh:
    """Return a rib along each edge, stouter on the rim and round an opening, and the columns."""
    counts = net.counts[0]
    points = net.points[: counts["vertices"]]
    halves = net.halves[: 2 * counts["edges"] * (counts["edges"] <= _MOST_RIBS)].reshape(-1, 2)
    sides = _have_cells(net, halves).sum(axis=1)
    ribs = points[halves["origin"][sides > 0]]
    width = float(np.linalg.norm(np.ptp(points, axis=0)))
    total_length = np.linalg.norm(ribs[:, 1] - ribs[:, 0], axis=1).sum()
    usual = min(width / 400, total_length / (12 * len(ribs) + 1))
    inner = usual * (0.55 if is_fine else 1.0)
    radii, posts = np.where(sides[sides > 0] == 1, 2 * usual, inner), columns(net, relief)
    post_radii = np.full(len(posts), width / 160)
    return merge([bars(ribs, radii, 3, RIB), bars(posts, post_radii, 8, COLUMN)])
