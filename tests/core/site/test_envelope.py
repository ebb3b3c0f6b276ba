"""Streets, the ground, and what setbacks and a height plane leave of a plot."""

import math

import making
import numpy as np
import pytest
import shapely

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import BOX_NORMALS, Mesh, merge
from shape_evolution.core.geometry.polygons import is_closed
from shape_evolution.core.languages.blocks.rule_tables import ENTRANCE
from shape_evolution.core.languages.houses.spec import DOOR
from shape_evolution.core.site.shade import are_shaded

PLOT = [[-20, -15], [20, -15], [20, 15], [-20, 15]]
SOUTH, EAST = {"line": [[-90, -23], [90, -23]]}, {"line": [[28, -90], [28, 90]]}
NORTH = {"line": [[-90, 23], [90, 23]]}
SETBACKS = {"street_setback": 5, "side_setback": 3, "rear_setback": 7}
PLANE = {"plane_edge": "street", "plane_height": 8, "plane_angle": 45}


def sheet(*corners):
    return Mesh.from_faces(np.array(corners, float), [range(len(corners))])


MESHES = {
    # It rises 1 in 10 to the east, and is at 50 m in the middle.
    "hill": sheet((-99, -99, 40.1), (99, -99, 59.9), (99, 99, 59.9), (-99, 99, 40.1)),
    "patch": sheet((-4, -4, 3), (4, -4, 3), (4, 4, 3), (-4, 4, 3)),
    "frame": merge(
        [
            sheet((x, y, 0), (u, y, 0), (u, v, 0), (x, v, 0))
            for x, y, u, v in (
                (-20, -15, 20, -2),
                (-20, 2, 20, 15),
                (-20, -2, -2, 2),
                (2, -2, 20, 2),
            )
        ]
    ),
    "tent": Mesh.from_faces(
        np.array([(0, 0, 0), (30, 0, 0), (0, 30, 0), (5, 5, 20)], float),
        [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
    ),
}


def brief_of(rules, streets=(SOUTH,), shape=None, language="carving", top=None, **lists):
    plot = {"name": "Plot", **(shape or {"outline": PLOT, "height": 20}), **rules}
    site = {"boundaries": [plot], "streets": list(streets), **lists}
    data = {"language": language, "site": site, **(top or {})}
    return read_brief(data, lambda name, _up: MESHES[name])


def volume(brief):
    mesh = brief.site.boundaries[0].mesh
    assert is_closed(mesh)
    return np.linalg.det(mesh.fans()[0] - mesh.vertices[0]).sum() / 6


def lengths(*arguments, **more):
    """Return the metres of street, side and rear edge."""
    edges = brief_of({"side_setback": 0.1}, *arguments, **more).site.boundaries[0].edges
    return [
        round(sum(shapely.LineString(e.line).length for e in edges if e.name == kind), 1)
        for kind in ("street", "side", "rear")
    ]


def test_an_edge_fronts_a_street_within_25_m_and_before_any_building():
    assert lengths([SOUTH]) == [40, 60, 40]
    assert lengths([{"line": [[-90, -39.9], [90, -39.9]]}]) == [40, 60, 40]
    assert lengths([{"line": [[-90, -40.1], [90, -40.1]]}]) == [0, 140, 0]
    assert lengths(context=[{"box": [[-15, -19, 0], [15, -15, 6]]}]) == [0, 140, 0]
    assert lengths(context=[{"box": [[-30, -16, 0], [30, -15.5, 1.5]]}]) == [40, 60, 40]
    assert lengths(context=[{"box": [[-30, -40, 0], [30, -28, 9]]}]) == [40, 60, 40]


def test_the_rear_is_opposite_the_longest_frontage():
    assert lengths([SOUTH, EAST]) == [70, 30, 40]
    assert lengths([SOUTH, NORTH]) == [80, 60, 0]
    flag = [[16, -15], [20, -15], [20, 45], [-20, 45], [-20, 15], [16, 15]]
    assert lengths(shape={"outline": flag}) == [4, 60 + 30 + 36 + 30, 40]
    stepped = [[-20, -15], [20, -15], [20, 0], [19.5, 0], [19.5, 15], [-20, 15]]
    assert lengths(shape={"outline": stepped}) == [40, 60.5, 39.5]
    assert lengths(shape={"mesh": "frame"}) == [40, 60 + 16, 40]


@pytest.mark.parametrize("shape", [None, {"box": [[-20, -15, 0], [20, 15, 20]]}])
def test_volumes_are_those_worked_out_by_hand(shape):
    assert volume(brief_of(SETBACKS, shape=shape)) == pytest.approx(34 * 18 * 20)
    assert volume(brief_of(PLANE, shape=shape)) == pytest.approx(24_000 - 40 * 12 * 12 / 2)
    # The plane starts at the plot's edge, and so is at 13 m where the setback ends.
    both = brief_of(SETBACKS | PLANE, shape=shape)
    assert volume(both) == pytest.approx(34 * 18 * 20 - 34 * 7 * 7 / 2)
    hipped = brief_of({"plane_edge": "all", "plane_height": 0}, shape=shape)
    assert volume(hipped) == pytest.approx(10 * 30 * 15 / 2 + 30 * 30 * 15 / 3, rel=1e-3)


@pytest.mark.slow
def test_a_curve_of_many_edges_gives_a_cone():
    angles = np.linspace(0, 2 * math.pi, 720, endpoint=False)
    disc = {"outline": (20 * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()}
    cone = brief_of({"side_setback": 5, "plane_edge": "all", "plane_height": 4}, [], disc)
    assert volume(cone) == pytest.approx(math.pi * 15**2 * (9 + 15 / 3), rel=3e-3)


def test_a_setback_goes_round_a_hole_and_never_comes_too_near():
    brief = brief_of({"side_setback": 3}, [], {"mesh": "frame", "height": 10})
    assert volume(brief) / 10 == pytest.approx(34 * 24 - (16 + 4 * 12 + 9 * math.pi), abs=1)
    corners = shapely.points(brief.site.boundaries[0].mesh.vertices[:, :2])
    assert shapely.distance(shapely.box(-2, -2, 2, 2), corners).min() > 3 - 1e-4
    sloping = brief_of({"plane_edge": "all"}, [], {"mesh": "frame", "height": 10.5})
    # A wedge 0.5 m each way is cut from 140 m of rim and 16 m of hole.
    assert volume(sloping) == pytest.approx(1184 * 10.5 - 156 * 0.125, abs=0.2)


def test_a_height_plane_follows_the_ground_along_its_edge():
    brief = brief_of(PLANE, shape={"outline": PLOT, "height": 60}, ground=[{"mesh": "hill"}])
    x, y, z = brief.site.boundaries[0].mesh.vertices.T
    is_top = z > 50
    assert is_top.sum() >= 4
    np.testing.assert_allclose(z[is_top], (50 + x / 10 + 8 + (y + 15))[is_top], atol=1e-3)


def test_a_plot_on_a_map_s_grid_has_the_same_envelope_and_an_origin_in_it():
    turn, shift = np.array([[0.8, 0.6], [-0.6, 0.8]]), (651_000, 6_862_000)
    street, outline = ((np.array(each) @ turn + shift).tolist() for each in (SOUTH["line"], PLOT))
    brief = brief_of(SETBACKS | PLANE, [{"line": street}], {"outline": outline, "height": 20})
    assert volume(brief) == pytest.approx(34 * 18 * 20 - 34 * 7 * 7 / 2)
    assert brief.local_site.is_on_plot(np.zeros((1, 2)))


def test_the_origin_leaves_a_setback():
    brief = brief_of({"street_setback": 18})
    assert brief.origin.found and brief.origin.at[1] > 3


def test_rules_that_leave_nothing_are_named():
    with pytest.raises(UserError, match="street setback 20 m and rear setback 10 m") as caught:
        brief_of({"street_setback": 20, "rear_setback": 10})
    assert caught.value.about == (("boundaries", 0, "Plot"),)
    with pytest.raises(UserError, match="height plane, which rises at 2° from 0 m"):
        brief_of({"plane_edge": "all", "plane_height": 0, "plane_angle": 2})
    with pytest.raises(UserError, match="'Plot' has no level top and bottom"):
        brief_of(SETBACKS, shape={"mesh": "tent"})


def test_with_no_streets_every_edge_is_a_side():
    brief = brief_of(SETBACKS | PLANE, [])
    assert volume(brief) == pytest.approx(34 * 24 * 20)
    assert (
        "On 'Plot', nothing comes of the street setback or the rear setback or the height plane: "
        "the site has no streets, and so every edge is a side."
    ) in brief.warnings()


def test_defaults_are_not_recorded():
    spelt_out = brief_of({"side_setback": 0, "plane_edge": "none", "plane_angle": 45}, [])
    assert spelt_out.as_data()["site"]["boundaries"] == [
        {"name": "Plot", "outline": PLOT, "height": 20}
    ]
    assert not spelt_out.as_data()["site"].keys() & {"streets", "ground", "protect_neighbours"}


def test_a_stored_or_saved_brief_has_the_same_envelope(tmp_path):
    brief = brief_of(SETBACKS | PLANE, [SOUTH, EAST], ground=[{"mesh": "hill"}])
    save_brief(brief, tmp_path / "brief.toml")
    stored = brief_from_value(brief_to_value(brief))
    assert stored.digest == brief.digest
    for other in (stored, load_file(tmp_path / "brief.toml")):
        assert other.site.boundaries[0].mesh.digest == brief.site.boundaries[0].mesh.digest
        assert [len(other.site.entries(key)) for key in ("ground", "context")] == [1, 0]


def test_the_role_ground_is_believed_and_casts_shade():
    site = brief_of({}, ground=[{"mesh": "patch"}], context=[{"mesh": "hill"}]).site
    assert [solid.name for solid in site.ground] == ["patch"] and site.origin.at[2] == 3
    site = brief_of({}, ground=[{"mesh": "hill"}]).site
    places, nothing = np.array([[0.0, 0, 49], [0, 0, 51]]), np.empty((0, 3, 3))
    assert are_shaded(places, nothing, site, np.array([0.0, 0, 1])).tolist() == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["blocks", "carving", "forms", "houses"])
def test_champions_keep_within_the_envelope(language):
    top = {"search": {"generations": 4, "population": 24, "seed": 1}}
    top |= {"design": {"length": 16}} if language == "blocks" else {}
    lure = [{"at": [19, -14, 19]}]
    rules = SETBACKS | PLANE | {"plane_height": 2}
    search = making.finished(brief_of(rules, language=language, top=top, attractors=lure))
    x, y, z = search.problem.on_site.build(search.run.champions.genomes[0]).body.vertices.T
    assert np.abs(x).max() < 17.01 and y.min() > -10.01 and y.max() < 8.01
    assert (z < np.minimum(20, 2 + (y + 15)) + 0.01).all()


@pytest.mark.slow
@pytest.mark.parametrize(("street", "side"), [(SOUTH, -1), (NORTH, 1)])
def test_front_doors_face_the_street(street, side):
    def champion(language):
        top = {"search": {"generations": 1, "population": 16}}
        search = making.finished(brief_of({}, [street], language=language, top=top))
        return search.problem, search.run.champions.genomes[0]

    problem, genome = champion("houses")
    model = problem.on_site.build(genome)
    door = model.trim.only(model.trim.labels["material"] == DOOR)
    assert side * door.area_vectors().sum(axis=0)[1] > 1

    problem, genome = champion("blocks")
    access = problem.language.access
    (way,) = access.doors["side"][access.given - ENTRANCE]
    assert BOX_NORMALS[way].tolist() == [0, side, 0]

    problem, genome = champion("plans")
    middle = np.mean(problem.brief.design["outline"], axis=0)
    wanted = problem.language._programme.axes.to_site(problem.language._tables.entrance)
    assert side * (wanted[1] - middle[1]) > 2
