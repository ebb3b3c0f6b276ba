"""An architect's moves, against sizes that are worked out by hand. A storey is 4 m."""

import math
import re

import numpy as np
import pytest
from forming import is_closed, problem, run
from growing import has_points
from pytest import approx

from shape_evolution.core.errors import UserError
from shape_evolution.core.languages.forms.moves import NAMES
from shape_evolution.core.languages.forms.notation import parse

TOWER = "block(20, 10, 1) rise(9)"  # 40 m tall


def made(text, site=None, **design):
    mesh, values = run(text, site, storey_height=4, **design)
    assert is_closed(mesh)
    return mesh, values


def at_level(mesh, z):
    return mesh.vertices[np.abs(mesh.vertices[:, 2] - z) < 1e-3]


@pytest.mark.parametrize(
    ("text", "volume", "height"),
    [
        (TOWER, 8000, 40),
        (f"{TOWER} setback(5, 50)", 8000 + 50 * 20, 60),
        (f"{TOWER} setback(5, -50)", 8000 + 450 * 20, 60),
        # From the east it loses half of 20 m, and it leaves ledges of 0.65 m on the other sides.
        (f"{TOWER} setback(5, 50, 2)", 8000 + 10 * 8.7 * 20, 60),
        ("block(20, 10, 1) split(9, 30)", 800 + 2 * 49 * 36, 40),
        ("block(20, 10, 1) courtyard(50) rise(9)", 150 * 40 + 50 * 0.16, 40),
        (f"{TOWER} podium(100)", 8000 + (30 * 20 - 200) * 4, 40),
        (f"{TOWER} taper(50)", 200 * 0.16 + 39.84 * (200 + 100 + 50) / 3, 40),
        (f"{TOWER} bend(30)", 8000, 40),
        (f"{TOWER} slope(50, 0)", 8000 - 200 * 39.84 / 4, 40),
        (f"{TOWER} mirror(60)", 16_000 + 6 * 10 * 4, 40),
        # A bridge of 6 m × 5 m × 8 m.
        (f"{TOWER} mirror(60) bridge(50, 2, 50)", 16_240 + 240, 40),
        # The hub is a square of 10 m + 2 × 2.5 √2 m, less its four corners.
        ("block(20, 10, 1) radial(4, 50) rise(9)", (800 + (10 + 50**0.5) ** 2 - 25) * 40, 40),
        # One pass takes each corner an eighth of the way along both sides, and so leaves 3/4.
        (f"{TOWER} round(1)", 6000, 40),
    ],
)
def test_volumes_by_hand(text, volume, height):
    values = made(text)[1]
    assert (values["volume"], values["height"]) == approx((volume, height), rel=2e-3)


def test_where_the_warps_take_the_roof():
    assert has_points(at_level(made(f"{TOWER} twist(90)")[0], 40), [(-5, 10, 40), (5, -10, 40)])
    assert has_points(at_level(made(f"{TOWER} bend(25, 90)")[0], 40), [(10, 5 + 9.96, 40)])
    assert has_points(made(f"{TOWER} place(30, 0, 90)")[0].vertices, [(25, 10, 40)])
    # Each of two towers turns on its own axis, and their podium stays.
    twins = made("block(20, 10, 1) split(9, 40) twist(90)")[0]
    assert np.abs(at_level(twins, 40)[:, :2]).max(axis=0) == approx((5 + 1.4 + 3, 3))
    assert np.abs(at_level(twins, 4)[:, :2]).max(axis=0) == approx((10, 5))


def test_a_curved_slab_lies_between_two_circles():
    radius = 60 / math.pi
    points = made("block(60, 10, 3) curve(180)")[0].vertices
    distances = np.hypot(points[:, 0], points[:, 1] - radius / 2)
    assert np.abs(distances - radius) == approx(5)


@pytest.mark.parametrize(
    ("move", "turned"),
    [("mirror", np.diag([-1, 1, 1])), ("radial(4)", [[0, 1, 0], [-1, 0, 0], [0, 0, 1]])],
)
def test_symmetry_is_exact(move, turned):
    points = made(f"{TOWER} twist(50) bend(10, 40) {move}")[0].vertices
    assert has_points(points, points @ turned) and np.ptp(points[:, 0]) > 40


