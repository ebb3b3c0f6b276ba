"""Joining shapes that were drawn apart, such as parcels, where they lie against each other."""

from collections.abc import Sequence

import numpy as np

from ..schema import Floats

Edge = tuple[int, int]
_REACH = 0.01  # m: maps round their corners to this


def edges_of(ring: list[int]) -> list[Edge]:
    return list(zip(ring, ring[1:] + ring[:1], strict=True))


def rim_of(faces: Sequence[list[int]]) -> list[Edge]:
    """Return the edges along which no face runs the other way."""
    edges = {edge for face in faces for edge in edges_of(face)}
    return sorted((a, b) for a, b in edges if (b, a) not in edges)


def joined_at_seams(
    points: Floats, rings: Sequence[list[int]], edges: Sequence[Edge], only_seams: bool = False
) -> list[list[int]]:
    """Return the rings over points (n, 2 or 3), with edges split at corners that lie on them.

    A seam is a stretch along which two edges run opposite ways.
    """
    same: dict[int, int] = {}
    added: dict[Edge, set[tuple[float, int]]] = {}

    def first(point: int) -> int:
        while point in same:
            point = same[point]
        return point

    for start, end, point, along, left in _contacts(points, edges, only_seams):
        if min(along, left) > _REACH:
            added.setdefault((start, end), set()).add((along, point))
        elif (one := first(start if along < left else end)) != (other := first(point)):
            same[max(one, other)] = min(one, other)
    if not (same or added):
        return list(rings)

    joined = []
    for ring in rings:
        way = []
        for edge in edges_of(ring):
            way += [first(edge[0]), *(first(point) for _, point in sorted(added.get(edge, ())))]
        joined.append([a for a, b in edges_of(way) if a != b])
    return joined


def _contacts(
    points: Floats, edges: Sequence[Edge], only_seams: bool
) -> list[tuple[int, int, int, float, float]]:
    """List an edge's ends, another edge's end that lies on it, and how far that is from each."""
    import shapely

    numbers = np.array(edges, int).reshape(-1, 2)
    lengths = np.linalg.norm(points[numbers[:, 1]] - points[numbers[:, 0]], axis=1)
    # The corners of a finely drawn curve are not to run together.
    numbers, lengths = numbers[lengths > 2 * _REACH], lengths[lengths > 2 * _REACH]
    ends = points[numbers]
    boxes = shapely.box(*ends.min(axis=1).T[:2] - _REACH, *ends.max(axis=1).T[:2])
    own, other = shapely.STRtree(boxes).query(boxes)
    ways = ((ends[:, 1] - ends[:, 0]) / lengths[:, None])[own]
    offsets, length = ends[other] - ends[own, :1], lengths[own, None]
    along = np.einsum("nek,nk->ne", offsets, ways)
    across, within = offsets - along[..., None] * ways[:, None], along.clip(0, length)
    touch = np.hypot(np.linalg.norm(across, axis=2), along - within) <= _REACH
    if only_seams:
        is_opposed = within[:, 0] - within[:, 1] > _REACH
        shares = (within - along[:, :1]) / np.where(is_opposed[:, None], np.diff(along), 1)
        gaps = across[:, :1] + shares[..., None] * np.diff(across, axis=1)
        touch &= (is_opposed & (np.linalg.norm(gaps, axis=2) <= _REACH).all(axis=1))[:, None]
    rows, which = np.nonzero(touch & (numbers[other, :, None] != numbers[own, None]).all(axis=2))
    found = *numbers[own[rows]].T, numbers[other[rows], which], along[rows, which]
    left = length[rows, 0] - found[-1]
    return list(zip(*(column.tolist() for column in (*found, left)), strict=True))
