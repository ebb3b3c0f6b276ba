"""From a design's skin to meshes: its materials, and the windows and trees that give it a scale."""

from dataclasses import replace

import numpy as np

from ...geometry.face_buffer import Faces, add_corner, blank_faces, end_face
from ...geometry.mesh import NOTHING, Mesh, merge
from ...geometry.polygons import spread_over, triangle_area_vectors
from ...geometry.vectors import moved, put, row
from ...kernels.jit import kernel
from ...schema import Floats, Ints
from ...site.footing import plinth
from ...site.model import Site
from .block import Frame
from .moves import GARDENS, HOLLOW, TOWER
from .spec import CUT_WALL, GARDEN, GLAZING, OUTER_WALL, PLINTH, ROOF, TREE
from .surface import part
from .tools import ENVELOPE

_SILL, _HEAD, _SKYLIGHT_HEAD = 0.3, 0.72, 0.52  # of a storey
_PROUD = 0.03  # m
_TREE_GROUND, _MOST_TREES = 40.0, 90  # m² for each
_CROWN = np.array(
    [[0, 0, 0], [0, 0, 1], *([np.cos(a), np.sin(a), 0.45] for a in np.arange(5) * 0.4 * np.pi)]
)
_CROWN_FACES = [
    face for n in range(2, 7) for face in ((0, (n - 1) % 5 + 2, n), (1, n, (n - 1) % 5 + 2))
]


def painted(skin: Mesh, kinds: Ints, frame: Frame) -> Mesh:
    """Return the skin with its materials, given the kind of each move. Cuts show another colour."""
    upwards, levels = _normals(skin)[:, 2], skin.vertices[skin.starts[:-1], 2]
    is_level, is_below_top = upwards > 0.9999, levels < skin.bounds()[1, 2] - frame.storey / 2
    kind = kinds[skin.labels["move"]]
    is_cut = (skin.labels["move"] != ENVELOPE) & ((kind < TOWER) | (kind == HOLLOW))
    is_planted = is_cut & (kind == GARDENS) & (upwards > -0.5)
    choices = [is_level & is_below_top | is_planted, is_level, is_cut]
    materials = np.select(choices, [GARDEN, ROOF, CUT_WALL], OUTER_WALL)
    return replace(skin, labels={"material": materials.astype(np.int32)})


def _normals(mesh: Mesh) -> Floats:
    vectors = mesh.area_vectors()
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def trim(skin: Mesh, frame: Frame) -> Mesh:
    """Return windows and trees for a painted skin of convex pieces."""
    windows, points = blank_faces(100_000), np.empty((4 * len(skin.vertices) + 16, 3))
    pieces = skin.vertices, skin.starts.astype(np.int64), _normals(skin)
    _glaze(*pieces, frame.low[2], frame.storey, np.zeros((1, 4)), points, windows)
    return merge([windows.as_mesh(), _trees(skin, frame.storey)])


@kernel
def _glaze(
    corners: Floats,
    starts: Ints,
    normals: Floats,
    base: float,
    storey: float,
    plane: Floats,
    points: Floats,
    windows: Faces,
) -> None:
    """Write a ribbon of glass for each storey of each wall and slope."""
    plane[0, 2] = 1.0
    for face in range(len(normals)):
        normal, count, low, high = row(normals, face), starts[face + 1] - starts[face], 1e30, -1e30
        if not -0.6 < normal[2] < 0.97:
            continue
        for n in range(count):
            put(points, n, row(corners, starts[face] + n))
            low, high = min(low, points[n, 2]), max(high, points[n, 2])
        for floor in range(int((low - base) / storey), int((high - base) / storey) + 1):
            plane[0, 3] = base + (floor + _SILL) * storey
            piece = part(points, (0, count), plane, 0, -1.0, count)
            plane[0, 3] = base + (floor + (_SKYLIGHT_HEAD if normal[2] > 0.5 else _HEAD)) * storey
            piece = part(points, piece, plane, 0, 1.0, piece[1])
            for n in range(piece[0], piece[1]):
                add_corner(windows, moved(row(points, n), normal, _PROUD))
            end_face(windows, GLAZING, False)


def _trees(skin: Mesh, storey: float) -> Mesh:
    triangles, faces = skin.fans()
    is_lawn = (skin.labels["material"] == GARDEN) & (_normals(skin)[:, 2] > 0.5)
    lawns, radius = triangles[is_lawn[faces]], 0.4 * storey
    if not (
        count := min(int(triangle_area_vectors(lawns)[:, 2].sum() / _TREE_GROUND), _MOST_TREES)
    ):
        return NOTHING
    spots = spread_over(lawns, count)
    rims = spots[:, None] + radius * _CROWN[2:] * (1, 1, 0)
    # A tree stays if all its rim is over lawns at its own level.
    (x, y, z), sides = (
        np.moveaxis(rims[:, :, None, None] - lawns, -1, 0),
        np.roll(lawns, -1, 1) - lawns,
    )
    is_over = ((sides[..., 0] * y >= sides[..., 1] * x) & (np.abs(z) < 0.01)).all(axis=3)
    spots = spots[is_over.any(axis=2).all(axis=1)]
    points = (spots[:, None] + _CROWN * (radius, radius, 0.95 * storey)).reshape(-1, 3)
    faces = (len(_CROWN) * np.arange(len(spots))[:, None, None] + _CROWN_FACES).reshape(-1, 3)
    return Mesh.from_faces(points, faces.tolist()).painted(TREE)


def plinth_under(body: Mesh, frame: Frame, site: Site) -> Mesh:
    """Return walls from the floors that stand on sloping ground, down to it."""
    if not site.ground:
        return NOTHING
    levels = body.vertices[body.corners[body.starts[:-1]], 2]
    is_low = levels < frame.low[2] + (frame.grade + 0.5) * frame.storey
    return plinth(body.only(is_low & (_normals(body)[:, 2] < -0.9999)), site.relief, PLINTH)