@pytest.mark.parametrize("name", NAMES)
def test_each_move_works_by_its_name_alone_on_what_the_operators_built(name):
    start = "extrude(8) mirror" if name == "bridge" else "extrude(8)"
    site, design = {"attractors": [{"at": [25, 6, 20]}]}, {"seed_size": [12, 10, 4], "unit": 4}
    before, after = (made(text, site, **design)[0] for text in (start, f"{start} {name}"))
    assert (before.digest != after.digest) == (name != "place")
    more = made(f"{start} {name} extrude", site, **design)[0]
    assert more.face_count == after.face_count + 4


@pytest.mark.parametrize("style", ["reach", "terraces", "tower", "cantilever", "gate"])
@pytest.mark.parametrize("at", [[20, 3, 0], [-14, 15, 9], [2, -21, 45], [1, 1, 30], [300, 40, 20]])
def test_a_wing_arrives_wherever_its_attractor_is(style, at):
    site = {"attractors": [{"at": [0, 30, 5], "name": "Other"}, {"at": at}]}
    mesh = made(f"block(12, 12, 1) rise(2) {style}(2)", site)[0]
    low, high = mesh.bounds()
    assert (low <= at).all() and (at <= high).all() and high[1] < max(at[1] + 9, 7)
    assert np.linalg.norm(mesh.vertices - at, axis=1).min() < 7


def test_a_move_gives_way_to_walls():
    site = {"boundaries": [{"box": [[-15, -15, 0], [15, 15, 30]]}]}
    assert made(TOWER, site)[1]["height"] == approx(30, abs=0.01)
    assert made("block(36, 10)", site)[1]["size_x"] == approx(0.8 * 36)
    assert made("block(20, 10) place(90, 0)", site)[0].bounds()[1, 0] == approx(10)
    post = {"obstacles": [{"box": [[6, -1, 1], [7, 1, 2]]}]}
    assert made("block(18, 10)", post)[1]["size_x"] == approx(0.62 * 18)
    assert made(f"{TOWER} twist(200)", most_building_faces=6, most_faces=6)[0].face_count == 6


@pytest.mark.parametrize(
    ("condition", "height"),
    [("height < 30", 32), ("floor_area < 1100", 24), ("room > 20", 32), ("height < a * 5", 16)],
)
def test_a_condition_sees_the_model_as_it_stands(condition, height):
    text = f"A depth 2; A -> block(20, 10, 1) {{ B(3) }}(20); B if {condition} -> rise(1)"
    site = {"boundaries": [{"box": [[-15, -15, 0], [15, 15, 50]]}]}
    assert made(text, site)[1]["height"] == approx(height, abs=1e-3)


def test_moves_and_conditions_come_back_from_a_genome():
    language = problem(procedures=2).language
    text = (
        "A(1, 1) depth 3; A -> block(200, 9) twist(-120) setback(a, 25, 2) B(1, 1); "
        "B if floor_area < 250000 -> rise(a + 40); B if room > b -> extrude"
    )
    assert language.write(language.read(text)) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A -> radial(20)", "column 17: the count of radial must be from 2 to 8"),
        ("A -> twist(1, 2)", "this takes up to 1 argument,"),
        ("A -> cortyard", "did you mean 'courtyard'"),
        ("A if hieght < 3 ->", "a condition cannot test 'hieght': did you mean 'height'"),
        ("A if height < -3 ->", "a limit must be a whole number from 0"),
    ],
)
def test_faults_in_moves_are_named(text, message):
    with pytest.raises(UserError, match=re.escape(message)):
        parse(f"A depth 1; {text}")


def test_the_smooth_finish_is_catmull_and_clarks_and_is_what_is_measured():
    # A cube's corner goes to 5/9 of the way out; the floor's rim is a curve, and goes to 3/4.
    mesh, values = made("", seed_size=8, smooth=1)
    assert has_points(mesh.vertices, [(20 / 9, 20 / 9, 4 + 20 / 9), (3, 3, 0), (0, 3, 7)])
    a, b, c = mesh.fans()[0].transpose(1, 0, 2)
    assert values["surface_area"] == approx(
        np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    )
    assert (values["faces"], made("", seed_size=8, smooth=2)[1]["faces"]) == (24, 96)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{TOWER} podium twist(90) taper(40)", ("twisted", "tapered", "podium")),
        (f"{TOWER} twist(5) bridge", ("block",)),
        ("block split(9) bridge", ("twin towers", "sky bridge", "podium")),
        ("block radial rise", ("three wings",)),
        ("block rise radial", ("cluster",)),
        ("extrude", ()),
    ],
)
def test_only_what_can_be_seen_is_named(text, words):
    language = problem().language
    assert language.features(language.read(f"A depth 3; A -> {text}")) == words
