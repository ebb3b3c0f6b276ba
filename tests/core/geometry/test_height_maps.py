import numpy as np
import pytest

from shape_evolution.core.geometry.height_maps import height_map, overlaps
from shape_evolution.core.geometry.mesh import NOTHING, Mesh, merge

ELL = np.array([[0, 0], [16, 0], [16, 4], [4, 4], [4, 8], [0, 8]], float)


def roof(outline, height):
    return Mesh.from_faces(np.insert(outline, 2, height, axis=1), [range(len(outline))])


def overlap(one, other):
    return overlaps(height_map(one), height_map(other))[0]


@pytest.mark.parametrize(
    ("mesh", "volume"),
    [
        (Mesh.box((0, 0, 0), (4, 6, 5)), 120),
        (Mesh.box((0, 0, 3), (4, 6, 5)), 120),
        (Mesh.box((0, 0, -2), (4, 6, 5)), 168),
        (roof(np.roll(ELL, -1, axis=0), 3), 3 * (64 + 16)),
        (Mesh.from_faces([[0, 0, 0], [8, 0, 6], [8, 5, 6], [0, 5, 0]], [range(4)]), 120),
        (Mesh.from_faces([[0, 0, 0], [8, 0, 0], [8, 0, 6]], [range(3)]), 0),
        (NOTHING, 0),
    ],
)
def test_the_volume_is_that_under_the_top(mesh, volume):
    assert height_map(mesh)["volume"][0] == pytest.approx(volume, rel=1e-3)


def test_overlap_is_the_space_under_both_over_the_space_under_either():
    tower, slab = Mesh.box((-2, -2, 0), (2, 2, 20)), Mesh.box((-8, -4, 0), (8, 4, 5))
    expected = 80 / (320 + 640 - 80)
    assert [overlap(tower, slab), overlap(slab, tower)] == pytest.approx([expected] * 2)
    assert overlap(tower, NOTHING) == overlap(NOTHING, tower) == 0


@pytest.mark.parametrize("outline", [ELL + 90, ELL * (-1, 1), ELL[:, ::-1], -ELL])
def test_a_moved_mirrored_or_turned_copy_is_a_twin(outline):
    assert overlap(roof(ELL, 3), roof(outline, 3)) == pytest.approx(1)


def test_a_design_with_a_far_annexe_is_a_twin_as_it_stands():
    block, annexe = Mesh.box((0, 0, 0), (8, 8, 8)), Mesh.box((60, 0, 0), (64, 8, 2))
    assert overlap(block, merge([block, annexe])) == pytest.approx(512 / 576)
