"""From a grown net to meshes: the surface itself, and the ribs and columns that show it."""

import numpy as np

from ...geometry.bars import bars
from ...geometry.height_maps import level_at
from ...geometry.mesh import Mesh, merge
from ...geometry.vectors import length, minus, put, row, widened
from ...kernels.jit import kernel
from ...schema import Floats, Ints
from .net import PINNED, PROPPED, Net
from .openings import has_cell
from .relief import Ground
from .spec import COLUMN, PANEL, RIB

_MOST_RIBS = 10_000  # finer than this, ribs would hide the surface
_LEAST_COLUMN = 0.3  # m


def body(net: Net) -> Mesh:
    vertices, corners, starts = _cells(net)
    return Mesh(vertices, corners, starts, {"material": np.full(len(starts) - 1, PANEL, np.int32)})


@kernel
def _cells(net: Net) -> tuple[Floats, Ints, Ints]:
    """Return a mesh's arrays, without the open cells and the vertices that only those have."""
    counts, halves, faces = net.counts[0], net.halves, net.faces
    corners, starts = np.empty(2 * counts.edges, np.int32), np.zeros(counts.faces + 1, np.int32)
    numbers, cells, count = np.zeros(counts.vertices, np.int32), 0, 0
    for face in range(counts.faces):
        if not faces[face].is_open:
            half = faces[face].half
            while half != faces[face].half or count == starts[cells]:
                corners[count], numbers[halves[half].origin] = halves[half].origin, 1
                half, count = halves[half].after, count + 1
            starts[cells + 1], cells = count, cells + 1
    vertices, used = np.empty((counts.vertices, 3)), 0
    for vertex in range(counts.vertices):
        if numbers[vertex] or cells == counts.faces:
            put(vertices, used, row(net.points, vertex))
            numbers[vertex], used = used, used + 1
    for corner in range(count):
        corners[corner] = numbers[corners[corner]]
    return vertices[:used], corners[:count], starts[: cells + 1]


@kernel
def columns(net: Net, ground: Ground) -> Floats:
    """Return the foot and the head of a column under each pinned vertex, (columns, 2, 3)."""
    ends, count = np.empty((net.counts[0].vertices, 2, 3)), 0
    is_used = np.zeros(len(ends), np.bool_)
    for half in range(2 * net.counts[0].edges):
        is_used[net.halves[half].origin] |= has_cell(net, half)
    for vertex in range(len(ends)):
        hold, (x, y, z) = net.vertices[vertex].hold, row(net.points, vertex)
        if hold == PROPPED or (hold == PINNED and is_used[vertex]):
            level = round(level_at(ground.heights, ground.grid, x, y), 4)
            put(ends[count], 0, (x, y, level))
            put(ends[count], 1, (x, y, z))
            count += z - level > _LEAST_COLUMN
    return ends[:count]


@kernel
def _ribs(net: Net, inner: float) -> tuple[Floats, Floats, float]:
    """Return the ribs' ends (ribs, 2, 3), their radii and the net's diagonal, all in metres."""
    counts, points = net.counts[0], net.points
    edges = counts.edges * (counts.edges <= _MOST_RIBS)
    ends, radii, count, total = np.empty((edges, 2, 3)), np.empty(edges), 0, 0.0
    for edge in range(edges):
        left, right = has_cell(net, 2 * edge), has_cell(net, 2 * edge + 1)
        if left or right:
            for end in range(2):
                put(ends[count], end, row(points, net.halves[2 * edge + end].origin))
            total += length(minus(row(ends[count], 1), row(ends[count], 0)))
            radii[count], count = inner if left and right else 2.0, count + 1
    low = high = row(points, counts.vertices - 1)
    for vertex in range(counts.vertices):
        low, high = widened(low, high, row(points, vertex))
    width = length(minus(high, low))
    for rib in range(count):
        radii[rib] *= min(width / 400, total / (12 * count + 1))
    return ends[:count], radii[:count], width


def trim(net: Net, ground: Ground, is_fine: bool) -> Mesh:
    """Return a rib along each edge, stouter on the rim and round an opening, and the columns."""
    (ribs, radii, width), posts = _ribs(net, 0.55 if is_fine else 1.0), columns(net, ground)
    post_radii = np.full(len(posts), width / 160)
    return merge([bars(ribs, radii, 3, RIB), bars(posts, post_radii, 8, COLUMN)])
