"""The exact skin of what some tools leave, as convex pieces.

Every face lies on a plane of a tool. So each plane is cut down to its own tool, and then split by
the others, from the last to the first, until each piece is known to part solid from air or not.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.clipping import clip
from ...geometry.face_buffer import Faces, add_corner, end_face
from ...geometry.vectors import UP, Vec, cross, dot, moved, put, row, unit
from ...kernels.jit import inlined, subroutine
from ...schema import Floats, Ints
from .tools import TOOLS, Tools, height_over

_ON_PLANE = 1e-7  # m

Piece = tuple[int, int]  # where a convex polygon begins and ends among some points


class Pieces(NamedTuple):
    """These are the pieces of the plane in hand."""

    points: Floats  # (most, 3) in metres
    waiting: Ints  # (most, 3) a stack of pieces, each with the next tool to split it


def blank_pieces() -> Pieces:
    return Pieces(np.empty((200_000, 3)), np.empty((10_000, 3), np.int64))


@inlined
def _extent(points: Floats, piece: Piece, planes: Floats, n: int) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for at in range(piece[0], piece[1]):
        height = height_over(planes, n, points[at, 0], points[at, 1], points[at, 2])
        low, high = min(low, height), max(high, height)
    return low, high


@subroutine
def part(points: Floats, piece: Piece, planes: Floats, n: int, side: float, free: int) -> Piece:
    """Write the part of a piece that is inside plane n (side 1) or outside (−1), from `free` on."""
    return free, free + clip(points[piece[0] : piece[1]], planes[n], side, points[free:])


@subroutine
def trace(tools: Tools, middle: Vec, radius: float, pieces: Pieces, faces: Faces) -> None:
    """Write the skin, which must lie in this ball. A face's material is the number of its plane."""
    faces.used[0] = faces.used[1] = 0
    for tool in range(tools.used[TOOLS]):
        for plane in range(tools.starts[tool], tools.starts[tool + 1]):
            piece = _own_face(tools, tool, plane, middle, radius, pieces.points)
            if piece[1] > piece[0]:
                _split_face(tools, tool, plane, piece, pieces, faces)


@subroutine
def _own_face(
    tools: Tools, tool: int, plane: int, middle: Vec, radius: float, points: Floats
) -> Piece:
    planes, normal = tools.planes, row(tools.planes, plane)
    centre = moved(middle, normal, planes[plane, 3] - dot(normal, middle))
    across = unit(cross(UP if abs(normal[2]) < 0.9 else (0.0, 1.0, 0.0), normal))
    for n in range(4):
        corner = moved(centre, across, radius if 0 < n < 3 else -radius)
        put(points, n, moved(corner, cross(normal, across), radius if n > 1 else -radius))
    piece = 0, 4
    for other in range(tools.starts[tool], tools.starts[tool + 1]):
        low, high = _extent(points, piece, planes, other)
        if low >= -_ON_PLANE:
            # Of two planes that are the same, the first has the face.
            if high > _ON_PLANE or other < plane or dot(normal, row(planes, other)) < 0:
                return piece[0], piece[0]
        elif high > _ON_PLANE:
            piece = part(points, piece, planes, other, 1.0, piece[1])
    return piece


@subroutine
def _split_face(
    tools: Tools, tool: int, plane: int, face: Piece, pieces: Pieces, faces: Faces
) -> None:
    planes, (points, waiting), normal = tools.planes, pieces, row(tools.planes, plane)
    waiting[0, 0], waiting[0, 1], waiting[0, 2] = face[0], face[1], tools.used[TOOLS] - 1
    count, free = 1, face[1]
    while count:
        count -= 1
        piece, other = (waiting[count, 0], waiting[count, 1]), waiting[count, 2]
        while other >= 0:
            is_met, inner, marks = other != tool, piece, (count, free)
            for n in range(tools.starts[other], tools.starts[other + 1]):
                is_met = is_met and _extent(points, piece, planes, n)[0] <= _ON_PLANE
            for n in range(tools.starts[other], tools.starts[other + 1] * is_met):
                low, high = _extent(points, inner, planes, n)
                if low >= -_ON_PLANE:
                    # A later tool takes a face that it touches. An earlier one counts only if it
                    # holds what is just outside the face.
                    if high > _ON_PLANE or (other < tool and dot(normal, row(planes, n)) > 0):
                        is_met = False
                        break
                elif high > _ON_PLANE and count < len(waiting):
                    outer = part(points, inner, planes, n, -1.0, free)
                    inner = part(points, inner, planes, n, 1.0, outer[1])
                    waiting[count, 0], waiting[count, 1], waiting[count, 2] = *outer, other - 1
                    count, free = count + 1, inner[1]
            if is_met:
                piece = inner
                break
            (count, free), other = marks, other - 1
        is_solid_outside = other < 0 or tools.are_added[other]
        if other < tool and is_solid_outside != tools.are_added[tool]:
            for at in range(piece[0], piece[1]):
                add_corner(faces, row(points, at))
            end_face(faces, plane, not tools.are_added[tool])
