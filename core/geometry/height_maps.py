"""Heights on a grid: the ground's, and a design's from above, to tell what space two share."""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Array, Floats, Ints
from .mesh import Mesh

CELLS = 32  # along each side of a map, which covers the box round its own design
HEIGHT_MAP = np.dtype(
    [
        ("heights", "f4", (CELLS, CELLS)),  # m, by x and then y; 0 beside the design
        ("corner", "f8", 2),
        ("cell", "f8", 2),  # m
        ("middle", "f8", 2),  # of the space under it
        ("volume", "f8"),  # of that space, m³
    ]
)
# Each is a, b, c, d in x' = ax + by and y' = cx + dy: the quarter turns and their mirror images.
_TURNS = np.array(
    [(a, 0, 0, d) for a in (1, -1) for d in (1, -1)]
    + [(0, b, c, 0) for b in (1, -1) for c in (1, -1)],
    float,
)


def height_map(mesh: Mesh) -> Array:
    """Return one record of HEIGHT_MAP, (1,). Heights are from level 0, or the mesh's foot."""
    maps = np.zeros(1, HEIGHT_MAP)
    if mesh.face_count:
        corners, starts = (np.ascontiguousarray(a, np.int32) for a in (mesh.corners, mesh.starts))
        _draw(np.ascontiguousarray(mesh.vertices, float), corners, starts, maps)
    return maps


@kernel
def _draw(vertices: Floats, corners: Ints, starts: Ints, maps: Array) -> None:
    own, points = maps[0], np.empty((len(corners), 3))
    for axis in range(3):
        low, high = np.inf, -np.inf
        for corner in corners:
            low, high = min(low, vertices[corner, axis]), max(high, vertices[corner, axis])
        step = max(high - low, 1e-6) / CELLS
        if axis < 2:
            own.corner[axis], own.cell[axis] = low, step
        else:
            low, step = min(low, 0.0), 1.0
        for n in range(len(corners)):
            points[n, axis] = (vertices[corners[n], axis] - low) / step
    for face in range(len(starts) - 1):
        _draw_face(points[starts[face] : starts[face + 1]], own.heights)
    total = along_x = along_y = 0.0
    for x in range(CELLS):
        for y in range(CELLS):
            height = own.heights[x, y]
            total, along_x, along_y = total + height, along_x + height * x, along_y + height * y
    own.volume = total * own.cell[0] * own.cell[1]
    own.middle[0] = own.corner[0] + (along_x / max(total, 1e-9) + 0.5) * own.cell[0]
    own.middle[1] = own.corner[1] + (along_y / max(total, 1e-9) + 0.5) * own.cell[1]


@subroutine
def _draw_face(ring: Floats, heights: Floats) -> None:
    """Raise the cells whose middles are under a polygon (corners, 3), which may be concave."""
    nx = ny = nz = mx = my = mz = 0.0
    west, east, south, north, top = np.inf, -np.inf, np.inf, -np.inf, -np.inf
    for n in range(len(ring)):
        a, b = ring[n - 1], ring[n]
        nx, ny = nx + (a[1] - b[1]) * (a[2] + b[2]), ny + (a[2] - b[2]) * (a[0] + b[0])
        nz += (a[0] - b[0]) * (a[1] + b[1])
        mx, my, mz = mx + b[0] / len(ring), my + b[1] / len(ring), mz + b[2] / len(ring)
        west, east, top = min(west, b[0]), max(east, b[0]), max(top, b[2])
        south, north = min(south, b[1]), max(north, b[1])
    if not abs(nz) > 1e-9:
        return
    for x in range(max(0, int(west + 0.49)), min(CELLS, int(east + 0.51))):
        for y in range(max(0, int(south + 0.49)), min(CELLS, int(north + 0.51))):
            px, py, is_inside = x + 0.5001, y + 0.5003, False  # off the edges of a regular net
            for n in range(len(ring)):
                a, b = ring[n - 1], ring[n]
                if (a[1] > py) != (b[1] > py):
                    is_inside ^= px < a[0] + (py - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
            if is_inside:
                height = mz - (nx * (px - mx) + ny * (py - my)) / nz
                heights[x, y] = max(heights[x, y], min(height, top))


@subroutine
def level_at(heights: Floats, grid: tuple[float, float, float], x: float, y: float) -> float:
    """Interpolate heights (x, y) on a grid, given as its corner and step. Beyond it is level."""
    u = min(max((x - grid[0]) / grid[2], 0.0), heights.shape[0] - 1.000001)
    v = min(max((y - grid[1]) / grid[2], 0.0), heights.shape[1] - 1.000001)
    i, j = int(u), int(v)
    near = heights[i, j] + (u - i) * (heights[i + 1, j] - heights[i, j])
    far = heights[i, j + 1] + (u - i) * (heights[i + 1, j + 1] - heights[i, j + 1])
    return float(near + (v - j) * (far - near))


def overlaps(one: Array, others: Array) -> Floats:
    """Return the space under both over the space under either, for a map (1,) and others (n,).

    It is the most that they share as they stand, or with their middles together and one of them
    mirrored or turned by quarters.
    """
    return _overlaps(one, others, _TURNS)


@kernel
def _overlaps(one: Array, others: Array, turns: Floats) -> Floats:
    own, shares = one[0], np.zeros(len(others))
    filled, count = np.empty((CELLS * CELLS, 3)), 0
    for x in range(CELLS):
        for y in range(CELLS):
            filled[count, 0] = own.corner[0] + (x + 0.5) * own.cell[0] - own.middle[0]
            filled[count, 1] = own.corner[1] + (y + 0.5) * own.cell[1] - own.middle[1]
            filled[count, 2] = own.heights[x, y]
            count += own.heights[x, y] > 0
    for n in range(len(others)):
        other = others[n]
        if own.volume > 0 and other.volume > 0:
            shared = _shared(filled[:count], turns[0], own.middle, others[n : n + 1])
            for turn in turns:
                shared = max(shared, _shared(filled[:count], turn, other.middle, others[n : n + 1]))
            shared = min(shared * own.cell[0] * own.cell[1], other.volume)
            shares[n] = shared / (own.volume + other.volume - shared)
    return shares


@subroutine
def _shared(filled: Floats, turn: Floats, middle: Floats, maps: Array) -> float:
    """Return the sum of the lower heights, with cells (n, 3) turned and set about a middle."""
    other, total = maps[0], 0.0
    a, b = turn[0] / other.cell[0], turn[1] / other.cell[0]
    c, d = turn[2] / other.cell[1], turn[3] / other.cell[1]
    shift_x = (middle[0] - other.corner[0]) / other.cell[0]
    shift_y = (middle[1] - other.corner[1]) / other.cell[1]
    for n in range(len(filled)):
        x = a * filled[n, 0] + b * filled[n, 1] + shift_x
        y = c * filled[n, 0] + d * filled[n, 1] + shift_y
        if 0 <= x < CELLS and 0 <= y < CELLS:
            total += min(filled[n, 2], other.heights[np.uint32(x), np.uint32(y)])
    return total
