import math

import numpy as np
import pytest
from growing import BARE, HALVED, SQUARE, grown, has_points, is_disc, measured, points, problem
from pytest import approx

from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh

CORNERS = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
OUTLINE = CORNERS[:, :2].tolist()
NEAR = 1e-3  # a vertex keeps a hair's breadth from a wall


def test_start_and_scale_per_axis():
    moved = points(BARE, steps=2, scale=[2, 1.5, 1], start=[10, 20, 3])
    assert moved == approx(CORNERS * [4, 2.25, 0] + [10, 20, 3])
    assert points(BARE, start_width=2 * math.sqrt(8)) == approx(2 * CORNERS)


@pytest.mark.parametrize(
    ("key", "height", "strength", "exponent", "lift"),
    [
        ("attractors", 4, 2, 0, 2),
        ("attractors", 4, 2, 1, 0.5),
        ("attractors", 4, 8, 2, 0.5),
        ("repellers", 4, 8, 3, -0.125),
        ("attractors", 0.5, 0.4, 2, 0.2),  # within a metre: c × d
        ("repellers", 0.5, 3, 2, -1.5),
        ("attractors", 2, 100, 1, 2),  # it lands, and does not shoot past
        ("attractors", 0, 5, 2, 0),
        ("repellers", 0, 5, 2, 0),
    ],
)
def test_a_pole_straight_above_a_corner(key, height, strength, exponent, lift):
    pole = {"at": [-1, -1, height], "strength": strength / 2, "exponent": exponent}
    assert points(BARE, {key: [pole]}, force=2)[0] == approx((-1, -1, lift))


def test_a_surface_that_collapses_onto_an_attractor_stays_finite():
    site = {"attractors": [{"at": [0, 0, 1], "strength": 1000}], "suns": [{"towards": [0, 0, 1]}]}
    values = measured("squares", site, rise=1, uniform_cells=2, repelling_points=1)
    assert np.isfinite(list(values.values())).all()


def test_mass_resists_a_pole_but_not_gravity():
    site = {
        "seeds": [{"outline": OUTLINE, "masses": [4, 1, 1, 1]}],
        "attractors": [{"at": [-1, -1, 4], "strength": 8}],
    }
    assert points(BARE, site, gravity=0.2)[0] == approx((-1, -1, 0.5 - 0.2))


def test_repelling_points():
    # Two neighbours push 1/2 each along an axis, and the far corner 1/4 along both; then the mean.
    assert points(BARE, repelling_points=1) == approx(CORNERS * (1 + 0.75 / 3))


def test_uniform_cells_move_an_inner_vertex_towards_its_neighbours():
    assert has_points(points("tent"), [(0, 0, math.tan(math.radians(25)))])
    evened = points("tent", uniform_cells=2)
    assert has_points(evened, [(0, 0, math.tan(math.radians(25)) / 4), (0, -1, 0), *CORNERS])


def test_a_fixed_perimeter_stays_while_the_inside_sinks():
    sunk = points("squares", steps=2, scale=1.5, gravity=1, fixed_perimeter=True)
    assert has_points(sunk, [*CORNERS, (0.5, -1, 0), (0, 0, -1), (0.5, 0, -0.5)])
    assert np.abs(points("quadratic_koch", fixed_perimeter=True)).max(axis=1) == approx(1)


def test_a_fixed_centre_stretches_the_surface_and_does_not_move_it():
    site = {"attractors": [{"at": [5, 0, 3], "strength": 4}]}
    free, fixed = points(BARE, site), points(BARE, site, fixed_centre=True)
    assert free[1] == approx((1 + 16 / 26, -1 + 4 / 26, 12 / 26))
    assert fixed == approx(free - free.mean(axis=0))


def test_position_noise_is_even_within_its_reach():
    ring = " + ".join(["Edge0"] * 3000) + "\nAngle 90"
    jolts = points(ring, position_noise=0.3) - points(ring)
    assert np.abs(jolts).max() <= 0.3
    assert jolts.std(axis=0) == approx(0.3 / math.sqrt(3), rel=0.05)


def test_type_noise_turns_edges_into_other_types():
    ring = " + ".join(["Edge0"] * 2000) + "\nEdge1 -> Edge1 Edge1\nAngle 90"
    counts = [len(points(ring, type_noise=chance)) for chance in (0, 0.25, 1)]
    assert counts == [2000, approx(2500, abs=80), 4000]


