"""Closed meshes of quads, whose every side has one twin."""

import numpy as np

from ..errors import UserError
from ..schema import Ints
from .mesh import Mesh


def twin_corners(mesh: Mesh) -> Ints:
    """Return, for the side from each corner, the side that runs against it or −1, (corners,)."""
    tails = mesh.corners.astype(np.int64)
    heads = tails[mesh.next_corners()]
    forth, back = tails << 32 | heads, heads << 32 | tails
    order = np.argsort(forth)
    found = order[np.searchsorted(forth, back, sorter=order).clip(max=len(order) - 1)]
    return np.where(forth[found] == back, found, -1)


def closed_quads(mesh: Mesh, subject: str) -> Mesh:
    """Return the faces welded and facing out. Raise UserError if they are no such solid."""
    sizes = np.diff(mesh.starts)
    if others := (sizes != 4).sum():
        raise UserError(f"{subject} must be all quads, but {others} of its faces are not.")
    used = mesh.vertices[mesh.corners]
    _, firsts, welded = np.unique(used.round(6), axis=0, return_index=True, return_inverse=True)
    points, quads = used[firsts], welded.reshape(-1, 4)
    areas = np.linalg.norm(mesh.area_vectors(), axis=1)
    if (is_empty := (areas < 1e-9) | (quads == np.roll(quads, 1, axis=1)).any(axis=1)).any():
        number = is_empty.argmax() + 1
        raise UserError(
            f"{subject} has a face or an edge of no size, at face {number}: dissolve it."
        )
    beside: dict[frozenset[int], list[tuple[int, int]]] = {}
    for face, quad in enumerate(quads.tolist()):
        for k in range(4):
            beside.setdefault(frozenset((quad[k - 1], quad[k])), []).append((face, quad[k]))
    for edge, faces in beside.items():
        if len(faces) != 2:
            at = ", ".join(f"{x + 0:g}" for x in points[list(edge)].mean(axis=0).round(2))
            fault = "is open" if len(faces) == 1 else "has more than two faces on an edge"
            raise UserError(f"{subject} {fault} at ({at}): it must be one closed skin.")
    is_flipped, waiting = {0: False}, [0]
    while waiting:
        face = waiting.pop()
        for k in range(4):
            (a, head), (b, other_head) = beside[frozenset(quads[face, [k - 1, k]].tolist())]
            if (other := a + b - face) not in is_flipped:
                is_flipped[other] = is_flipped[face] != (head == other_head)
                waiting.append(other)
    if len(is_flipped) < len(quads):
        raise UserError(f"{subject} is in several pieces: it must be one closed skin.")
    flips = np.array([is_flipped[face] for face in range(len(quads))])
    quads[flips] = quads[flips, ::-1]
    solid = Mesh.from_quads(points, quads)
    volume = float((points[quads[:, 0]] * solid.area_vectors()).sum())
    if abs(volume) < 1e-9 or (twin_corners(solid) < 0).any():
        raise UserError(f"{subject} encloses no volume.")
    return solid if volume > 0 else Mesh.from_quads(points, quads[:, ::-1])
