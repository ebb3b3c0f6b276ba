"""Each move on a block of 54 × 42 × 35 m, against figures worked out by hand."""

import math

import numpy as np
import pytest
import shapely
from solids import assert_manifold_with_planar_faces, section, volume

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.languages.carving.welding import welded
from shape_evolution.core.search.problem import Problem

WHOLE = 54 * 42 * 35
SQUARE = {"outline": [[-10, 25], [10, 25], [10, 40], [-10, 40]], "min_hours": 1}


def carved(text, site=(), **design):
    """A design's body, its metrics and its words."""
    design = {"size": [54, 42, 35], **design}
    problem = Problem(
        read_brief({"language": "carving", "design": design, "site": dict(site)}, None)
    )
    genome = problem.language.read(text)
    metrics = problem.describe(problem.evaluate(genome[None]), 0)["metrics"]
    return problem.language.build(genome).body, metrics, problem.language.features(genome)


def test_a_court_leaves_a_wing_all_round_and_as_few_faces_as_can_be():
    body, metrics, words = carved("court wing=7")
    ring = 54 * 42 - 40 * 28
    assert metrics["volume"] == pytest.approx(35 * ring) == volume(body)
    assert metrics["floor_area"] == pytest.approx(10 * ring)
    assert metrics["envelope_used"] == pytest.approx(100 * ring / (54 * 42))
    assert metrics["surface_area"] == pytest.approx(2 * ring + 35 * 2 * (54 + 42 + 40 + 28))
    # Eight walls, and a roof and a floor that each need two faces to go round the hole.
    assert body.face_count == metrics["faces"] == 12
    assert (metrics["daylit_floor"], words) == (pytest.approx(100, abs=2), ("courtyard",))


def test_a_court_follows_the_sides_of_a_plot_that_is_not_square():
    outline = [[-40, -25], [40, -25], [15, 30], [-40, 30]]
    body = carved("court wing=12", {"boundaries": [{"outline": outline}]})[0]
    court = shapely.Polygon(section(body, 5).interiors[0])
    slanted = shapely.LineString(outline[1:3])
    assert court.distance(slanted) == pytest.approx(12, abs=1e-4) and court.area > 900


def test_a_slope_is_one_plane():
    body, metrics, words = carved("slope floor=20")
    assert metrics["volume"] == pytest.approx(WHOLE - 54 * 42 * 28 / 2)
    assert (body.face_count, metrics["terraces"], words) == (6, 0, ("sloped",))


def test_terraces_are_at_floor_levels_and_all_as_deep():
    body, metrics, words = carved("slope floor=20 width=50 step=2")
    assert np.unique(body.vertices[:, 2]).tolist() == [0, 7, 14, 21, 28, 35]
    assert np.unique(body.vertices[:, 0]) == pytest.approx([-27, 0, 6.75, 13.5, 20.25, 27])
    floors = 2 * 42 * (54 + 47.25 + 40.5 + 33.75 + 27)
    assert metrics["terraces"] == pytest.approx(100 * 27 * 42 / floors)
    assert (metrics["terraced_storeys"], words) == (pytest.approx(400 / 9), ("terraced",))


@pytest.mark.parametrize("step", [0, 1])
def test_a_cut_for_the_sun_runs_along_its_rays_and_lights_the_garden(step):
    towards = np.array([0.15, -0.8, 0.5])
    site = {"suns": [{"towards": towards.tolist()}], "gardens": [SQUARE]}
    assert carved("reach", site)[1]["garden_sun"] == 0
    body, metrics, _ = carved(f"sun step={step}", site)
    assert metrics["garden_sun"] == 100 and metrics["volume"] > 0.6 * WHOLE
    vectors = body.area_vectors()
    slanted = vectors[(np.abs(vectors) > 1e-6).sum(axis=1) > 1]
    assert len(slanted) >= 2 and (np.abs(slanted[:, 2]).max() > 1) == (step == 0)
    if step == 0:
        assert slanted @ towards == pytest.approx(0, abs=1e-6)
        # The ray from the garden's near edge has risen 46 × 5 / 8 m at the block's far side.
        assert np.isclose(body.vertices[:, 1:], (-21, 28.75)).all(axis=1).any()


