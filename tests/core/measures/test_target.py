import making
import numpy as np
import pytest
from forming import run
from pytest import approx

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import BOX_FACES, Mesh
from shape_evolution.core.languages import SPECS
from shape_evolution.core.measures.mesh_measures import measure_mesh

BOX = {"box": [[-10, -5, 0], [10, 5, 14]]}
CORNERS = [[-10, -5, 0], [10, -5, 0], [10, 5, 0], [-10, 5, 0], [0, 0, 14]]
MESHES = {
    "pyramid": Mesh.from_faces(CORNERS, [[3, 2, 1, 0], *([n, (n + 1) % 4, 4] for n in range(4))]),
    "inside out": Mesh.from_quads(Mesh.box(*BOX["box"]).vertices, BOX_FACES[:, ::-1]),
}


def brief(targets, language="forms", **tables):
    data = {"language": language, "site": {"targets": targets}, **tables}
    return read_brief(data, lambda name, _up: MESHES[name])


@pytest.mark.parametrize(
    ("text", "targets", "fit"),
    [
        ("block(20, 10, 4)", [BOX], 100),
        ("block(20, 10, 4)", [{"mesh": "inside out"}], 100),
        ("block(20, 10, 2)", [BOX], 50),
        ("block(20, 10, 8)", [BOX], 50),
        ("block(20, 10, 4) place(10, 0)", [BOX], 100 / 3),
        ("block(20, 10, 4) place(40, 0)", [BOX], 0),
        ("block(20, 10, 4)", [{"mesh": "pyramid"}], 100 / 3),
        ("block(20, 10, 4)", [{"box": [[-10, -5, 7], [10, 5, 21]]}], 100 / 3),
        ("block(20, 10, 4)", [BOX, {"box": [[-10, -5, 7], [10, 5, 28]]}], 50),
        ("block(20, 10, 4)", [{"outline": [[-10, -5], [10, -5], [-10, 5]], "height": 14}], 50),
    ],
)
def test_fit_by_hand_in_the_kernel_and_on_the_mesh(text, targets, fit):
    mesh, values = run(text, {"targets": targets}, MESHES)
    on_mesh = measure_mesh(mesh, brief(targets).site)["target_fit"]
    assert (values["target_fit"], on_mesh) == approx((fit, fit), abs=1.6)


@pytest.mark.parametrize("language", SPECS)
def test_a_target_is_a_goal_in_every_language(language):
    assert brief([BOX], language).goals["target_fit"].aim == "max"
    assert "target_fit" not in brief([], language).goals


def test_a_flat_target_is_refused():
    with pytest.raises(UserError, match="Target 'Lawn' has no volume"):
        brief([{"outline": [[0, 0], [9, 0], [0, 9]], "name": "Lawn"}])


def test_a_form_comes_to_fill_a_pyramid_that_is_off_the_origin():
    pyramid = MESHES["pyramid"]
    MESHES["large"] = Mesh.from_faces(3 * pyramid.vertices + np.array([25, 9, 0]), pyramid.faces())
    search = making.finished(brief([{"mesh": "large"}], search={"generations": 20, "ideas": 0}))
    assert search.problem.describe(search.run.champions, 0)["metrics"]["target_fit"] > 75


def test_a_target_takes_the_place_of_carving_s_goals_on_how_much_to_keep():
    assert "envelope_used" in brief([], "carving").goals
    assert {*brief([BOX], "carving").goals} == {"cantilever", "slivers", "scraps", "target_fit"}
