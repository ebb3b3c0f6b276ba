"""From convex pieces to one closed, manifold mesh with as few faces as will do."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from ...geometry.mesh import Mesh
from ...geometry.seams import edges_of
from ...geometry.vectors import dot, minus, moved, row
from ...kernels.jit import kernel
from ...schema import Floats, Ints

# In metres. One fails only where the design has a detail of just that size.
_TOLERANCES = (1e-4, 1e-3, 1e-5, 1e-6, 5e-3)

Ring = list[int]


def welded(pieces: Mesh) -> Mesh:
    """Return the closed mesh of pieces that have corners of their own, and a "material" label."""
    points = pieces.vertices
    for tolerance in _TOLERANCES:
        rings = _rings(pieces, tolerance)
        uses = Counter(edge for ring in rings for edge in edges_of(ring))
        if all(uses[b, a] == count for (a, b), count in uses.items()):
            break
    vectors = pieces.area_vectors()
    normals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    materials = pieces.labels["material"]
    # Neighbours with one normal are in one plane.
    keys = np.column_stack([np.floor(normals * 1e5 + 0.37), materials]).tolist()
    faces = _merged(rings, keys)
    rings, owners = _straightened(list(faces.values()), points), list(faces)
    rings, points = _unpinched(rings, points, normals[owners])
    mesh = Mesh.from_faces(points.round(9) + 0.0, rings)
    mesh.labels["material"] = materials[owners]
    return mesh


def _rings(pieces: Mesh, tolerance: float) -> list[Ring]:
    """Return each piece by shared vertices, with those that lie on its edges. Some may be empty."""
    found = np.empty((8 * len(pieces.corners), 3))
    same = np.empty(len(pieces.corners), np.int64)
    found = found[: _find_on_edges(pieces.vertices, pieces.next_corners(), tolerance, same, found)]
    corners, _, vertices = found[np.lexsort((found[:, 1], found[:, 0]))].T
    starts, listed = corners.searchsorted(pieces.starts).tolist(), vertices.astype(int).tolist()
    return [_without_spikes(listed[a:b]) for a, b in pairwise(starts)]


@kernel
def _find_on_edges(points: Floats, nexts: Ints, near: float, same: Ints, found: Floats) -> int:
    """List each edge, how far along it a vertex is, and that vertex. Return how many there are."""
    for n in range(len(points)):
        same[n] = n
        for other in range(n):
            gap = minus(row(points, n), row(points, other))
            if dot(gap, gap) < near * near:
                same[n] = same[other]
                break
    count = 0
    for n in range(len(points)):
        first, last = same[n], same[nexts[n]]
        edge = minus(row(points, last), row(points, first))
        for other in range(len(points) if first != last else 0):
            if same[other] == other and other != last and count < len(found):
                offset = minus(row(points, other), row(points, first))
                share = dot(offset, edge) / dot(edge, edge)
                gap = moved(offset, edge, -share)
                if 0 <= share < 1 and dot(gap, gap) < near * near:
                    found[count, 0], found[count, 1], found[count, 2] = n, share, other
                    count += 1
    return count


def _without_spikes(ring: Ring) -> Ring:
    """Drop each edge that the next one goes back along, as welding leaves of a sliver."""
    while len(set(ring)) < len(ring) > 2:
        tip = next((n for n in range(len(ring)) if ring[n - 1] == ring[(n + 1) % len(ring)]), None)
        if tip is None:
            break
        ring = (ring[tip:] + ring[:tip])[2:]
    return ring if len(ring) > 2 else []


def _merged(rings: list[Ring], keys: list[list[float]]) -> dict[int, Ring]:
    """Join neighbours with the same key wherever that closes no hole. Each keeps one's number."""
    faces = {n: dict(edges_of(ring)) for n, ring in enumerate(rings) if ring}
    owners = {(edge, *keys[n]): n for n, face in faces.items() for edge in face.items()}
    waiting = list(faces)
    while waiting:
        face = faces.get(n := waiting.pop(), {})
        for other in (owners.get(((b, a), *keys[n]), n) for a, b in face.items()):
            second = faces[other]
            seam = [(a, b) for a, b in face.items() if second.get(b) == a] if other != n else []
            if seam and len(face.keys() & second.keys()) == len(seam) + 1:
                shared = {*seam, *((b, a) for a, b in seam)}
                edges = [e for e in (*face.items(), *faces.pop(other).items()) if e not in shared]
                for edge in shared:
                    owners.pop((edge, *keys[n]), None)
                faces[n] = dict(edges)
                owners |= {(edge, *keys[n]): n for edge in edges}
                waiting.append(n)
                break
    return {n: _ring_of(face) for n, face in faces.items()}


def _ring_of(following: dict[int, int]) -> Ring:
    ring = [next(iter(following))]
    while len(ring) < len(following):
        ring.append(following[ring[-1]])
    return ring


def _straightened(rings: list[Ring], points: Floats) -> list[Ring]:
    """Drop the vertices that only lie along an edge."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for ring in rings:
        for a, b in edges_of(ring):
            neighbours[a].add(b)
    rows = [(vertex, *near) for vertex, near in neighbours.items() if len(near) == 2]
    numbers = np.array(rows, int).reshape(-1, 3)
    here, before, after = points[numbers.T]
    bends = np.linalg.norm(np.cross(before - here, after - here), axis=1)
    idle = set(numbers[bends < _TOLERANCES[0] * np.linalg.norm(after - before, axis=1), 0].tolist())
    return [kept if len(kept := [v for v in r if v not in idle]) > 2 else r for r in rings]


def _unpinched(rings: list[Ring], points: Floats, normals: Floats) -> tuple[list[Ring], Floats]:
    """Give their own vertices to parts that touch only along an edge or at a corner."""
    users: dict[tuple[int, int], list[int]] = defaultdict(list)
    for n, ring in enumerate(rings):
        for edge in edges_of(ring):
            users[edge].append(n)
    for (a, b), faces in users.items():
        for face in faces if a < b and len(faces) > 1 and (b, a) in users else ():
            # A vertex in the middle keeps the two edges apart, even if they share both ends.
            other = _across(face, users[b, a], points[b] - points[a], normals)
            rings[face].insert(rings[face].index(a) + 1, len(points))
            rings[other].insert(rings[other].index(b) + 1, len(points))
            points = np.vstack([points, (points[a] + points[b]) / 2])
    before = {(r[n], r[(n + 1) % len(r)]): r[n - 1] for r in rings for n in range(len(r))}
    numbers: dict[tuple[int, int], int] = {}
    used: list[int] = []
    for edge in before:
        used += [edge[0]] * (edge not in numbers)
        while edge in before and edge not in numbers:
            numbers[edge], edge = len(used) - 1, (edge[0], before[edge])
    return [[numbers[edge] for edge in edges_of(ring)] for ring in rings], points[used]


def _across(face: int, others: list[int], edge: Floats, normals: Floats) -> int:
    """Return the first of the other faces at an edge that is met on turning into the solid."""
    inwards = np.cross(normals[face], edge / np.linalg.norm(edge))
    ways = np.cross(edge, normals[others])
    return others[int((np.arctan2(-ways @ normals[face], ways @ inwards) % math.tau).argmin())]
