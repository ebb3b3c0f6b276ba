"""Hipped roofs, terraces and soffits over storeys that share a grid, one bit of a label each."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import subroutine
from ..schema import Bools, Floats
from .clipping import clip_to_box
from .face_buffer import Faces, add_corner, end_face
from .grids import SAME, Grid
from .kernel_rings import side_of, signed_distance
from .skeleton import face_profile

LEAST_PITCH = 3 / 12
_LEAN_TO_RISE = 0.62  # of a storey: higher, and a lower roof would bury the wall above it
# A side's parity, place and inward sign, as in `rings.Side`; then the eaves' level and the pitch.
_Slope = tuple[int, float, int, tuple[float, float]]


class RoofWork(NamedTuple):
    profile: Floats  # (rows, 3) as `face_profile` writes it
    boxes: Floats  # (most, 4) least x and y, then greatest
    taken: Bools  # [x, y] the cells that a box has covered
    clipped: Floats  # (2, 16, 2) a convex polygon, before and after a cut


def blank_roof_work(most_lines: int) -> RoofWork:
    return RoofWork(
        np.empty((16 * most_lines, 3)),
        np.empty((most_lines**2, 4)),
        np.empty((most_lines, most_lines), np.bool_),
        np.empty((2, 16, 2)),
    )


@subroutine
def find_boxes(grid: Grid, mask: int, label: int, work: RoofWork) -> int:
    """Cover the cells that have a label with few rectangles in `work.boxes`, and count them."""
    columns, rows, taken, count = grid.counts[0] - 1, grid.counts[1] - 1, work.taken, 0
    for i in range(columns):
        for j in range(rows):
            taken[i, j] = grid.cells[i, j] & mask != label
    for i in range(columns):
        for j in range(rows):
            if taken[i, j]:
                continue
            top, right = j, i
            while top < rows and not taken[i, top]:
                top += 1
            while right < columns:
                is_free = True
                for n in range(j, top):
                    is_free &= not taken[right, n]
                if not is_free:
                    break
                for n in range(j, top):
                    taken[right, n] = True
                right += 1
            work.boxes[count, 0], work.boxes[count, 1] = grid.lines[0, i], grid.lines[1, j]
            work.boxes[count, 2], work.boxes[count, 3] = grid.lines[0, right], grid.lines[1, top]
            count += 1
    return count


@subroutine
def add_decks(faces: Faces, boxes: Floats, level: float, material: int, face_down: bool) -> None:
    """Add a level rectangle for each box (n, 4)."""
    for box in boxes:
        for x, y in ((0, 1), (2, 1), (2, 3), (0, 3)):
            add_corner(faces, (box[x], box[y], level))
        end_face(faces, material, face_down)


@subroutine
def _add_on_slope(faces: Faces, slope: _Slope, along: float, depth: float) -> None:
    """Add a corner at a place along the eaves, and a depth inward from them."""
    parity, at, inward, (level, pitch) = slope
    across, z = at + inward * depth, level + pitch * depth
    add_corner(faces, (across, along, z) if parity else (along, across, z))


@subroutine
def add_hips(
    faces: Faces,
    ring: Floats,
    count: int,
    rise: tuple[float, float],
    material: int,
    profile: Floats,
) -> None:
    """Add the hipped roof over a ring. `rise` is the level of the eaves, and the pitch."""
    for k in range(count):
        rows, inward = face_profile(ring, count, k, profile), side_of(ring, count, k)[2]
        slope = k % 2, ring[k], inward, rise
        for n in range(rows):
            _add_on_slope(faces, slope, profile[n, 0], profile[n, 1])
        for n in range(rows - 1, -1, -1):
            _add_on_slope(faces, slope, profile[n, 0], profile[n, 2])
        end_face(faces, material, (inward > 0) == (k % 2 == 1))


@subroutine
def add_lean_to(
    faces: Faces,
    ring: Floats,
    count: int,
    box_count: int,
    rise: tuple[float, float],
    material: int,
    work: RoofWork,
) -> None:
    """Add those parts of a storey's own hipped roof that lie in `work.boxes`."""
    profile, polygon = work.profile, work.clipped[0]
    for k in range(count):
        rows, inward = face_profile(ring, count, k, profile), side_of(ring, count, k)[2]
        along = k % 2
        for box in work.boxes[:box_count]:
            near, far = (box[1 - along] - ring[k]) * inward, (box[3 - along] - ring[k]) * inward
            limits = box[along], min(near, far), box[2 + along], max(near, far)
            for n in range(rows - 1):
                for corner, (ahead, depth) in enumerate(((0, 1), (1, 1), (1, 2), (0, 2))):
                    polygon[corner, 0] = profile[n + ahead, 0]
                    polygon[corner, 1] = profile[n + ahead, depth]
                for point in polygon[: clip_to_box(work.clipped, 4, limits)]:
                    _add_on_slope(faces, (along, ring[k], inward, rise), point[0], point[1])
                end_face(faces, material, (inward > 0) == (k % 2 == 1))


@subroutine
def lean_to_pitch(ring: Floats, count: int, boxes: Floats, pitch: float, storey: float) -> float:
    """Return the pitch, or a lower one that stays under the storey above, or 0 for a terrace."""
    deepest = SAME
    for box in boxes:
        columns, rows = int((box[2] - box[0]) / 0.26) + 1, int((box[3] - box[1]) / 0.26) + 1
        for i in range(columns + 1):
            for j in range(rows + 1):
                x = box[0] + (box[2] - box[0]) * i / columns
                y = box[1] + (box[3] - box[1]) * j / rows
                deepest = max(deepest, signed_distance(ring, count, x, y))
    pitch = min(pitch, np.floor(12 * _LEAN_TO_RISE * storey / deepest) / 12)
    return pitch if pitch > LEAST_PITCH - SAME else 0.0
