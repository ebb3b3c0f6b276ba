"""From a grown net to meshes: the surface itself, and the ribs and columns that show it."""

import numpy as np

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
        [_bars(ribs, radii, 3, RIB), _bars(columns, np.full(len(tops), width / 160), 8, COLUMN)]
    )


def _bars(ends: Array, radii: Array, sides: int, material: int) -> Mesh:
    """Open prisms between pairs of points (bars, 2, 3), with a ridge uppermost."""
    along = ends[:, 1] - ends[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True) + 1e-300
    across = np.cross(np.where(np.abs(along[:, 2:]) > 0.999, [1, 0, 0], [0, 0, 1]), along)
    across /= np.linalg.norm(across, axis=1, keepdims=True) + 1e-300
    angles = np.arange(sides) * 2 * np.pi / sides
    frames = np.stack([across, np.cross(along, across)], axis=1) * radii[:, None, None]
    rings = np.column_stack([-np.sin(angles), np.cos(angles)]) @ frames
    side = np.arange(sides)
    quads = np.column_stack([side, (side + 1) % sides, (side + 1) % sides + sides, side + sides])
    quads = (quads + 2 * sides * np.arange(len(ends))[:, None, None]).reshape(-1, 4)
    vertices = (ends[:, :, None] + rings[:, None]).reshape(-1, 3)
    return Mesh.from_quads(vertices, quads, material=np.full(len(quads), material, np.int32))
