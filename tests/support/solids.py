"""Plain checks and measures of a closed mesh, by counting and by shapely."""

from collections import Counter

import numpy as np
import shapely

from shape_evolution.core.geometry.polygons import triangulate


def edges(face):
    return list(zip(face, face[1:] + face[:1], strict=True))


def assert_manifold_with_planar_faces(mesh):
    faces = mesh.faces()
    uses = Counter(edge for face in faces for edge in edges(face))
    assert all(count == 1 == uses[b, a] for (a, b), count in uses.items())
    for face, vector in zip(faces, mesh.area_vectors(), strict=True):
        assert len(set(face)) == len(face)
        assert np.ptp(mesh.vertices[face] @ vector) <= 2e-3 * np.linalg.norm(vector)
    # The faces round each vertex make one fan.
    turns = {(face[n - 1], face[n]): face[n - 2] for face in faces for n in range(len(face))}
    fans = 0
    while turns:
        (vertex, _), other = turns.popitem()
        while (vertex, other) in turns:
            other = turns.pop((vertex, other))
        fans += 1
    assert fans == len(mesh.vertices)


def shells(mesh):
    """The vertex numbers of each connected piece."""
    pieces = []
    for face in map(set, mesh.faces()):
        met = [piece for piece in pieces if piece & face]
        pieces = [piece for piece in pieces if not piece & face] + [face.union(*met)]
    return [sorted(piece) for piece in pieces]


def volume(mesh):
    return np.linalg.det(triangulate(mesh)[0]).sum() / 6


def section(mesh, level):
    lines = []
    for corners in triangulate(mesh)[0]:
        pairs = [(a, b) for a, b in edges(list(corners)) if (a[2] < level) != (b[2] < level)]
        pairs = [sorted(pair, key=tuple) for pair in pairs]  # so that two faces agree to the bit
        ends = [(a + (b - a) * (level - a[2]) / (b[2] - a[2]))[:2] for a, b in pairs]
        lines += [shapely.LineString(ends)] if ends else []
    return shapely.build_area(shapely.union_all(lines, grid_size=1e-5))
