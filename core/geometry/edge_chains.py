"""A mesh's edges as long chains, each going on as straight as it can."""

from itertools import combinations

import numpy as np

from .mesh import Mesh

_LEAST_COSINE = 0.7  # a chain ends at a junction where it would turn by more than about 45°


def edge_chains(mesh: Mesh) -> list[list[int]]:
    """Return lists of vertices, which between them run along every edge once."""
    pairs = np.column_stack([mesh.corners, mesh.corners[mesh.next_corners()]])
    edges = np.unique(np.sort(pairs, axis=1), axis=0).tolist()
    neighbours: dict[int, list[int]] = {}
    for a, b in edges:
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    onward: dict[tuple[int, int], int] = {}
    for vertex, adjacent in neighbours.items():
        ways = mesh.vertices[adjacent] - mesh.vertices[vertex]
        ways /= np.linalg.norm(ways, axis=1, keepdims=True) + 1e-300
        cosines = (ways @ ways.T).tolist()
        pairings = combinations(enumerate(adjacent), 2)
        for cosine, a, b in sorted((cosines[i][j], a, b) for (i, a), (j, b) in pairings):
            is_onward = -cosine >= _LEAST_COSINE or len(adjacent) == 2
            if is_onward and (a, vertex) not in onward and (b, vertex) not in onward:
                onward[a, vertex], onward[b, vertex] = b, a
    unused, found = set(map(frozenset, edges)), []
    for chain in edges:
        if frozenset(chain) not in unused:
            continue
        unused.remove(frozenset(chain))
        for _ in range(2):
            while (ahead := onward.get((chain[-2], chain[-1]))) is not None:
                if (edge := frozenset((chain[-1], ahead))) not in unused:
                    break
                unused.remove(edge)
                chain.append(ahead)
            chain.reverse()
        found.append(chain)
    return found
