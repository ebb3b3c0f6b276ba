import making
import numpy as np
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.site.occupancy import forbidden_cells


def brief_with(key, mesh):
    return making.brief({"it": mesh}, site={key: [{"mesh": "it"}]})


def forbidden(key, mesh):
    """On 6 × 6 × 6 cells of 4 m from (0, 0, 0)."""
    solid = brief_with(key, mesh).site.solids[0]
    return forbidden_cells(solid, np.zeros(3), np.full(3, 4.0), (6, 6, 6))


def sheet(*faces):
    return merge([Mesh.from_faces(np.array(face, float), [range(len(face))]) for face in faces])


@pytest.mark.parametrize("second_starts", [6, 10], ids=["overlapping", "abutting"])
def test_faces_inside_a_boundary_are_no_walls(second_starts):
    joined = merge(
        [Mesh.box((-1, -1, -1), (10, 21, 9)), Mesh.box((second_starts, -1, -1), (23, 9, 9))]
    )
    allowed = np.zeros((6, 6, 6), bool)
    allowed[:2, :5, :2] = allowed[:5, :2, :2] = True
    assert (forbidden("boundaries", joined) == ~allowed).all()


def test_a_narrow_gap_between_two_boundary_boxes_is_still_outside():
    split = merge([Mesh.box((0, 0, 0), (9, 24, 24)), Mesh.box((9.02, 0, 0), (24, 24, 24))])
    assert np.argwhere(forbidden("boundaries", split).any(axis=(1, 2))).tolist() == [[2]]


def test_plot_faces_that_meet_in_a_t_make_one_plot():
    def square(x0, y0, x1, y1):
        return (x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)

    plot = sheet(square(0, 0, 9, 24), square(9, 0, 24, 11), square(9, 11, 24, 24))
    assert not forbidden("boundaries", plot).any()


def test_a_tilted_obstacle_face_rises_but_sloping_ground_does_not():
    keep_out = sheet([(8, 8, 0), (16, 8, 0.1), (16, 16, 0.1), (8, 16, 0)])
    assert forbidden("obstacles", keep_out)[2:4, 2:4].all()
    ground = sheet([(-50, -50, -3), (50, -50, 2), (50, 50, 2), (-50, 50, -3)])
    assert not forbidden("obstacles", ground)[:, :, 1:].any()


def test_a_boundary_with_no_inside_is_called_open():
    box = Mesh.box((-20, -20, 0), (20, 20, 30))
    with pytest.raises(UserError, match="boundary 'it' is open"):
        Problem(brief_with("boundaries", Mesh.from_faces(box.vertices, box.faces()[:4]))).check()
