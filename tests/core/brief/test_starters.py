"""What a user gets who has asked for nothing, and what they are told when they ask for much."""

import pytest
from hillsides import LANGUAGES, STARTERS
from making import finished

from shape_evolution.core.brief.files import parse
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.starters import ON_A_PLOT, sized_for, starter
from shape_evolution.core.search.problem import Problem

PLOT = [[-35, -20], [35, -20], [35, 20], [-35, 20]]
SUN = {"suns": [{"towards": [0, -0.8, 0.6]}]}


def flats_asked(wanted, height=0, outline=PLOT, design=(), generations=120):
    data = parse(STARTERS / "blocks_on_a_plot.toml")
    data["goals"]["flats"]["target"] = wanted
    data["design"] |= dict(design)
    data["search"] = {"population": 100, "generations": generations}
    data["site"] = {"boundaries": [{"name": "Plot", "outline": outline, "height": height}]}
    search = finished(read_brief(data, None))
    return search.problem.describe(search.run.champions, 0)["metrics"]["flats"], search.warnings()


@pytest.mark.parametrize(
    ("height", "flats"), [(0, 2800 / 49), (30, 2800 / 49), (9, 2800 / 49 * 0.6)]
)
def test_the_flats_goal_is_sized_from_the_plot(height, flats):
    data = {"language": "houses", "site": {"boundaries": [{"outline": PLOT, "height": height}]}}
    goals = sized_for(starter("blocks", ON_A_PLOT), read_brief(data, None).site).goals
    assert goals["flats"].target == pytest.approx(flats, abs=1.5)
    assert ("height" in goals) == (height != 9)


def test_asking_for_more_flats_is_enough():
    assert [flats_asked(wanted)[0] for wanted in (30, 110)] == [30, 110]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"height": 6}, "raise the height of 'Plot'"),
        ({"design": {"fit_flats": False}}, "tick Grow with the Flats goal"),
        ({"outline": [[-8, -8], [8, -8], [8, 8], [-8, 8]]}, "enlarge the plot"),
    ],
)
def test_a_run_that_falls_short_says_what_would_help(asked, words):
    flats, warnings = flats_asked(200, generations=2, **asked)
    assert any(f"has {flats} of the 200 flats" in text and words in text for text in warnings)


@pytest.mark.parametrize("language", LANGUAGES)
def test_default_goals_raise_no_warnings(language):
    # Enough designs for any goal on which they all score the same to be called so.
    search = {"population": 150 if language == "plans" else 40, "generations": 25}
    assert finished(read_brief({"language": language, "search": search}, None)).warnings() == []


def test_a_goal_of_the_users_own_is_still_watched():
    data = {"language": "houses", "goals": {"height": {"max": 99}}, "search": {"generations": 1}}
    assert (
        "Every design scores the same on Height" in finished(read_brief(data, None)).warnings()[0]
    )


def test_forms_of_faces_get_default_goals_only_where_they_would_have_none():
    faces = {"language": "forms", "design": {"evolves": "faces"}}
    assert "floor_area" in read_brief(faces, None).goals
    assert list(read_brief({**faces, "site": SUN}, None).goals) == ["sun_exposure"]
    buildings = read_brief({"language": "forms", "site": SUN}, None)
    assert {"floor_area", "sun_exposure"} <= buildings.goals.keys()


@pytest.mark.parametrize(
    ("tables", "runs_away"),
    [
        ({"site": SUN, "goals": {}}, True),
        ({"site": SUN}, False),
        ({"goals": {"volume": {"aim": "max"}}}, True),
        ({"site": SUN, "goals": {"height": {"max": 30}}}, True),
        ({"site": SUN, "goals": {"floor_area": {"max": 3000}}}, False),
        ({"site": {**SUN, "boundaries": [{"outline": PLOT, "height": 30}]}, "goals": {}}, False),
        ({"site": {**SUN, "boundaries": [{"outline": PLOT}]}, "goals": {}}, True),
        ({"site": {"attractors": [{"at": [9, 0, 9]}]}}, False),
    ],
)
def test_a_form_that_nothing_holds_back_gets_a_warning(tables, runs_away):
    warnings = Problem(read_brief({"language": "forms", **tables}, None)).site_warnings
    assert any("Nothing limits" in text and "boundary" in text for text in warnings) == runs_away
