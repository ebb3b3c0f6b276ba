"""Sites that are turned, sloping and far away, checked by a formula and by shapely."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import shapely
from hillsides import LANGUAGES, Hillside
from making import finished

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.exports.results import RunFolder
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.revisiting import reopen

STARTERS = (*LANGUAGES, "blocks_on_a_plot")
QUICK = {"population": 16, "generations": 3}
RECTANGLE = [[-20, -15], [20, -15], [20, 15], [-20, 15]]
SITES = {
    "far": Hillside(),
    "on a map's grid": Hillside((691000.0, 5400000.0, 412.0), -63, (-0.14, 0.05)),
    "round the world's origin": Hillside((0.0, 0.0, 0.0), 0, (0.0, 0.1), 0),
    "below the sea": Hillside((0.0, 0.0, -8.0), 0, (0.0, 0.0), 0),
    "5 cm from level": Hillside((0.0, 0.0, 0.0), 0, (0.0, 0.0), 0.05),
}


def sheet(level, half=60, middle=(0, 0)):
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * half + middle
    return Mesh.from_faces(np.insert(corners.astype(float), 2, level, axis=1), [range(4)])


def brief_on(language="houses", design=None, meshes=None, **site):
    data = {"language": language, "design": design or {}, "search": QUICK, "site": site}
    return read_brief(data, lambda name, _up: meshes[name])


def champion_of(brief):
    search = finished(brief)
    return search, search.problem.on_site.build(search.run.champions.genomes[0])


@pytest.mark.parametrize("starter", STARTERS)
@pytest.mark.parametrize("name", SITES)
def test_each_language_stands_on_the_plot_and_meets_the_ground(name, starter):
    hill = SITES[name]
    search, model = champion_of(hill.brief(starter, **QUICK))
    body = model.body.vertices
    assert shapely.contains_xy(shapely.Polygon(hill.outline).buffer(0.01), *body[:, :2].T).all()
    assert (body[:, 2] - hill.level(body)).min() > -0.4
    whole = merge([model.whole(), *model.parts.values()]).vertices
    assert -0.6 < (whole[:, 2] - hill.level(whole)).min() < 0.1
    # Wherever the lowest floor is off the ground, something goes down to it.
    if starter != "surfaces":
        feet = whole[whole[:, 2] - hill.level(whole) < 0.35, :2]
        floor = shapely.MultiPoint(body[body[:, 2] < body[:, 2].min() + 0.01, :2]).convex_hull
        for corner in floor.simplify(0.01).exterior.coords:
            assert np.linalg.norm(feet - corner, axis=1).min() < 0.3
    assert not [text for text in search.warnings() if "champion" in text and "flats" not in text]


def test_every_column_of_a_canopy_ends_on_the_ground():
    hill = SITES["far"]
    brief = hill.brief("surfaces", **QUICK)
    search, _ = champion_of(replace(brief, design={**brief.design, "shapes": "grammar"}))
    columns = search.problem.language.bulk(search.run.champions.genomes[0]).columns
    feet, heads = search.brief.origin.to_site(columns).transpose(1, 0, 2)
    assert len(feet) >= 3 and np.ptp(feet[:, 2]) > 1
    assert feet[:, 2] == pytest.approx(hill.level(feet), abs=0.03)
    assert (heads[:, 2] - feet[:, 2]).min() > 3.4


def test_the_origin_is_on_the_plot_square_to_it_and_on_the_ground_and_that_is_said():
    hill = SITES["on a map's grid"]
    brief = hill.brief("forms")
    (x, y, z), plot = brief.origin.at, shapely.Polygon(hill.outline)
    assert plot.buffer(-12).contains(shapely.Point(x, y))
    assert z == pytest.approx(hill.level(np.array([x, y])), abs=0.02)
    assert brief.origin.turn == pytest.approx(-63 + 90)
    assert "found on 'Plot'" in brief.notes()[0] and "'Hill'" in brief.notes()[0]


@pytest.mark.parametrize(
    ("site", "level"),
    [
        ({"context": ["45"]}, 45),
        ({"context": ["45"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["45"], "boundaries": ["plot at 50"]}, 45),
        ({"boundaries": ["plot at 50"]}, 50),
        ({"boundaries": ["box"]}, 45),
        ({"context": ["slab"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["slab inside out"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["ground and a house"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["west", "east"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["45", "roof"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["45", "lawn"], "boundaries": ["plot at 0"]}, 45.02),
        ({"context": ["small sheet"]}, 45),
        ({"context": ["small slab"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["with a hole"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["west"], "boundaries": ["plot at 0"]}, 45),
        ({"obstacles": ["45"], "boundaries": ["plot at 0"]}, 45),
        ({"context": ["0", "roof"], "boundaries": ["plot at 0"]}, None),
        ({"context": ["house"]}, None),
        ({"boundaries": ["plot at 0"]}, None),
    ],
)
def test_the_ground_is_found_however_it_was_modelled(site, level):
    slab, house = Mesh.box((-70, -70, 40), (70, 70, 45)), Mesh.box((-12, -12, 0), (12, 12, 9))
    meshes = {
        "0": sheet(0),
        "45": sheet(45),
        "roof": sheet(70),
        "slab": slab,
        "house": house,
        "plot at 0": sheet(0, 18),
        "plot at 50": sheet(50, 18),
        "west": sheet(45, 30, (-30, 0)),
        "east": sheet(45, 30, (30, 0)),
        "lawn": sheet(45.02, 25),
        "small sheet": sheet(45, 16),
        "small slab": Mesh.box((-19, -19, 44), (19, 19, 45)),
        "with a hole": merge(
            [
                sheet(45, 20, (x, y))
                for x, y in product((-38, 0, 38), repeat=2)
                if max(abs(x), abs(y))
            ]
        ),
        "box": Mesh.box((-18, -18, 45), (18, 18, 70)),
        "slab inside out": replace(slab, vertices=slab.vertices * (-1, 1, 1)),
        "ground and a house": merge([sheet(45), Mesh.box((10, 10, 45), (30, 30, 54))]),
    }
    lists = {key: [{"mesh": name} for name in names] for key, names in site.items()}
    brief = brief_on(meshes=meshes, **lists)
    assert (brief.site.origin and brief.origin.at) == (level and (0, 0, level))
    if level:
        assert champion_of(brief)[1].body.bounds()[0, 2] == pytest.approx(level)


@pytest.mark.parametrize("starter", STARTERS)
@pytest.mark.parametrize("case", ["no plot", "water under it", "terraces"])
def test_a_design_meets_a_hill_that_is_harder_to_tell(case, starter):
    hill, level = SITES["far"], SITES["far"].level
    site = {"context": [{"mesh": "hill"}, {"mesh": "water"}]}
    meshes = {"water": sheet(0, 90, hill.at[:2])}
    if case == "no plot":
        site = {"boundaries": []}
    elif case == "terraces":
        meshes = {
            str(n): Mesh.box((100, 12 * n - 138, 50), (200, 12 * n - 126, 60 + n)) for n in range(8)
        }
        meshes["plot"] = sheet(62, 22, hill.at[:2])
        site = {"context": [{"mesh": str(n)} for n in range(8)], "boundaries": [{"mesh": "plot"}]}

        def level(points):
            return 60 + (points[:, 1] + 138 - 0.3) // 12

    search, model = champion_of(hill.brief(starter, site, meshes, **QUICK))
    points = model.whole().vertices if starter != "plans" else model.plinth.vertices
    assert np.abs(points[:, :2] - hill.at[:2]).max() < 70
    assert -1.1 < (points[:, 2] - level(points)).min() < 0.1
    assert not [text for text in search.warnings() if "ground" in text]


def test_steps_stay_on_the_plot_and_do_not_count_as_buried():
    hill = Hillside(slope=(0.1, 0.35), corners=((-12, -14), (12, -14), (12, 14), (-12, 14)))
    search, model = champion_of(hill.brief("blocks_on_a_plot", **QUICK))
    plot = shapely.Polygon(hill.outline).buffer(0.01)
    assert shapely.contains_xy(plot, *model.plinth.vertices[:, :2].T).all()
    assert not [text for text in search.warnings() if "ground" in text]


def test_the_usual_plan_turns_to_fit_a_narrow_plot_and_a_drawn_one_rises_out_of_the_slope():
    hill = Hillside(corners=((-5, -20), (5, -20), (5, 20), (-5, 20)))
    brief = hill.brief("plans")
    assert shapely.Polygon(hill.outline).contains(shapely.Polygon(brief.design["outline"]))
    value = brief_to_value(brief)
    value["data"]["design"]["level"] = hill.at[2]
    drawn = read_brief(value["data"], lambda name, _up: brief.meshes()[name]).design
    assert drawn["level"] == pytest.approx(hill.level(np.array(drawn["outline"])).max(), abs=0.05)


def test_a_boundary_that_misses_the_ground_is_refused_with_both_heights():
    box = [{"name": "Envelope", "box": [[-20, -20, 0], [20, 20, 30]]}]
    with pytest.raises(UserError, match=r"'Envelope' runs from z = 0 to 30 m.*is at 45 m"):
        Problem(brief_on(meshes={"hill": sheet(45)}, boundaries=box, context=[{"mesh": "hill"}]))


def test_what_is_not_taken_for_ground_but_is_far_overhead_gets_a_warning():
    brief = brief_on(meshes={"hill": sheet(45)}, context=[{"mesh": "hill", "ground": False}])
    assert any("far under the context 'hill'" in text for text in finished(brief).warnings())


def test_outlines_stand_on_the_ground_and_their_heights_count_from_it():
    site = brief_on(
        meshes={"ground": sheet(45)},
        boundaries=[{"outline": RECTANGLE, "height": 12}],
        context=[{"mesh": "ground"}, {"outline": [[25, 0], [35, 0], [35, 9]], "height": 7}],
    ).site
    assert site.boundaries[0].mesh.bounds()[1, 2] == 57
    assert site.context[1].mesh.bounds()[:, 2].tolist() == [45, 52]


@pytest.mark.parametrize("language", ["blocks", "houses", "forms"])
def test_a_plot_that_slopes_is_its_own_ground(language):
    plot = sheet(0, 20, (100, 0))
    plot.vertices[:, 2] = 30 + 0.15 * plot.vertices[:, 1]
    design = {"seed_size": 8} if language == "forms" else {}
    brief = brief_on(language, design, {"plot": plot}, boundaries=[{"mesh": "plot"}])
    points = champion_of(brief)[1].whole().vertices
    assert -0.6 < (points[:, 2] - 30 - 0.15 * points[:, 1]).min() < 0


def test_a_plot_with_its_corner_at_the_worlds_origin_gets_an_origin():
    corner = [{"outline": [[0, 0], [60, 4], [55, 48], [-3, 40]]}]
    for language in ("blocks", "forms"):
        assert champion_of(brief_on(language, boundaries=corner))[0].brief.origin.found


def test_the_users_own_origin_is_kept_and_a_form_still_meets_the_ground():
    hill = SITES["far"]
    origin = {"at": [*hill.to_world([-12, 0]), 0], "turn": 10}
    brief = hill.brief("forms", site={"origin": origin}, **QUICK)
    assert (brief.origin.at[2], brief.origin.turn, brief.notes()) == (0, 10, [])
    points = champion_of(brief)[1].whole().vertices
    assert -0.4 < (points[:, 2] - hill.level(points)).min() < 0


@pytest.mark.parametrize("starter", ["houses", "blocks_on_a_plot"])
def test_files_are_in_the_briefs_coordinates_and_the_inside_is_planned_in_place(starter, tmp_path):
    hill = SITES["on a map's grid"]
    search, model = champion_of(hill.brief(starter, **QUICK))
    result, genome = RunFolder(tmp_path).write_results(search), search.run.champions.genomes[0]
    points = read_obj(tmp_path / "champion_01.obj").vertices
    assert abs((points[:, 2] - hill.level(points)).min()) < 0.4 and result["notes"]
    plan, details = shapely.MultiPoint(points[:, :2]).convex_hull, result["champions"][0]["details"]
    place = details["outlines"][0][0] if starter == "houses" else details["flats"][0]["living_room"]
    assert plan.buffer(0.01).contains(shapely.Point(place[:2]))
    inside = search.problem.interior_brief(genome, 1).design
    assert plan.buffer(0.01).contains(shapely.Polygon(inside["outline"]))
    assert np.abs(model.body.vertices[:, 2] - inside["level"]).min() < 1e-6


def test_suns_turn_with_the_origin():
    """A house on a turned plot gets the sun that it would if the whole world were turned back."""
    figures = []
    for hill in (Hillside(turn=30, slope=(0, 0), swell=0), Hillside((0, 0, 0), 0, (0, 0), 0)):
        angle = math.radians(hill.turn - 70)
        suns = [{"towards": [math.cos(angle), math.sin(angle), 0.7]}]
        problem = Problem(hill.brief("houses", site={"suns": suns}))
        genomes = problem.language.seed(streams(1, 0, Purpose.SEEDING, 1), False)
        figures.append(problem.describe(problem.evaluate(genomes), 0))
    assert figures[0]["metrics"] == pytest.approx(figures[1]["metrics"], rel=1e-4)


def test_a_design_that_is_drawn_in_its_place_keeps_the_briefs_axes():
    hill = Hillside((150.0, -90.0, 0.0), slope=(0, 0), swell=0)
    rim = np.insert(hill.to_world([[-8, -8], [8, -8], [8, 8], [-8, 8]]), 2, 4, axis=1)
    brief = hill.brief("surfaces", site={"seeds": [{"outline": rim.tolist()}]}, **QUICK)
    unfound = replace(brief, site=replace(brief.site, origin=None))
    (ours, model), (theirs, same) = champion_of(brief), champion_of(unfound)
    assert brief.origin.found and (model.body.vertices == same.body.vertices).all()
    assert ours.run.champions.scores[0] == theirs.run.champions.scores[0]


def test_a_plan_that_was_stood_on_the_hill_still_has_its_first_digest():
    brief = SITES["far"].brief("plans")
    value = brief_to_value(brief)
    del value["data"]["site"]["origin"], value["data"]["site"]["context"][0]["ground"]
    del value["data"]["design"]["outline"], value["data"]["design"]["level"]
    assert brief_from_value(value).digest == brief.first_format_digest != brief.digest


def test_what_was_found_is_stored_and_nothing_is_found_for_a_stored_brief(tmp_path):
    brief = SITES["far"].brief("houses", **QUICK)
    search, model = champion_of(brief)
    again = reopen(search.as_parts())
    assert again.brief.digest == brief.digest
    assert (
        again.problem.on_site.build(again.run.champions.genomes[0]).body.vertices
        == model.body.vertices
    ).all()
    save_brief(brief, tmp_path / "brief.toml")
    assert load_file(tmp_path / "brief.toml").origin == brief.origin

    value = brief_to_value(brief)
    del value["data"]["site"]["origin"], value["data"]["site"]["context"][0]["ground"]
    older = brief_from_value(value)
    assert older.first_format_digest == brief.first_format_digest
    assert champion_of(older)[1].body.bounds()[0, 2] == 0


def test_a_seed_cube_shrinks_to_fit_a_narrow_plot_and_says_so():
    hill = Hillside(corners=((-20, -5), (20, -5), (20, 5), (-20, 5)))
    assert any(
        "shrunk to 70%" in text for text in finished(hill.brief("forms", **QUICK)).warnings()
    )


def test_a_seed_solid_in_the_ground_is_refused_with_its_depth():
    seed = [{"name": "Core", "box": [[-4, -4, 43], [4, 4, 50]]}]
    brief = brief_on("forms", {}, {"hill": sheet(45)}, seed_solids=seed, context=[{"mesh": "hill"}])
    with pytest.raises(UserError, match=r"'Core' is up to 2\.0 m under the ground 'hill'"):
        Problem(brief)


@pytest.mark.parametrize("language", ["blocks", "houses", "forms", "surfaces"])
def test_boundaries_that_only_adjoin_are_refused_as_that(language):
    parcels = [
        {"name": "West", "outline": [[-18, -14], [0, -14], [0, 14], [-18, 14]]},
        {"name": "East", "outline": [[0, -14], [18, -14], [18, 14], [0, 14]]},
    ]
    with pytest.raises(UserError, match=r"'West' and 'East' do not overlap.*inside every one"):
        finished(brief_on(language, boundaries=parcels))


def test_a_plot_in_millimetres_is_questioned():
    brief = brief_on(boundaries=[{"outline": (1000 * np.array(RECTANGLE)).tolist()}])
    assert "30,000 m across: is it in millimetres?" in brief.warnings()[0]