def test_walls_slide_cut_off_or_only_penalise():
    site = {"boundaries": [{"box": [[-9, -9, -9], [1.5, 9, 9]]}]}

    def corner(walls):
        return points(BARE, site, scale=2, gravity=1, walls=walls)[2]

    assert corner("slide") == approx((1.5, 2, -1), abs=NEAR)
    assert corner("cut_off") == approx((1.5, 1.5, -0.5), abs=NEAR)
    assert corner("soft") == approx((2, 2, -1))
    stopped = points(BARE, site, steps=3, scale=2, gravity=1, walls="cut_off")
    assert stopped[2] == approx((1.5, 1.5, -0.5), abs=NEAR)
    soft = {"steps": 1, "start_length": 2, "scale": 2, "walls": "soft"}
    assert measured(BARE, site, **soft)["soft_boundary"] == 75
    assert "soft_boundary" in problem(BARE, site, **soft).brief.goals


def test_a_vertex_slides_into_a_corner_and_along_a_floor_that_it_starts_on():
    site = {"boundaries": [{"box": [[-1.5, -1.8, 0], [1.5, 1.8, 9]]}]}
    assert points(BARE, site, scale=3, gravity=1) == approx(CORNERS * [1.5, 1.8, 0], abs=NEAR)


def test_a_new_vertex_in_a_concave_wall_comes_out_by_the_shortest_way():
    notched = [[-5, -5], [5, -5], [5, 5], [0.7, 5], [0.7, 0.8], [-0.7, 0.8], [-0.7, 5], [-5, 5]]
    site = {"boundaries": [{"outline": notched}]}
    assert has_points(points(HALVED, site | {"seeds": [{"outline": OUTLINE}]}), [(0, 0.8, 0)], NEAR)


def test_a_sheet_drapes_over_a_mirrored_obstacle():
    block = Mesh.box((1, -1, -9), (-1, 1, -1))
    site = {"obstacles": [{"mesh": "block"}]}
    x, y, z = grown(
        "grid", site, {"block": block}, steps=5, scale=1, start_length=6, gravity=0.6
    ).vertices.T
    over = (abs(x) < 0.99) & (abs(y) < 0.99)
    assert (
        over.any() and z[over] == approx(-1, abs=0.35) and (z[over] > -1).all() and z.min() < -2.9
    )


def test_a_start_beyond_a_wall_names_it():
    with pytest.raises(UserError, match=r"start position is at \(0, 0, 0\), inside obstacle 'Oak'"):
        problem(BARE, {"obstacles": [{"box": [[-1, -1, -1], [1, 1, 1]], "name": "Oak"}]})


def test_a_support_takes_the_nearest_corner_and_holds_it():
    held = points(BARE, {"supports": [{"at": [3, 3, 0.5]}]}, steps=2, gravity=1)
    assert held == approx(np.array([(-1, -1, -2), (1, -1, -2), (3, 3, 0.5), (-1, 1, -2)]))


def test_a_chain_rises_as_a_parabola_between_its_supports():
    x, y, z = points(HALVED, steps=3, pin_corners=True, rise=2).T
    assert z == approx(2 * (2 - x**2 - y**2), abs=1e-5)


def test_a_drawn_seed_may_be_bent_or_clockwise():
    saddle = [[-1, -1, 0], [-1, 1, 1], [1, 1, 0], [1, -1, 1]]
    mesh = grown("grid", {"seeds": [{"outline": saddle}]}, steps=3, scale=1)
    x, y, z = mesh.vertices.T
    assert mesh.face_count == 64 and (mesh.area_vectors()[:, 2] > 0).all()
    assert z == approx((1 - x * y) / 2)


@pytest.mark.parametrize(
    ("outline", "message"),
    [
        ([[0, 0], [2, 2], [2, 0], [0, 2]], r"crosses itself at \(1, 1, 0\)"),
        ([[0, 0], [1, 1], [2, 2]], "encloses no area"),
        ([[0, 0], [1, 1], [1, 1]], "has 2 corners"),
    ],
)
def test_a_bad_seed_is_refused_by_name(outline, message):
    with pytest.raises(UserError, match=f"Seed 'Rim' {message}"):
        problem(SQUARE + "Angle 90", {"seeds": [{"outline": outline, "name": "Rim"}]})


def test_vertices_that_pile_up_on_a_wall_are_welded():
    mesh = grown("squares", {"boundaries": [{"box": [[-1.5, -1.5, -1], [1.5, 1.5, 4]]}]})
    areas = mesh.area_vectors()[:, 2]
    assert is_disc(mesh) and len(np.unique(mesh.vertices.round(3), axis=0)) == len(mesh.vertices)
    assert areas.min() > 1e-3 and areas.sum() == approx(9, abs=NEAR)


def test_a_fixed_perimeter_still_goes_around_an_obstacle():
    site = {"obstacles": [{"box": [[-1, 3, -1], [1, 5, 1]]}]}
    rim = points(HALVED, site, steps=1, scale=1, start_length=8, fixed_perimeter=True)
    assert len(rim) == 8 and (np.abs(rim - [0, 4, 0]).max(axis=1) >= 1).all()
