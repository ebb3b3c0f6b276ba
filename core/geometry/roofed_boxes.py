"""Boxes with flat, single-pitch, gabled or hipped roofs, joined into one closed skin.

Each is convex, so the skin is every face less what other boxes hide, cut away plane by plane.
The sides of a box are numbered as its own numbers are: least x and y, then greatest.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Array, Floats, Ints
from .clipping import clip
from .face_buffer import Faces, add_corner, end_face
from .grids import SAME
from .vectors import put, row

# It stands on level 0. Its roof rises from the eaves of each side that has a bit in `slopes`.
# `joined` has a bit for each side that is against or inside another box.
ROOFED_BOX = np.dtype(
    [("box", "f8", 4), ("eaves", "f8"), ("pitch", "f8")]
    + [(name, "i8") for name in ("slopes", "joined", "wall", "floor", "roof")]
)
_FLOOR, _ROOF = 4, 5  # among a box's planes, after its four walls
_MOST_CORNERS, _MOST_PIECES = 64, 64


class UnionWork(NamedTuple):
    planes: Floats  # (boxes, 9, 4) an outward normal, and its product with any point of the plane
    counts: Ints  # (boxes,) planes in use
    pieces: Floats  # (most, corners, 3) convex parts of the face in hand
    waiting: Ints  # (most, 2) each one's corners, and the first box that may yet hide some of it
    spare: Floats  # (2, corners, 3)


def blank_union_work(boxes: int) -> UnionWork:
    return UnionWork(
        np.empty((boxes, _ROOF + 4, 4)),
        np.empty(boxes, np.int64),
        np.empty((_MOST_PIECES, _MOST_CORNERS, 3)),
        np.empty((_MOST_PIECES, 2), np.int64),
        np.empty((2, _MOST_CORNERS, 3)),
    )


@kernel
def join_boxes(boxes: Array, faces: Faces, work: UnionWork) -> None:
    """Fill `faces` with the skin of some boxes. Where two are flush, the earlier one shows."""
    faces.used[0] = faces.used[1] = 0
    for n in range(len(boxes)):
        work.counts[n] = _set_planes(boxes[n], work.planes[n])
    for n in range(len(boxes)):
        own = boxes[n]
        for k in range(work.counts[n]):
            material = own.wall if k < _FLOOR else own.floor if k == _FLOOR else own.roof
            work.waiting[0, 0], work.waiting[0, 1] = _whole_face(own.box, n, k, work), 0
            _add_what_shows(faces, len(boxes), (n, k, material), work)


@subroutine
def _set_planes(own: Array, planes: Floats) -> int:
    count, planes[:] = _ROOF, 0.0
    for side in range(4):
        outward = 1.0 if side > 1 else -1.0
        planes[side, side % 2], planes[side, 3] = outward, outward * own["box"][side]
        if own["slopes"] >> side & 1:
            planes[count, side % 2], planes[count, 2] = outward * own["pitch"], 1.0
            planes[count, 3], count = own["eaves"] + own["pitch"] * planes[side, 3], count + 1
    planes[_FLOOR, 2] = -1.0
    if count == _ROOF:
        planes[_ROOF, 2], planes[_ROOF, 3] = 1.0, own["eaves"]
    return max(count, _ROOF + 1)


@subroutine
def _whole_face(box: Floats, n: int, k: int, work: UnionWork) -> int:
    """Write face k of box n as the first piece, and count its corners."""
    planes, face, plane = work.planes[n], work.pieces[0], work.planes[n, k]
    for corner in range(4):
        at = corner if k > _FLOOR else 3 - corner if k == _FLOOR else k - 1 + (0 < corner < 3)
        x, y = box[2 * ((at + 1) % 4 // 2)], box[1 + 2 * (at % 4 // 2)]
        z = 1e3 * (corner > 1) if k < _FLOOR else 0.0
        put(face, corner, (x, y, plane[3] - plane[0] * x - plane[1] * y if k > _FLOOR else z))
    size = 4
    for other in range(_ROOF, work.counts[n]):
        size = size if other == k else _cut(face, size, planes[other], work.spare[0])
    return size


@subroutine
def _copy(polygon: Floats, size: int, copy: Floats) -> None:
    for n in range(size):
        put(copy, n, row(polygon, n))


@subroutine
def _cut(polygon: Floats, size: int, plane: Floats, spare: Floats) -> int:
    """Keep only the part of a polygon that is behind a plane."""
    size = clip(polygon[:size], plane, 1.0, spare)
    _copy(spare, size, polygon)
    return size


@subroutine
def _flush(plane: Floats, other: Floats) -> int:
    """Return 1 for two planes that are the same, −1 if they are back to back, or else 0."""
    apart, opposed = 0.0, 0.0
    for n in range(4):
        apart, opposed = apart + abs(plane[n] - other[n]), opposed + abs(plane[n] + other[n])
    return 1 if apart < SAME else -1 if opposed < SAME else 0


@subroutine
def _is_hidden(piece: int, n: int, k: int, other: int, work: UnionWork) -> bool:
    """Say whether another box hides any of a piece of face k of box n."""
    size, rest = work.waiting[piece, 0] * (other != n), work.spare[0]
    _copy(work.pieces[piece], size, rest)
    for plane in work.planes[other, : work.counts[other]]:
        flush = _flush(work.planes[n, k], plane)
        if not size or (flush > 0 and other > n):
            return False
        size = size if flush else _cut(rest, size, plane, work.spare[1])
    return size > 0


@subroutine
def _add_what_shows(faces: Faces, boxes: int, face: tuple[int, int, int], work: UnionWork) -> None:
    """Add what no other box hides of the first piece. `face` is its box, plane and material."""
    (n, k, material), rest, top = face, work.spare[0], 1
    while top:
        top -= 1
        size, other = work.waiting[top, 0], work.waiting[top, 1]
        while other < boxes and not _is_hidden(top, n, k, other, work):
            other += 1
        if other == boxes:
            for corner in range(size):
                add_corner(faces, row(work.pieces[top], corner))
            end_face(faces, material, False)
            continue
        _copy(work.pieces[top], size, rest)
        for plane in work.planes[other, : work.counts[other]]:
            if not _flush(work.planes[n, k], plane):
                outside = clip(rest[:size], plane, -1.0, work.pieces[top])
                work.waiting[top, 0], work.waiting[top, 1] = outside, other + 1
                top += outside > 0
                size = _cut(rest, size, plane, work.spare[1])
