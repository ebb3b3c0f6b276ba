import making
import numpy as np
import pytest
from dwelling import (
    OUTLINES,
    assert_liveable,
    assert_tiles,
    brief,
    is_manifold,
    random_designs,
    turned,
)
from shapely import Polygon, union_all

from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.problem import Problem

RING = [[0, 0], [12, 0], [12, 12], [0, 12]]
COURT = [[4, 4.5], [8, 4.5], [8, 8], [4, 8]]
BAR = [[0, 0], [12, 0], [12, 4.5], [0, 4.5]]


@pytest.mark.parametrize("name", OUTLINES)
def test_most_seeds_work_before_any_search(name):
    outline = turned(OUTLINES[name], 17)
    problem, genomes = random_designs(brief("plans", method="hall", outline=outline), 30)
    working = genomes[problem.evaluate(genomes).shortfalls == 0]
    assert len(working) > 15
    for details in map(problem.language.details, working):
        assert_tiles(details["rooms"], outline)
        assert_liveable(details, [outline])


def test_breeding_improves_on_the_seeds_of_a_narrow_house_of_three_storeys():
    outline, search = (
        [[0, 0], [11, 0], [11, 4.5], [0, 4.5]],
        {"population": 40, "mutation_rate": 0.1},
    )
    first, last = (
        making.finished(
            brief("plans", {**search, "generations": n}, method="hall", outline=outline, storeys=3)
        )
        for n in (0, 30)
    )
    assert last.run.champions.scores[0] > first.run.champions.scores[0]
    details = last.problem.language.details(last.run.champions.genomes[0])
    assert_liveable(details, [outline] * 3, ["En-suite"])


def test_plans_are_constructed_again_for_an_outline_that_has_changed():
    genomes = random_designs(brief("plans", method="hall", outline=OUTLINES["rectangle"]), 20)[1]
    problem = Problem(brief("plans", method="hall", outline=OUTLINES["U"]))
    repaired = problem.language.repair(genomes, streams(1, 0, Purpose.REPAIR, 20))
    assert (problem.evaluate(repaired).shortfalls == 0).sum() >= 8


@pytest.mark.parametrize("method", ["slicing", "grid", "hall"])
@pytest.mark.parametrize("upper", [[], [BAR], [RING]])
def test_no_room_stair_or_front_door_is_in_the_court(method, upper):
    design = {"outline": RING, "court": COURT, "upper_outlines": upper, "inhabitants": 6}
    problem, genomes = random_designs(brief("plans", method=method, **design), 8)
    for details in map(problem.language.details, genomes):
        for floor, outline in enumerate([RING, *upper]):
            rooms = [room for room in details["rooms"] if room["floor"] == floor]
            assert_tiles(rooms, outline, [COURT] * (outline == RING))
        entered = [name for outside, name in details["doors"] if outside == "outside"]
        for room in (room for room in details["rooms"] if room["name"] in entered):
            assert Polygon(room["outline"]).intersection(Polygon(RING).exterior).length > 1


def test_a_kept_plan_is_open_to_the_sky_and_has_windows_on_its_court():
    design = {"outline": RING, "court": COURT, "upper_outlines": [BAR], "inhabitants": 6}
    problem, genomes = random_designs(brief("plans", method="hall", **design), 20)
    parts = problem.language.build(genomes[problem.evaluate(genomes).shortfalls.argmin()]).parts
    assert all(is_manifold(parts[name]) for name in ("Walls 0", "Floor 0", "Floor 1"))
    faces = [Polygon(part.vertices[face, :2]) for part in parts.values() for face in part.faces()]
    covered = union_all([face for face in faces if face.area > 1e-9], grid_size=1e-6)
    assert not covered.intersects(Polygon(COURT).buffer(-0.55))
    panes = parts["Doors and Windows 0"].vertices[:, :2]
    assert (np.abs(panes - (6, 6.25)) < (2.1, 1.85)).all(axis=1).any()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"court": turned(COURT, 0, (4, 0))}, "The outline does not surround the court"),
        ({"court": turned(COURT, 0, (0, -1)), "upper_outlines": [BAR]}, "floor 1 .* keep clear"),
        ({"court": turned(COURT, 10)}, "The court has a slanted side"),
        ({"court": []}, "The court encloses no area"),
        ({"court": 3}, "design.court must be its corners"),
    ],
)
def test_a_court_that_is_out_of_place_is_refused(given, words):
    with pytest.raises(UserError, match=words):
        brief("plans", outline=RING, **given)
