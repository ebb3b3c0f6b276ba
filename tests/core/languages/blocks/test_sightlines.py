"""Sun hours, views, landmarks and the neighbours' sun, against every ray cast at every box."""

import making
import numpy as np
import pytest
from plain_blocks import SIDES, shifted
from plain_rays import hits_a_box
from plain_schemes import FREE, Scheme, bred, brief
from pytest import approx

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.measures.mesh_measures import measure_mesh
from shape_evolution.core.search.problem import Problem

MODULE = np.array(FREE["module"])
BOXES = np.array([[[-13, -41, 0], [9, -31, 17]], [[37, -7.3, 0], [44, 19, 8]]], float)
SPIRE = np.array([71.3, 9.1, 13.7])
SITE = {
    "sun_path": {"latitude": 48, "date": "2027-02-11", "step_minutes": 45},
    "context": [{"box": box} for box in BOXES.tolist()],
    "landmarks": [{"at": SPIRE.tolist()}],
}
WIDE_LIVING = """
cells = { L = "living", B = "room" }
flats = [{ plan = ["LL", "B."], upper = ["B"] }]
rules = [{ corridor = [1, -1] }]
"""


def centres(cells):
    return (np.array(list(cells)) + np.array([0, 0, 0.5])) * MODULE


def boxes_of(scheme):
    middles = centres(scheme.cells)
    return np.vstack([middles - MODULE / 2, BOXES[:, 0]]), np.vstack(
        [middles + MODULE / 2, BOXES[:, 1]]
    )


# In steps of 7 minutes, there are more suns than one word has bits.
@pytest.mark.parametrize(
    ("grammar", "minutes"), [({}, 45), ({"grammar_text": WIDE_LIVING}, 45), ({}, 7)]
)
def test_what_living_rooms_see_agrees_with_brute_force(grammar, minutes):
    site = SITE | {"sun_path": SITE["sun_path"] | {"step_minutes": minutes}}
    made = brief(site, **FREE | grammar, min_sun_hours=3)
    problem, genomes = bred(made, count=8)
    totals = np.zeros(3)
    for genome in genomes:
        scheme = Scheme(problem.language.write(genome), made.design)
        boxes, hours, views, viewers = boxes_of(scheme), [], [], 0
        for flat in scheme.flats:
            walls = [
                (centres([cell])[0] + MODULE * side / 2, np.array(side))
                for cell in scheme.living(flat)
                for side in SIDES[:4]
                if shifted(cell, side) not in scheme.cells
            ]

            def sees(way_from, walls=walls, boxes=boxes):
                rays = ((at, side, way_from(at)) for at, side in walls)
                return any(
                    side @ way > 0 and not hits_a_box(at, way, *boxes) for at, side, way in rays
                )

            hours.append(sum(s.hours * sees(lambda _, s=s: s.direction) for s in made.site.suns))
            views.append([sees(lambda _, side=side: np.array(side) + 0.0) for side in SIDES[:4]])
            viewers += sees(lambda at: SPIRE - at)
        values = problem.describe(problem.evaluate(genome[None]), 0)["metrics"]
        assert [flat["sun_hours"] for flat in problem.on_site.details(genome)["flats"]] == approx(
            hours
        )
        assert values["sunlit"] == sum(each >= 3 for each in hours)
        counts = [values[key] for key in ("view_px", "view_nx", "view_py", "view_ny")]
        assert counts == np.reshape(views, (-1, 4)).sum(axis=0).tolist()
        assert values["landmark_views"] == viewers
        mesh = problem.language.build(genome).body
        assert values["sun_exposure"] == approx(measure_mesh(mesh, made.site)["sun_exposure"])
        totals += len(hours), values["sunlit"], viewers
    assert 0 < min(totals[1:]) <= max(totals[1:]) < totals[0]


def test_context_blocks_a_view_only_within_the_view_distance():
    def views(**design):
        site = {"context": [{"box": [[30, -50, 0], [31, 50, 20]]}]}
        problem = bred(brief(site, length=1, **design), count=4)[0]
        return problem.describe(problem.evaluate(problem.language.read("4")[None]), 0)["metrics"]

    # The living room's east wall is at x = 6.
    assert [
        views(**given)["view_px"] for given in ({}, {"view_distance": 25}, {"view_distance": 23})
    ] == [0, 0, 1]


def test_the_neighbours_sun_agrees_with_brute_force_and_with_the_mesh():
    panes = np.array(
        [
            [[x - 0.5, 33, 1], [x + 0.5, 33, 1], [x + 0.5, 33, 2], [x - 0.5, 33, 2]]
            for x in (-9.3, 8.1)
        ]
    )
    meshes = {"panes": Mesh.from_quads(panes.reshape(-1, 3), np.arange(8))}
    lawn = {"outline": [[-20, 12], [20, 12], [20, 30], [-20, 30]], "min_hours": 6}
    made = brief(SITE | {"windows": [{"mesh": "panes"}], "gardens": [lawn]}, meshes=meshes, **FREE)
    problem, genomes = bred(made, count=12)
    spots = [(x, y, 0.02) for x in np.arange(-19, 20, 2) for y in np.arange(13, 30, 2)]
    seen = set()
    for genome in genomes[::2]:
        boxes = boxes_of(Scheme(problem.language.write(genome), made.design))

        def hours(at, lows, highs):
            return sum(
                s.hours * (not hits_a_box(at, s.direction, lows, highs)) for s in made.site.suns
            )

        middles = panes.mean(axis=1) - (0, 0.02, 0)
        kept = min(hours(at, *boxes) / hours(at, BOXES[:, 0], BOXES[:, 1]) for at in middles)
        sunny = np.mean([hours(np.array(at), *boxes) >= 6 for at in spots])
        values = problem.describe(problem.evaluate(genome[None]), 0)["metrics"]
        assert values["neighbour_sun"] == approx(100 * kept)
        assert values["garden_sun"] == approx(100 * sunny, abs=8)
        of_mesh = measure_mesh(problem.language.build(genome).body, made.site)
        assert all(values[key] == approx(of_mesh[key]) for key in ("neighbour_sun", "garden_sun"))
        seen.add(values["neighbour_sun"])
    assert len(seen) > 2


CHURCH = [[50, -5, 0], [70, 5, 20]]


@pytest.mark.parametrize(
    ("landmark", "is_buried"),
    [({"at": [60, 0, 5]}, True), ({"at": [60, 0, 20]}, False), ({"box": CHURCH}, False)],
)
def test_a_landmark_inside_the_context_gets_a_warning(landmark, is_buried):
    site = {"landmarks": [landmark], "context": [{"name": "Church", "box": CHURCH}]}
    warnings = Problem(making.brief(site=site)).site_warnings
    assert ["inside the context 'Church'" in warning for warning in warnings] == [True] * is_buried
