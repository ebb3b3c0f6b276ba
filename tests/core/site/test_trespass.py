"""What a champion crosses or enters, and canopies that open for it."""

import numpy as np
import pytest
import shapely
from dwelling import OUTLINES, brief
from hillsides import Hillside
from making import finished

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search
from shape_evolution.core.site.trespass import Bulk, trespasses

CUBE = Mesh.box((0, 0, 0), (10, 10, 10))
INSIDE_OUT = Mesh.from_faces(CUBE.vertices, [face[::-1] for face in CUBE.faces()])
ROOF = Mesh.from_faces(np.array([(0, 0, 4), (10, 0, 4), (10, 10, 5), (0, 10, 5)]), [range(4)])
FLAT = Hillside((0.0, 0.0, 0.0), 0, (0, 0), 0)


def site_with(key, box):
    data = {"language": "houses", "site": {key: [{"name": "It", "box": box}]}}
    return read_brief(data, None, is_stored=True).site


@pytest.mark.parametrize(
    ("skin", "key", "box", "words"),
    [
        (CUBE, "boundaries", [[0, 0, 0], [10, 10, 10]], None),
        (INSIDE_OUT, "boundaries", [[0, 0, 0], [10, 10, 10]], None),  # as a folded form can be
        (CUBE, "boundaries", [[0, 0, 0], [10, 10, 9.8]], "outside the boundary 'It'"),
        (CUBE, "boundaries", [[20, 0, 0], [30, 10, 10]], "outside the boundary 'It'"),
        (CUBE, "context", [[10, 2, 0], [15, 6, 4]], None),  # against its wall
        (CUBE, "context", [[9.8, 2, 0], [15, 6, 4]], "enters the context 'It'"),
        (CUBE, "obstacles", [[4, 4, 4], [5, 5, 5]], "enters the obstacle 'It'"),  # swallowed
        (CUBE, "obstacles", [[-1, -1, -1], [11, 11, 11]], "enters the obstacle 'It'"),
        (ROOF, "obstacles", [[6, 3, 0], [6.1, 3.1, 20]], "enters the obstacle 'It'"),  # a mast
        (ROOF, "obstacles", [[4, 4, 0], [6, 6, 3]], None),  # under it
    ],
)
def test_crossing_and_entering_are_named_and_touching_is_not(skin, key, box, words):
    found = trespasses(Bulk(skin), site_with(key, box))
    assert [words in text for text in found] == [True] * bool(words)


def test_a_column_counts_too():
    bulk = Bulk(ROOF, columns=np.array([[(5.0, 5, 0), (5, 5, 4.5)]]))
    assert "'It'" in trespasses(bulk, site_with("context", [[4, 4, 0], [6, 6, 3]]))[0]


@pytest.mark.parametrize(
    ("key", "box", "words"),
    [
        ("boundaries", [[0, 0, 0], [13, 10, 3]], None),
        ("boundaries", [[0, 0, 0], [12, 10, 3]], "outside the boundary 'It'"),
        ("obstacles", [[7, 6, 0], [13, 10, 9]], None),  # in the crook of the L
        ("obstacles", [[3, 3, 0], [4, 4, 9]], "enters the obstacle 'It'"),
        ("context", [[3, 3, 0], [4, 4, 9]], "enters the context 'It'"),
    ],
)
def test_an_outline_that_strays_gets_a_warning(key, box, words):
    site = {key: [{"name": "It", "box": box}]}
    search = Search.start(Problem(brief("plans", site=site, outline=OUTLINES["L"])))
    found = [text for text in search.warnings() if "'It'" in text]
    assert [words in text for text in found] == [True] * bool(words)


@pytest.mark.parametrize(("level", "words"), [(43, "2.0 m under"), (54, "floats 9.0 m above")])
def test_a_plan_that_is_drawn_off_the_ground_gets_a_warning(level, words):
    value = brief_to_value(Hillside((0.0, 0.0, 45.0), 0, (0, 0), 0).brief("plans", population=8))
    value["data"]["design"]["level"] = level
    warnings = Search.start(Problem(brief_from_value(value))).warnings()
    assert any(f"{words} the ground 'Hill'" in text for text in warnings)


def plan_of(search):
    body = search.problem.on_site.build(search.run.champions.genomes[0]).body
    cells = [shapely.Polygon(body.vertices[face, :2]).buffer(0) for face in body.faces()]
    return shapely.union_all(cells), body


def test_a_canopy_opens_for_a_mast_at_its_very_start():
    mast = [{"box": [[-0.2, -0.2, 0], [0.2, 0.2, 30]]}]
    plan = plan_of(
        finished(FLAT.brief("surfaces", {"obstacles": mast}, population=20, generations=2))
    )[0]
    assert plan.convex_hull.contains(shapely.Point(0, 0)) and not plan.contains(shapely.Point(0, 0))


@pytest.mark.parametrize("side", [4, 0.2])
def test_a_canopy_opens_for_a_tower_or_a_mast_but_a_stored_one_stays_as_it_was(side):
    mast = [{"name": "Mast", "box": [[2.1, 2.3, 0], [2.1 + side, 2.3 + side, 30]]}]
    footprint = shapely.box(2.1, 2.3, 2.1 + side, 2.3 + side)
    canopy = FLAT.brief("surfaces", site={"obstacles": mast}, population=20, generations=4)
    search = finished(canopy)
    plan, body = plan_of(search)
    metrics = search.problem.describe(search.run.champions, 0)["metrics"]
    assert plan.area > 150 and plan.intersection(footprint).area < 1e-6
    assert metrics["faces"] == body.face_count
    assert metrics["sheltered_area"] == pytest.approx(plan.area, rel=0.01)
    assert not any("Mast" in text for text in search.warnings())

    value = brief_to_value(canopy)
    del value["data"]["design"]["openings"], value["data"]["design"]["shapes"]
    # Cells that are large enough to span the tower.
    value["data"]["goals"] = {"faces": {"max": 20, "required": True}, "size": {"min": 15}}
    older = finished(brief_from_value(value))
    assert plan_of(older)[0].intersection(footprint).area > 0.5 * footprint.area
    assert any("crosses or enters the obstacle 'Mast'" in text for text in older.warnings())
