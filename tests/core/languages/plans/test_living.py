from itertools import product

import making
import numpy as np
import pytest
from dwelling import (
    OUTLINES,
    assert_liveable,
    brief,
    figures,
    is_manifold,
    random_designs,
    shared_length,
    turned,
)
from shapely import Point, Polygon

from shape_evolution.core.search import steering
from shape_evolution.core.search.problem import Problem

SEARCH = {"population": 100, "generations": 50, "mutation_rate": 0.08}
SQUARE = [[0, 0], [9, 0], [9, 7.5], [0, 7.5]]


def champion(search=SEARCH, **design):
    done = making.finished(brief("plans", search, **design), threads=2)
    assert not done.run.champions.shortfalls[0]
    details = done.problem.language.details(done.run.champions.genomes[0])
    return done, details, {room["name"]: Polygon(room["outline"]) for room in details["rooms"]}


@pytest.mark.parametrize(
    ("method", "name"), [*product(("slicing", "grid"), ("rectangle", "L", "U"))]
)
def test_champions_keep_every_rule(method, name):
    done, details, shapes = champion(method=method, outline=OUTLINES[name])
    assert_liveable(details, [OUTLINES[name]])
    listed = {room["name"]: room["area"] for room in done.brief.design["rooms"]}
    scale = sum(shapes[name].area for name in listed) / sum(listed.values())
    assert (
        np.mean([abs(shapes[name].area / scale / area - 1) for name, area in listed.items()]) < 0.1
    )


def test_any_plan_that_the_goals_pass_passes_the_independent_check():
    problem, genomes = random_designs(
        brief("plans", outline=OUTLINES["rectangle"], inhabitants=3), 3000
    )
    working = genomes[problem.evaluate(genomes).shortfalls == 0]
    assert 20 < len(working) < 2000
    for genome in working[:80]:
        assert_liveable(problem.language.details(genome), [OUTLINES["rectangle"]])


def test_a_bedroom_behind_the_kitchen_is_a_fault():
    def unreached(*kinds, off=""):
        rooms = [{"name": kind, "kind": kind, "area": 16} for kind in kinds]
        rooms[-1]["off"] = off
        problem = Problem(brief("plans", outline=[[0, 0], [12, 0], [12, 4], [0, 4]], rooms=rooms))
        in_a_row = problem.language.read("0 | 0 0 0 | 000 | 000 | 0 1 2 3")
        return figures(problem, in_a_row)["unreached"]

    assert unreached("kitchen", "living", "bedroom") == 0
    assert unreached("living", "kitchen", "utility") == 0
    assert unreached("living", "kitchen", "bedroom") == 1
    assert unreached("living", "bedroom", "bathroom") == 1
    assert unreached("living", "kitchen", "bedroom", off="kitchen") == 0


def test_two_storeys_work_and_build_as_closed_parts():
    done, details, _ = champion({**SEARCH, "generations": 120}, outline=SQUARE, storeys=2)
    assert_liveable(details, [SQUARE] * 2)
    parts = done.problem.language.build(done.run.champions.genomes[0]).parts
    assert all(is_manifold(parts[name]) for name in ("Walls 0", "Walls 1", "Floor 1", "Stair"))
    assert parts["Stair"].bounds()[:, 2] == pytest.approx([0, 2.9 * 15 / 16])


def test_wishes_an_en_suite_a_neighbour_and_an_entrance_are_heeded():
    outline = turned(OUTLINES["rectangle"], 20)
    rooms = [
        {"name": "Lounge", "kind": "living", "area": 32, "faces": "west"},
        {"name": "Kitchen", "kind": "kitchen", "area": 13},
        {"name": "Ours", "kind": "bedroom", "area": 18, "faces": "east"},
        {"name": "Shower", "kind": "bathroom", "area": 6, "off": "ours"},
        {"name": "Baby", "kind": "bedroom", "area": 12, "next_to": "Ours"},
        {"name": "Bath", "kind": "bathroom", "area": 7},
    ]
    neighbour = turned([[0, 8.6], [12, 8.6], [12, 15], [0, 15]], 20)
    door = turned([[6, -1]], 20)[0]
    site = {"context": [{"outline": neighbour, "height": 6}], "entrances": [{"at": [*door, 0]}]}
    goals = {"wishes_missed": {"aim": "min"}}
    done, details, shapes = champion(
        {**SEARCH, "generations": 150}, site=site, goals=goals, outline=outline, rooms=rooms
    )
    assert_liveable(details, [outline], ["Shower"])
    assert [pair for pair in details["doors"] if "Shower" in pair] == [["Ours", "Shower"]]
    assert shared_length(shapes["Baby"], shapes["Ours"]) >= 1
    square = {name: Polygon(turned(shape.exterior.coords, -20)) for name, shape in shapes.items()}
    assert (square["Lounge"].bounds[0], square["Ours"].bounds[2]) == pytest.approx(
        (0, 12), abs=1e-6
    )
    assert square[dict(details["doors"])["outside"]].distance(Point(6, 0)) < 1.5
    sheet = done.problem.drawn.draw(done.run.champions.genomes[0])
    windows = [np.mean(shape.points, axis=0) for shape in sheet.shapes if shape.layer == "windows"]
    assert windows and all(y < 8.4 for _, y in windows)


def test_the_user_picks_only_among_plans_that_work():
    done = champion(outline=OUTLINES["L"])[0]
    picks = [done.problem.language.write(done.run.champions.genomes[0])]
    for _ in range(3):
        steering.breed(done, picks, 0.4, 12)
        brood = done.run.featured
        assert len(set(brood.shapes)) == 12 and not brood.shortfalls.any()
        picks = [done.problem.language.write(genome) for genome in brood.genomes[-2:]]


def test_even_the_wildest_brood_holds_only_plans_that_work():
    done = champion({**SEARCH, "generations": 120}, outline=SQUARE, storeys=2)[0]
    steering.breed(done, [done.problem.language.write(done.run.champions.genomes[0])], 1.0, 12)
    assert done.run.featured.size > 6 and not done.run.featured.shortfalls.any()


def test_storeys_that_scale_their_rooms_unevenly_get_a_warning():
    assert not brief("plans", outline=SQUARE, storeys=2).warnings()
    warnings = brief("plans", outline=SQUARE, storeys=3, inhabitants=2).warnings()
    assert any("floor 2" in warning and "come out large" in warning for warning in warnings)


def test_the_rules_are_goals_unless_switched_off():
    own = {"corners": {"aim": "min"}}
    assert brief("plans", goals=own).goals["unreached"].required
    assert list(brief("plans", goals=own, liveable=False).goals) == ["corners"]