def test_sky_gardens_are_terraces_with_floors_over_them():
    text = "gardens depth=15 floor=20 count=3 storeys=3 twist=180"
    body, metrics, words = carved(text, size=[54, 42, 70])
    # Each is 7 m deep, since the nearest line leaves a wing.
    assert metrics["volume"] == pytest.approx(2 * WHOLE - 3 * 7 * 42 * 10.5)
    share = 100 * 3 * 7 * 42 / metrics["floor_area"]
    assert metrics["terraces"] == pytest.approx(share)
    assert metrics["sky_gardens"] == pytest.approx(share, rel=0.1)
    assert (metrics["cantilever"], words) == (pytest.approx(7, abs=1), ("sky gardens",))
    assert section(body, 15).bounds == (-27, -21, 20, 21)


def test_only_the_hybrid_adds():
    text = "notch floor=20; tower x=0 y=0 width=26 depth=33"
    assert carved(text)[1]["height"] == 7
    _, metrics, words = carved(text, method="hybrid")
    assert metrics["volume"] == pytest.approx(54 * 42 * 7 + 7 * 7 * 28)
    assert metrics["added"] > 0 and words == ("podium", "tower")


@pytest.mark.parametrize(
    "text",
    [
        "passage floor=30 top=60",  # right through, so that the top would float
        "passage width=70 top=30",  # a span of 38 m
        "notch",  # all of it
        "bridge floor=50",
    ],
)
def test_a_move_that_would_leave_no_sound_building_is_skipped(text):
    _, metrics, words = carved(text)
    assert (metrics["volume"], metrics["moves"], words) == (pytest.approx(WHOLE), 0, ("block",))


def test_a_longer_cantilever_allows_a_wider_passage():
    spans = [
        54 - section(carved("passage width=37 top=30", longest_cantilever=most)[0], 1).area / 42
        for most in (4, 14)
    ]
    assert spans == [0, pytest.approx(20)]


def test_mass_stays_at_an_attractor_and_the_block_spans_it():
    site = {"attractors": [{"at": [40, 5, 50]}]}
    body, metrics, _ = carved("notch floor=20", site)
    assert metrics["attractor_distance"] == 0 and metrics["envelope_used"] < 30
    assert section(body, 50).contains(shapely.Point(40, 5))


def test_a_repeller_hollows_the_block_and_no_tower_fills_that():
    def gap(strength):
        site = {"repellers": [{"at": [3, 1, 20], "strength": strength}]}
        body = carved("tower", site, method="hybrid")[0]
        return section(body, 20).distance(shapely.Point(3, 1))

    assert gap(0) == 0 and 5 < gap(1) < gap(3)


def test_parts_that_touch_along_an_edge_are_welded_apart():
    boxes = merge([Mesh.box((0, 0, 0), (1, 1, 1)), Mesh.box((1, 1, 0), (2, 2, 1))])
    corners = np.arange(len(boxes.corners), dtype=np.int32)
    mesh = welded(Mesh(boxes.vertices[boxes.corners], corners, boxes.starts).painted(0))
    assert_manifold_with_planar_faces(mesh)
    assert math.isclose(volume(mesh), 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cort", "'cort' is not a move"),
        ("court top=3", "court has no 'top'"),
        ("slope turn=20", "turn must be from 0 to 345, in steps of 15"),
        ("court;" * 9, "more than 8 moves"),
        (" ; ", "empty"),
    ],
)
def test_a_text_that_cannot_be_read_is_given_a_reason(text, words):
    assert words in Problem(read_brief({"language": "carving"}, None)).language.read(text).reason
