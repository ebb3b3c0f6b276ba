"""Plinths and steps on a plane that falls by 1 in 10 towards −x, worked out by hand."""

import numpy as np
from pytest import approx

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.plan_grid import PlanGrid, Relief
from shape_evolution.core.site.footing import plinth, steps
from shape_evolution.core.site.model import Site

CORNERS = np.array([(-30, -30, -3), (30, -30, 3), (30, 30, 3), (-30, 30, -3)], float)
GRID = PlanGrid.over(np.array([-20, -20]), np.array([20, 20]), 80)
SLOPE = Relief.of([Mesh.from_faces(CORNERS, [range(4)])], GRID, 0)


def test_a_plinth_is_a_wedge_that_looks_outwards():
    floor = Mesh.box((-12, 0, 0), (0, 6, 3)).only(np.arange(6) == 5)
    normals = plinth(floor, SLOPE, 0).area_vectors()
    # It is 1.2 m high at the low end, nothing at the other, and bedded by 5 cm.
    assert normals[:, 0].sum() == approx(-6 * 1.25, abs=0.01)
    assert np.abs(normals[:, 1]).sum() == approx(2 * 12 * 0.65, abs=0.01)


def test_steps_go_down_towards_the_higher_ground():
    (flight,) = steps(np.array([0, 0, 1.0]), np.array([0, -1]), SLOPE, Site(), 0)
    tops = np.unique(flight.vertices[4::8, 2])
    # The sixth, at 0.15 m, would be under the ground 2 m along.
    assert tops == approx([0.32, 0.49, 0.66, 0.83, 1])
    assert flight.bounds()[:, :2].ravel() == approx([-0.7, -0.9, 0.7 + 4 * 0.28, 0])
    assert steps(np.array([0, 0, 0.1]), np.array([0, -1]), SLOPE, Site(), 0) == []
