from itertools import pairwise

import making
import numpy as np
import pytest
from dwelling import OUTLINES, brief, figures, random_designs, turned
from plain_rays import hits_a_box
from shapely import LineString, Polygon

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.measures import neighbours
from shape_evolution.core.measures.mesh_measures import measure_mesh
from shape_evolution.core.search.problem import Problem

SUNS = [{"towards": [0, -1, 1], "hours": 3}, {"towards": [1, -1, 1], "hours": 1}]
PANE = np.array([(-1, 10, 1), (1, 10, 1), (1, 10, 2), (-1, 10, 2)], float)
LAWN = {"outline": [[-4, 0], [4, 0], [4, 8], [-4, 8]], "min_hours": 3}


@pytest.mark.parametrize("corners", [[0, 1, 2, 3], [3, 2, 1, 0]])
def test_a_window_in_a_wall_loses_the_hours_of_the_sun_that_is_hidden(corners):
    lists = {
        "suns": SUNS,
        "windows": [{"mesh": "pane"}],
        "context": [{"box": [[-5, 10, 0], [5, 15, 6]]}],
    }
    site = making.brief({"pane": Mesh.from_faces(PANE, [corners])}, site=lists).site
    heights = (11, 12)  # the noon ray passes y = 0 at 11.5 m
    kept = [measure_mesh(Mesh.box((-3, -1, 0), (3, 0, h)), site)["neighbour_sun"] for h in heights]
    assert kept == [100, 25]


def test_a_wall_takes_the_sun_from_a_known_share_of_a_garden():
    site = making.brief(site={"suns": SUNS[:1], "gardens": [LAWN]}).site
    sunny = measure_mesh(Mesh.box((-9, -1, 0), (9, 0, 3)), site)["garden_sun"]
    assert sunny == pytest.approx(100 * 5 / 8, abs=4)


def test_too_many_faces_to_protect_name_their_object():
    many = Mesh.from_faces(PANE, [range(4)] * 1001)
    with pytest.raises(UserError, match=r"'Street'.* 1,001 faces"):
        making.brief({"Street": many}, site={"windows": [{"mesh": "Street"}]})


@pytest.mark.parametrize("language", ["surfaces", "forms", "houses"])
def test_each_language_measures_what_its_mesh_does(language):
    lawn = {"outline": [[-6, -3], [6, -3], [6, 12], [-6, 12]], "min_hours": 4}
    site = {"suns": SUNS, "gardens": [lawn], "windows": [{"box": [[-1, 7, 0], [1, 7.1, 1]]}]}
    made = read_brief({"language": language, "site": site}, None)
    assert (made.goals["neighbour_sun"].min, made.goals["garden_sun"].min) == (80, 50)
    problem, genomes = random_designs(made, 12)
    for genome in genomes:
        of_mesh = measure_mesh(problem.language.build(genome).body, made.site)
        for key in ("neighbour_sun", "garden_sun"):
            assert figures(problem, genome)[key] == pytest.approx(of_mesh[key], abs=1.01)
    assert min(figures(problem, genome)["garden_sun"] for genome in genomes) < 100


def test_a_rooms_sun_hours_agree_with_brute_force_on_a_turned_l():
    angle, tower = 25, [[-9, -14, 0], [2, -10, 9]]
    site = {
        "sun_path": {"latitude": 50, "step_minutes": 60},
        "context": [{"box": tower}],
        "entrances": [{"at": [*turned([[0, 9]], angle)[0], 0]}],
    }
    made = brief("plans", site=site, outline=turned(OUTLINES["L"], angle), min_sun_hours=3)
    problem, genomes = random_designs(made, 6)
    outline, compared = Polygon(OUTLINES["L"]), set()
    wings = np.array([[0, 0, 0], [0, 0, 0]]), np.array([[13, 6, 2.9], [7, 10, 2.9]])
    for genome in genomes:
        details = problem.language.details(genome)
        for room in details["rooms"]:
            shape = Polygon(np.round(turned(room["outline"], -angle), 6))
            walls = outside_walls(shape, outline)
            if ["outside", room["name"]] in details["doors"]:
                continue  # the front door parts its wall
            hours = 0
            for sun in made.site.suns:
                way = np.append(turned([sun.direction[:2]], -angle)[0], sun.direction[2])
                hours += sun.hours * any(
                    not hits_a_box(np.append(at, 1.45), way, *wings)
                    and not hits_a_box(
                        np.append(turned([at], angle)[0], 1.45),
                        sun.direction,
                        *np.array(tower)[:, None],
                    )
                    for at in walls
                )
            assert room["sun_hours"] == pytest.approx(hours)
            compared.add(hours)
        habitable = [r for r in details["rooms"] if r["kind"] in ("living", "bedroom")]
        assert figures(problem, genome)["sunlit"] == sum(r["sun_hours"] >= 3 for r in habitable)
    assert len(compared) > 4


def outside_walls(room, outline):
    """The centres of those that can take a window."""
    corners = list(outline.exterior.coords)
    sides = (LineString(pair) for pair in pairwise(corners))
    parts = (room.intersection(side) for side in sides)
    return [np.array(part.centroid.coords[0]) for part in parts if part.length > 1.2 - 1e-6]


def test_a_window_that_is_sunk_into_its_wall_gets_a_warning():
    site = {
        "suns": SUNS,
        "windows": [{"mesh": "Pane"}],
        "context": [{"box": [[-5, 9.9, 0], [5, 15, 6]]}],
    }
    (warning,) = Problem(
        making.brief({"Pane": Mesh.from_faces(PANE, [range(4)])}, site=site)
    ).site_warnings
    assert "window 'Pane' has next to no sun" in warning


def test_the_site_is_traced_once_and_each_sunless_object_is_named(monkeypatch):
    traced, trace = [], neighbours.are_shaded
    monkeypatch.setattr(neighbours, "are_shaded", lambda *given: traced.append(1) or trace(*given))
    site = {
        "suns": SUNS,
        "windows": [{"name": f"At {x}", "box": [[x, 10, 1], [x + 1, 11, 2]]} for x in (0, 30)],
        "gardens": [LAWN, {"name": "Buried", "outline": [[29, 10], [32, 10], [32, 12], [29, 12]]}],
        "context": [{"box": [[25, 5, -1], [35, 15, 6]]}],
    }
    window, garden = Problem(making.brief(site=site)).site_warnings
    assert "'At 30'" in window and "'Buried'" in garden and len(traced) == len(SUNS)
