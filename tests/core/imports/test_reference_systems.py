import numpy as np
import pytest
import shapely
from surveying import BROOKLYN, HOUSES, PRAGUE, RENNES, corners_of, layer, surveyed

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.layers import Layer
from shape_evolution.core.imports.projecting import Projection
from shape_evolution.core.imports.systems import questions

PLOT = np.array([[(0, 0), (58, 0), (58, 40), (0, 40)]], float)
SEOUL, MADRID = (37.55, 126.98), (40.42, -3.70)


def taken(houses, **wishes):
    """Return a layer's projection, once it is seen to ask nothing and to be of the right size."""
    assert questions([houses], Wishes(**wishes)) == []
    projection = Projection.of([houses], Wishes(**wishes))
    corners = corners_of(projection, houses)
    assert corners - corners[12, 0] == pytest.approx(HOUSES, abs=0.02)
    return projection


def asked(houses):
    (question,) = questions([houses], Wishes())
    for answer in question.answers:
        Projection.of([houses], Wishes(systems={houses.file: answer.value}))
    return question.text, dict(question.answers)


def test_web_mercator_that_passes_for_degrees_is_taken_where_nothing_else_fits():
    (note,) = taken(layer(surveyed(BROOKLYN, 3857), "a.geojson", "OGC:CRS84")).notes
    assert "no place on Earth" in note and "EPSG:3857" in note


def test_numbers_that_fit_several_systems_are_asked_about_by_where_they_would_lie():
    houses = layer(surveyed(RENNES, 2154))
    text, answers = asked(houses)
    assert "houses.shp names no reference system" in text and "m" in answers
    assert "48.09° N, 1.67° W, in or near France" in answers["EPSG:2154"]
    with pytest.raises(UserError, match=r"houses\.shp names no.*'EPSG:2154' \(.*48\.09° N"):
        Projection.of([houses], Wishes())
    taken(houses, systems={"": "2154"})
    assert next(iter(asked(layer(surveyed(PRAGUE, 3857)))[1])) == "EPSG:3857"


def test_a_stated_system_is_doubted_where_it_is_not_used_or_makes_buildings_absurd():
    text, answers = asked(layer(surveyed(PRAGUE, 5514), crs="EPSG:2154"))
    assert "where that system is not used" in text and "EPSG:5514" in answers
    assert "m wide" in taken(layer(surveyed(RENNES, 4326), crs="EPSG:2154")).notes[0]
    assert taken(layer(HOUSES, "a.geojson", "OGC:CRS84")).place.crs == ""
    assert taken(layer(HOUSES + 500, crs="EPSG:32632")).place.crs == ""
    assert "is not known" in asked(layer(surveyed(RENNES, 2154), crs="PROJCS[oops"))[0]


@pytest.mark.parametrize(
    ("code", "at"), [(2154, RENNES), (25830, MADRID), (2263, BROOKLYN), (3857, PRAGUE)]
)
def test_a_latitude_and_longitude_find_the_system(code, at):
    projection = taken(layer(surveyed(at, code)), at=at)
    assert f"(EPSG:{code})" in projection.notes[0]


def test_a_latitude_and_longitude_overrule_a_wrong_zone():
    houses = layer(surveyed(MADRID, 25830), crs="EPSG:25831")
    assert taken(houses, at=MADRID).place.crs == "EPSG:25830"


def test_a_code_in_a_files_name_counts_if_its_numbers_fit():
    named = layer(surveyed(SEOUL, 5186), "survey_EPSG5186.dxf")
    assert taken(named).latitude == pytest.approx(SEOUL[0], abs=0.001)
    assert taken(layer(HOUSES, "plan_epsg-2154.dxf", unit=1)).place.crs == ""


def test_swapped_axes_are_mended_where_they_are_plain_and_asked_about_where_not():
    assert "latitude first" in taken(layer(surveyed(SEOUL, 4326)[..., ::-1], crs="4326")).notes[0]
    stuttgart = surveyed((48.78, 9.18), 31467)[..., ::-1]
    assert "northing first" in taken(layer(stuttgart, crs="EPSG:31467")).notes[0]

    # The other way round, Prague is in Yemen, and only its corners tell.
    houses = layer(surveyed(PRAGUE, 4326)[..., ::-1], crs="EPSG:4326")
    (value, meaning), _ = asked(houses)[1].items()
    assert "50.10° N, 14.40° E" in meaning
    taken(houses, systems={"": value})
    taken(houses, at=PRAGUE)
    taken(layer(surveyed(PRAGUE[::-1], 4326), crs="EPSG:4326"))

    line = shapely.linestrings([surveyed(PRAGUE, 4326)[:, 0, ::-1]])
    streets = Layer("streets.shp", "", "lines", line, crs="EPSG:4326")
    (question,) = questions([streets, houses], Wishes())
    assert question.files == ("houses.shp", "streets.shp")


