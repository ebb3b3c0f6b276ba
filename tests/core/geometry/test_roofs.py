import numpy as np
import pytest
from dwelling import OUTLINES, chessboard_distance
from shapely import Polygon, box, union_all

from shape_evolution.core.geometry.face_buffer import blank_faces
from shape_evolution.core.geometry.right_angles import square_up
from shape_evolution.core.geometry.rings import corners_of
from shape_evolution.core.geometry.roofs import blank_roof_work
from shape_evolution.core.languages.plans.modelling import add_roof

PITCH = 7 / 12


def roof(outline):
    (ring,) = square_up([np.array(outline, float)], ["It"])[1]
    faces = blank_faces(5000)
    add_roof(faces, ring, 0, (0.0, PITCH), 0.0, blank_roof_work(80))
    return corners_of(ring).tolist(), faces.as_mesh()


def assert_is_the_chessboard_roof(outline):
    corners, mesh = roof(outline)
    faces = [mesh.vertices[face] for face in mesh.faces()]
    plans = [Polygon(face[:, :2]) for face in faces]
    assert len(faces) == len(corners) and all(plan.is_valid for plan in plans)
    assert sum(plan.area for plan in plans) == pytest.approx(Polygon(corners).area)
    assert union_all(plans, grid_size=1e-8).area == pytest.approx(Polygon(corners).area)
    for face, plan, normal in zip(faces, plans, mesh.area_vectors(), strict=True):
        assert normal[2] > 0
        x, y = plan.representative_point().coords[0]
        z = face[0, 2] - (np.array([x, y]) - face[0, :2]) @ normal[:2] / normal[2]
        for *point, height in (*face, (x, y, z)):
            assert height == pytest.approx(PITCH * chessboard_distance(corners, point), abs=1e-6)


@pytest.mark.parametrize("name", OUTLINES)
def test_height_is_pitch_times_chessboard_distance(name):
    assert_is_the_chessboard_roof(OUTLINES[name])


@pytest.mark.parametrize("on_a_lattice", [True, False])
def test_the_same_holds_over_random_outlines(on_a_lattice):
    random, tried = np.random.default_rng(3), 0
    while tried < 25:
        lines = np.arange(9.0) if on_a_lattice else random.uniform(0.4, 2, 9).cumsum()
        ends = np.sort(random.choice(lines, (5, 2, 2)), axis=1).reshape(5, 4)
        shape = union_all([box(*end) for end in ends if (end[:2] < end[2:]).all()])
        if shape.geom_type == "Polygon" and not shape.interiors:
            assert_is_the_chessboard_roof(shape.exterior.coords[:])
            tried += 1


def test_a_rectangle_has_a_ridge_and_two_hips():
    vertices = roof([[0, 0], [10, 0], [10, 6], [0, 6]])[1].vertices
    ridge = np.unique(vertices[vertices[:, 2] > 0].round(9), axis=0)
    assert ridge == pytest.approx(np.array([[3, 3, 1.75], [7, 3, 1.75]]))
