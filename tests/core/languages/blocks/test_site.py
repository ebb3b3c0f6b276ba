import making
import numpy as np
import plain_blocks as plain
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.search.problem import Problem

SHORT = {"generations": 40, "population": 60}


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_no_design_crosses_a_concave_plot_an_obstacle_or_a_neighbour(algorithm):
    site = {
        "boundaries": [
            {"outline": [[-19, -15], [25, -15], [25, 3], [7, 3], [7, 27], [-19, 27]]},
            {"box": [[-99, -99, 0], [99, 99, 30]]},
        ],
        "obstacles": [{"box": [[-11, -3, 0], [-10.5, -2.5, 50]]}],
        "context": [{"box": [[9, -30, 0], [40, -7, 13]]}],
        "attractors": [{"at": [20, 20, 40]}],
    }
    run = making.finished(making.brief(site=site, search={**SHORT, "algorithm": algorithm})).run
    cells = {cell for genome in run.population.genomes for cell in plain.build(genome)}
    assert len(cells) > 40
    for x, y, z in map(plain.centre, cells):
        assert x - 2 >= -19 and y - 2 >= -15 and x + 2 <= 25 and y + 2 <= 27 and z + 2 <= 30
        assert x + 2 <= 7 or y + 2 <= 3
        assert (x, y) != (-12, -4)
        assert x + 2 <= 9 or y - 2 >= -7 or z - 2 >= 13


@pytest.mark.parametrize("point", [[20, 0, 30], [-22, 17, 10], [0, -25, 6]])
def test_an_attractor_draws_the_building_until_it_is_reached(point):
    site = {"attractors": [{"at": point}]}
    search = making.finished(making.brief(length=48, site=site, search={"generations": 300}))
    assert min(plain.gap(cell, point) for cell in making.champion_cells(search)) == 0


def test_a_repeller_pushes_the_building_to_the_other_side():
    def mean_x(side):
        site = {"repellers": [{"at": [10 * side, 0, 10]}]}
        brief = making.brief(site=site, search={"generations": 120})
        cells = making.champion_cells(making.finished(brief))
        return np.mean([plain.centre(cell)[0] for cell in cells])

    assert mean_x(1) < -4 and mean_x(-1) > 4


def test_a_low_sun_turns_the_long_side_towards_it():
    def extents(towards):
        site = {"suns": [{"towards": towards}]}
        goals = {"height": {"max": 16, "weight": 5}}
        search = making.finished(making.brief(site=site, goals=goals, search=SHORT))
        return np.ptp(list(making.champion_cells(search)), axis=0)

    south, east = extents([0, -1, 0.05]), extents([1, 0, 0.05])
    assert south[0] > south[1] and east[1] > east[0]


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (
            {"obstacles": [{"name": "Oak", "box": [[-1, -1, 0], [1, 1, 9]]}]},
            "entrance.*blocked by obstacle 'Oak'",
        ),
        (
            {
                "origin": {"at": [0, 0, 0]},
                "boundaries": [{"name": "Far", "box": [[10, 10, 0], [40, 40, 40]]}],
            },
            "entrance.*outside boundary 'Far'",
        ),
        (
            {"boundaries": [{"name": "Shaft", "box": [[-6, -6, 0], [6, 6, 60]]}]},
            "boundary 'Shaft' leaves no room for one flat",
        ),
        (
            {"boundaries": [{"name": "Low", "box": [[-10, -6, 0], [10, 6, 8]]}]},
            r"boundary 'Low' leaves room for about \d+ of its 24 pieces",
        ),
    ],
)
def test_a_site_where_nothing_fits_names_the_object(site, words):
    with pytest.raises(UserError, match=words):
        Problem(making.brief(site=site)).check()


def test_a_tight_site_that_has_room_is_not_refused():
    site = {"boundaries": [{"box": [[-10, -6, 0], [10, 6, 40]]}]}
    run = making.finished(making.brief(length=48, site=site, search=SHORT)).run
    assert all(map(plain.build, run.population.genomes))
