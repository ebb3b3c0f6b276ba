import math

import numpy as np
import picker
import pytest
from pytest import approx

from shape_evolution.core.geometry.mesh import NOTHING, Mesh
from shape_evolution.core.geometry.traits import TRAITS, cell_traits, skin_traits


def traits(mesh):
    return dict(zip(TRAITS, skin_traits(mesh), strict=True))


def tower(**genes):
    genes = {"height": 0.5, "width": 0.5, "depth": 0.5, "twist": 0, "taper": 0, "lean": 0} | genes
    return traits(Mesh.from_faces(*picker.tower(list(genes.values()))))


@pytest.mark.parametrize("size", [0.01, 1, 1000])
def test_a_lifted_box_far_from_the_origin(size):
    found = traits(Mesh.box(np.array([900, 0, 10]) * size, np.array([930, 10, 40]) * size))
    # By Cauchy's formula, the mean width is the perimeter over π.
    lengths = [found[key] / size for key in ("height", "extent", "spread")]
    assert lengths == approx([40, 20, 80 / math.pi], rel=0.03)
    assert (found["footprint"], found["slenderness"]) == approx((300 * size**2, 2), rel=0.01)
    assert found["elongation"] == approx(math.hypot(30, 10) / 10, rel=0.03)
    assert (found["lift"], found["symmetry"]) == approx((0.25, 1), abs=0.03)
    assert [found[key] for key in ("hollowness", "taper", "lean")] == approx([0] * 3, abs=0.05)
    assert found["twist"] < 0.01


def test_a_concave_face_leaves_its_notch_empty():
    ring = [(0, 0), (12, 0), (12, 12), (8, 12), (8, 4), (4, 4), (4, 12), (0, 12)]
    found = traits(Mesh.from_faces([(x, y, 3) for x, y in ring], [range(8)]))
    assert found["footprint"] == approx(144 - 32)
    assert found["hollowness"] == approx(32 / 144, abs=0.02)


@pytest.mark.parametrize("depth", [0, 0.5])
@pytest.mark.parametrize("degrees", [30, -60, 110])
def test_a_twist_is_the_angle_from_foot_to_top(depth, degrees):
    found = tower(depth=depth, twist=math.radians(degrees) / 2)
    assert math.degrees(found["twist"]) == approx(abs(degrees), abs=1)


def test_taper_and_lean_compare_the_top_third_with_the_bottom_one():
    # The thirds' middles are two thirds of the height apart. The lean makes the plan 30 × 18 m.
    assert tower(lean=1)["lean"] == approx(8 / (96 / math.pi), rel=0.05)
    assert tower(taper=0.5)["taper"] == approx(1 - (1 - 0.4 * 5 / 6) / (1 - 0.4 / 6), abs=0.01)


def test_cells_have_the_traits_of_their_shape_in_any_order():
    lows = np.array([(0, 0, 0), (0, 0, 0), (4, 0, 0), (0, 4, 0), (0, 0, 3)], float)
    cells = np.array([[1, 2, 3, 4, 0], [4, 3, 1, 2, 0]], np.int32)
    first, second = cell_traits(cells, lows, np.array([4.0, 4, 3]))
    found = dict(zip(TRAITS, first, strict=True))
    assert (first == second).all() and (found["height"], found["extent"]) == approx((6, 8))
    assert found["footprint"] == approx(48, rel=0.05)


def test_shapes_without_bulk_have_finite_traits():
    line = Mesh.from_faces([(0, 0, 0), (0, 0, 1), (0, 0, 2)], [range(3)])
    for mesh in (NOTHING, line, Mesh.box((0, 0, 0), (0, 0, 0)), Mesh.box((0, 0, 0), (5, 5, 0))):
        assert np.isfinite(skin_traits(mesh)).all()