def test_a_place_that_is_typed_the_wrong_way_round_does_not_mirror_a_sound_file():
    with pytest.raises(UserError, match="give the latitude first"):
        Projection.of([layer(surveyed(PRAGUE, 4326), crs="EPSG:4326")], Wishes(at=PRAGUE[::-1]))


def test_an_old_grids_list_of_keys_gives_its_zone():
    keys = "Projection UTM\r\nZone 56\r\nDatum GDA94\r\nUnits METERS\r\nYshift 10000000.0\r\n"
    houses = layer(surveyed((-33.87, 151.21), 32756), crs=keys)
    assert taken(houses).latitude == pytest.approx(-33.87, abs=0.001)


@pytest.mark.parametrize(
    ("start", "unit", "header"),
    [
        ((0, 0), 1, 1),
        ((0, 0), 0.001, 0.001),
        ((0, 0), 0.01, 0.01),
        ((0, 0), 0.3048, 0.3048),
        ((650_000, 240_000), 1, 0.001),
        ((533_000, 4_065_000), 1, 0.0254),
        ((533_000, 4_065_000), 1, 0),
        ((533_000, 4_065_000), 0.001, 0.001),
    ],
)
def test_a_drawings_units_are_taken_where_its_sizes_and_coordinates_agree(start, unit, header):
    assert (
        "plan.dxf was read in"
        in (taken(layer((HOUSES + start) / unit, "plan.dxf", unit=header)).notes[0])
    )


def test_a_drawings_units_are_asked_for_with_what_each_would_mean():
    text, answers = asked(layer(PLOT, "plot.dxf", unit=0.001))
    assert "says that it is in millimetres" in text and next(iter(answers)) == "m"
    assert answers["m"] == "Metres: the plot would be 58 m wide"
    assert answers["mm"] == "Millimetres: the plot would be 58 mm wide"
    assert answers["ft"] == "Feet: the plot would be 18 m wide"
    assert next(iter(asked(layer(PLOT * 1000, "plot.dxf", unit=1))[1])) == "mm"
    assert "cm" in asked(layer(HOUSES * 100, "plan.dxf", unit=1))[1]
    # A state's grid in feet looks like a country's in metres.
    assert {"m", "ft"} <= set(asked(layer(surveyed(BROOKLYN, 2263), "a.dxf", unit=0.0254))[1])


def test_a_header_that_makes_huts_of_houses_is_doubted_and_any_scale_may_be_given():
    plan = layer(HOUSES * 400, "plan.dxf", unit=0.001)
    assert "buildings of about 5.5 m" in asked(plan)[1]["mm"]
    taken(plan, systems={"": "2.5mm"})


def test_files_that_share_their_numbers_share_a_question_and_its_answer():
    points = np.array([(-10, -10, 5), (70, -10, 6), (70, 50, 7.0)])
    levels = Layer("levels.xyz", "", "points", np.empty(0, object), points=points)
    layers = [levels, layer(PLOT, "plot.dxf")]
    assert [each.files for each in questions(layers, Wishes())] == [("plot.dxf", "levels.xyz")]
    assert Projection.of(layers, Wishes(systems={"plot.dxf": "Feet"})).z_scale(levels) == 0.3048


def test_a_drawing_may_hold_a_maps_coordinates_in_millimetres():
    plan = layer(surveyed(MADRID, 25830) * 1000, "plan.dxf")
    for wishes in ({"systems": {"": "EPSG:25830"}}, {"systems": {"": "mm"}, "at": MADRID}):
        projection = taken(plan, **wishes)
        assert (projection.place.crs, projection.z_scale(plan)) == ("EPSG:25830", 0.001)


def test_an_answer_for_all_files_is_for_those_that_need_one():
    houses = layer(surveyed(MADRID, 4326), "a.geojson", "OGC:CRS84")
    plan = layer(surveyed(MADRID, 25830), "plan.dxf")
    projection = Projection.of([houses, plan], Wishes(systems={"": "epsg 25830"}))
    assert corners_of(projection, plan) == pytest.approx(corners_of(projection, houses), abs=0.01)
    wrong = layer(surveyed(MADRID, 25830), crs="EPSG:25831")
    assert taken(wrong, systems={"": "25830"}).longitude == pytest.approx(-3.70, abs=0.01)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"systems": {"": "furlongs"}}, "'furlongs' is neither a map's reference system nor a"),
        ({"systems": {"": "EPSG:999999"}}, "neither"),
        ({"systems": {"": "EPSG:5703"}}, "neither"),
        ({"systems": {"": "EPSG:4326"}}, r"houses\.shp cannot be in WGS 84 .*no place on Earth"),
        ({"systems": {"": "EPSG:27700"}}, "cannot be in .*where that system is not used"),
        ({"at": (126.98, 37.55)}, "give a latitude from -90 to 90"),
    ],
)
def test_a_wrong_answer_is_refused_with_its_cause(wishes, message):
    with pytest.raises(UserError, match=message):
        questions([layer(surveyed(RENNES, 2154))], Wishes(**wishes))
