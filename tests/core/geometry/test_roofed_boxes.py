import numpy as np
import pytest
from dwelling import OUTLINES, chessboard_distance, is_manifold

from shape_evolution.core.geometry.face_buffer import blank_faces, stitched
from shape_evolution.core.geometry.roofed_boxes import ROOFED_BOX, blank_union_work, join_boxes


def joined(*rows):
    """Each row is a box, its eaves, its pitch and its slopes."""
    boxes, faces = np.array([(*row, 0, 0, 0, 0) for row in rows], ROOFED_BOX), blank_faces(6000)
    join_boxes(boxes, faces, blank_union_work(len(rows)))
    return stitched(faces.as_mesh())


def volume(mesh):
    return (mesh.area_vectors() * mesh.vertices[mesh.corners[mesh.starts[:-1]]]).sum() / 3


def test_a_cross_gable_by_hand():
    mesh = joined(((0, 0, 12, 6), 3, 1, 0b1010), ((4, -5, 8, 3), 3, 1, 0b0101))
    # Two prisms, and where the wing's roof runs into the bar's, a pyramid on its gable.
    assert volume(mesh) == pytest.approx(12 * (18 + 9) + 5 * (12 + 4) + 4 * 2 / 3)
    assert is_manifold(mesh)


def test_hips_that_overlap_make_the_straight_skeleton():
    mesh = joined(((0, 0, 13, 6), 3, 0.5, 15), ((0, 0, 7, 10), 3, 0.5, 15))
    for x, y, z in mesh.vertices[mesh.vertices[:, 2] > 3]:
        assert z - 3 == pytest.approx(0.5 * chessboard_distance(OUTLINES["L"], (x, y)), abs=1e-6)
    assert is_manifold(mesh) and mesh.vertices[:, 2].max() == 4.75


@pytest.mark.parametrize("seed", range(8))
def test_random_boxes_enclose_all_that_is_under_any_roof(seed):
    random, rows = np.random.default_rng(seed), []
    points = (np.mgrid[:240, :240].reshape(2, -1).T + 0.5) / 20
    heights = np.zeros(len(points))
    for _ in range(4):
        low, eaves, slopes = random.integers(0, 6, 2), random.integers(2, 4), random.integers(16)
        high = low + random.integers(3, 7, 2)
        rows.append(((*low, *high), eaves, 0.5, slopes))
        depths = np.hstack([points - low, high - points])
        rise = depths[:, slopes >> np.arange(4) & 1 > 0].min(axis=1, initial=99) * (slopes > 0)
        heights = np.maximum(heights, (eaves + 0.5 * rise) * (depths.min(axis=1) > 0))
    assert volume(joined(*rows)) == pytest.approx(heights.sum() / 400, rel=1e-3)
