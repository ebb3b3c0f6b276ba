from collections import Counter

import numpy as np
import pytest

from shape_evolution.core.geometry.cell_skin import skin


def assert_closed_manifold(cells):
    vertices, quads, _ = skin(np.array(cells))
    halves = Counter(
        (a, b) for quad in quads.tolist() for a, b in zip(quad, quad[1:] + quad[:1], strict=True)
    )
    assert set(halves.values()) == {1}
    assert all((b, a) in halves for a, b in halves)
    a, b, c, d = vertices[quads].transpose(1, 0, 2)
    volume = (np.einsum("ij,ij", a, np.cross(b, c)) + np.einsum("ij,ij", a, np.cross(c, d))) / 6
    assert volume == len(cells)
    return len(vertices), len(quads)


def test_neighbours_are_welded_with_no_inner_face():
    assert assert_closed_manifold([(0, 0, 0), (1, 0, 0)]) == (12, 10)


@pytest.mark.parametrize("other", [(1, 1, 0), (1, 1, 1)])
def test_cells_that_touch_at_an_edge_or_a_corner_share_no_vertex(other):
    assert assert_closed_manifold([(0, 0, 0), other]) == (16, 12)


def test_an_edge_pinched_between_two_slabs():
    slabs = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 2)]
    assert assert_closed_manifold([*slabs, (0, 0, 1), (1, 1, 1)])[1] == 36


@pytest.mark.parametrize("density", [0.3, 0.5, 0.7, 0.85])
def test_random_heaps(density):
    rng = np.random.default_rng(1)
    for _ in range(25):
        assert_closed_manifold(rng.permutation(np.argwhere(rng.random((5, 5, 5)) < density)))
