import numpy as np
import pytest

from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.polygons import extrude, is_closed


def sheet(*loops, turn=0.0):
    """Rounded to the centimetre, as a map's corners are."""
    axes = np.array([[np.cos(turn), np.sin(turn), 0], [-np.sin(turn), np.cos(turn), 0]])
    return merge([Mesh.from_faces((loop @ axes).round(2), [range(len(loop))]) for loop in loops])


def wall_length(prism):
    return np.linalg.norm(prism.area_vectors()[:, :2], axis=1).sum()


@pytest.mark.parametrize("turn", [0, 0.3, 2])
def test_faces_that_meet_in_the_middle_of_a_side_make_one_prism(turn):
    west = [(0, 0), (10, 0), (10, 20), (0, 20)]
    south, north = [(10, 2), (18, 2), (18, 9), (10, 9)], [(10, 9), (10, 25), (15, 25), (15, 9)]
    prism = extrude(sheet(west, south, north, turn=turn), 0, 1)
    assert wall_length(prism) == pytest.approx(2 * (18 + 25), abs=0.05) and is_closed(prism)


def test_a_sharp_tip_a_short_side_and_a_real_gap_are_left_as_drawn():
    tip, sliver = [(0, 0), (30, 0), (30, 0.5)], [(0, 5), (9, 5), (9, 9), (8.99, 9)]
    beside = [(9.05, 5), (12, 5), (12, 9), (9.05, 9)]
    assert extrude(sheet(tip, sliver, beside), 0, 1).face_count == 2 * 3 + 3 + 4 + 4
