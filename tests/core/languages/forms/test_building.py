import math

import numpy as np
import pytest
from forming import problem, run
from growing import has_points
from pytest import approx

from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import BOX_FACES, Mesh, merge

NEAR = 2e-3


@pytest.mark.parametrize(
    ("operators", "low", "high"),
    [
        ("", (-0.5, -0.5, 0), (0.5, 0.5, 1)),
        ("extrude(3) extrude", (-0.5, -0.5, 0), (0.5, 0.5, 5)),
        ("left extrude(2)", (-2.5, -0.5, 0), (0.5, 0.5, 1)),
        ("right extrude(2)", (-0.5, -0.5, 0), (2.5, 0.5, 1)),
        ("up extrude(2)", (-0.5, -0.5, 0), (0.5, 2.5, 1)),
        ("down extrude(2)", (-0.5, -2.5, 0), (0.5, 0.5, 1)),
        ("left up extrude(2)", (-0.5, -0.5, 0), (0.5, 2.5, 1)),
        ("up left extrude(2)", (-2.5, -0.5, 0), (0.5, 0.5, 1)),
        ("up up up extrude(2) ", (-0.5, -2.5, 0), (0.5, 0.5, 1)),
        ("[ left extrude ] extrude", (-1.5, -0.5, 0), (0.5, 0.5, 2)),
        ("grow(2)", (-0.605, -0.605, 0), (0.605, 0.605, 1)),
        ("left left extrude(5) extrude(0) extrude(-3)", (-0.5, -0.5, 0), (0.5, 0.5, 1)),
    ],
)
def test_operators_by_hand(operators, low, high):
    assert run(operators)[0].bounds() == approx(np.array([low, high]))


def test_rotating_shrinking_and_subdividing():
    angle = math.radians(45 + 20)
    corner = np.array([math.cos(angle), math.sin(angle), 0]) * math.sqrt(0.5)
    assert has_points(run("rotate_ccw(2)")[0].vertices, [np.add(corner, (0, 0, 1))])
    assert has_points(run("rotate_cw(2)")[0].vertices, [corner * [-1, 1, 0] + (0, 0, 1)])
    assert run("shrink")[1]["volume"] == approx((1 + 0.9 + 0.81) / 3)
    mesh, values = run("subdivide(3) extrude(2)")
    assert (mesh.face_count, values["volume"]) == (14, approx(1 + 2 * 0.75**2))


def test_an_operator_that_would_cross_or_vanish_is_skipped():
    loop = "extrude extrude left extrude extrude left extrude left extrude(4)"
    assert run(loop, avoid_itself=False)[0].face_count == 30
    assert run(loop)[0].face_count == 26
    assert run("{ shrink(20) }(200)", avoid_itself=False)[0].area_vectors()[4, 2] == approx(0.9**80)


def test_an_extrusion_stops_at_the_ground_or_a_wall():
    assert run("extrude(2) extrude left extrude extrude left extrude(9)")[0].bounds()[
        0, 2
    ] == approx(0)
    assert run("left left extrude(2)", ground=False)[0].bounds()[0, 2] == -2
    site = {"boundaries": [{"box": [[-3, -3, 0], [3, 3, 4.5]]}]}
    assert run("extrude(9) grow(20)", site)[0].bounds()[1] == approx((0.5, 0.5, 4.5), abs=NEAR)
    assert run("left left extrude(2)", site, ground=False)[0].face_count == 6


@pytest.mark.parametrize("box", [[[-0.1, -0.1, 2], [0.1, 0.1, 3]], [[-9, -0.1, 2], [9, 0.1, 3]]])
def test_an_obstacle_is_neither_swallowed_nor_cut(box):
    assert run("extrude(5)", {"obstacles": [{"box": box}]})[0].face_count == 6


def test_a_runaway_program_is_cropped():
    endless = "A depth 12; A -> { { { extrude A }(255) }(255) }(255)"
    mesh, values = run(endless, most_faces=200, most_operators=1000)
    assert (mesh.face_count, values["design_size"]) == (198, 1000)
    assert run(endless.replace("extrude", ""))[1]["logical_depth"] == 60_000


def test_construction_plays_back_step_by_step():
    language, text = problem().language, "A depth 1; A -> extrude left extrude(0) extrude grow"
    assert language.perform(text).steps == 3
    assert [language.perform(text, n).model.body.face_count for n in range(5)] == [
        6,
        10,
        14,
        14,
        14,
    ]


def test_a_seed_solid_may_be_unwelded_and_face_any_way():
    box = Mesh.box((4, 0, 0), (6, 3, 1))
    faces = [face[::-1] if n % 2 == 0 else face for n, face in enumerate(BOX_FACES)]
    loose = merge([Mesh.from_faces(box.vertices[face], [range(4)]) for face in faces])
    mesh, values = run(
        "extrude(2)", {"seed_solids": [{"mesh": "seed", "face": 3}]}, {"seed": loose}
    )
    assert mesh.bounds()[1] == approx((6, 5, 1)) and values["volume"] == approx(10)


BOX = Mesh.box((0, 0, 0), (1, 1, 1))


@pytest.mark.parametrize(
    ("seed", "message"),
    [
        (Mesh.from_quads(BOX.vertices, BOX_FACES[1:]), "is open at"),
        (
            Mesh.from_faces(BOX.vertices, [*BOX_FACES[1:], [1, 3, 7], [1, 7, 5]]),
            "must be all quads",
        ),
        (Mesh.from_quads(BOX.vertices * [1, 1, 0], BOX_FACES), "has a face or an edge of no size"),
        (merge([BOX, Mesh.box((2, 0, 0), (3, 1, 1))]), "is in several pieces"),
        (Mesh.box((0, 0, -1), (1, 1, 1)), "reaches below the ground"),
    ],
)
def test_a_bad_seed_solid_is_refused_by_name(seed, message):
    with pytest.raises(UserError, match=f"Seed solid 'Block' {message}"):
        problem({"seed_solids": [{"mesh": "Block"}]}, {"Block": seed})


def test_a_seed_that_meets_a_wall_names_it():
    with pytest.raises(UserError, match="The seed cube meets obstacle 'Post'"):
        problem({"obstacles": [{"box": [[-0.1, -0.1, -1], [0.1, 0.1, 9]], "name": "Post"}]})
    with pytest.raises(
        UserError, match=r"The seed cube has a corner at .* outside boundary 'Plot'"
    ):
        problem(
            {
                "origin": {"at": [0, 0, 0]},
                "boundaries": [{"box": [[5, 5, 0], [9, 9, 9]], "name": "Plot"}],
            }
        )


def test_a_seed_in_an_obstacle_on_the_ground_blames_the_obstacle():
    with pytest.raises(UserError, match="The seed cube meets obstacle 'Shed'"):
        problem({"obstacles": [{"box": [[3, 3, 0], [8, 8, 3]], "name": "Shed"}]}, seed_size=10)


def test_a_thin_seed_can_be_built_on_and_a_full_one_is_refused():
    assert run("extrude", seed_size=[20, 20, 0.1], unit=7)[0].face_count == 10
    with pytest.raises(UserError, match="has 6 faces already: raise the face budget"):
        problem({"seed_solids": [{"box": [[0, 0, 0], [1, 1, 1]]}]}, most_faces=8)


def test_details_name_the_limit_that_cropped_a_design():
    language = problem(most_faces=50, most_operators=100).language
    bodies = ("extrude", "{ left }(200)", "{ extrude }(20)")
    limits = [language.perform(f"A depth 1; A -> {body}").details["cropped_by"] for body in bodies]
    assert limits == [None, "most_operators", "most_faces"]
