"""A mesh's edges as long strands, each going on as straight as it can."""

from itertools import combinations

import numpy as np

from .mesh import Mesh

_LEAST_COSINE = 0.7  # a strand ends at a junction where it would turn by more than about 45°


def strands(mesh: Mesh) -> list[list[int]]:
    """Lists of vertices, which between them run along every edge once."""
    pairs = np.column_stack([mesh.corners, mesh.corners[mesh.next_corners()]])
    edges = np.unique(np.sort(pairs, axis=1), axis=0).tolist()
    neighbours: dict[int, list[int]] = {}
    for a, b in edges:
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    onward: dict[tuple[int, int], int] = {}
    for vertex, around in neighbours.items():
        ways = mesh.vertices[around] - mesh.vertices[vertex]
        ways /= np.linalg.norm(ways, axis=1, keepdims=True) + 1e-300
        cosines = (ways @ ways.T).tolist()
        turns = (
            (cosines[i][j], around[i], around[j]) for i, j in combinations(range(len(around)), 2)
        )
        for cosine, a, b in sorted(turns):
            is_onward = -cosine >= _LEAST_COSINE or len(around) == 2
            if is_onward and (a, vertex) not in onward and (b, vertex) not in onward:
                onward[a, vertex], onward[b, vertex] = b, a
    unused, found = set(map(frozenset, edges)), []
    for strand in edges:
        if frozenset(strand) not in unused:
            continue
        unused.remove(frozenset(strand))
        for _ in range(2):
            while (
                edge := frozenset((strand[-1], onward.get((strand[-2], strand[-1]), -1)))
            ) in unused:
                unused.remove(edge)
                strand.append(onward[strand[-2], strand[-1]])
            strand.reverse()
        found.append(strand)
    return found
