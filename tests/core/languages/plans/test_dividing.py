from itertools import product

import numpy as np
import pytest
from dwelling import OUTLINES, assert_tiles, brief, figures, random_designs, turned
from shapely import Polygon

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.problem import Problem

METHODS = ("slicing", "grid")


def paper_fitness(rooms):
    """Equations 3.1 to 3.3, by their prose, for rooms (area, width, length, target area)."""
    total = 0
    for area, width, length, target in rooms:
        least = (target / 2) ** 0.5
        total += 1 - min(1, abs(target - area) / (0.5 * target))
        total += 0.5 * (1 - min(1, max(0, length - 2 * least) / least))
        total += 0.5 * (1 - min(1, max(0, least - width) / (0.5 * least)))
    return total


def laid_out(text, method, outline, areas, **design):
    rooms = [{"name": "ABCDE"[n], "kind": "living", "area": area} for n, area in enumerate(areas)]
    problem = Problem(
        brief("plans", method=method, outline=outline, rooms=rooms, liveable=False, **design)
    )
    genome = problem.language.read(text)
    shapes = [Polygon(room["outline"]) for room in problem.language.details(genome)["rooms"]]
    return shapes, figures(problem, genome)


@pytest.mark.parametrize(("method", "name"), [*product(METHODS, OUTLINES)])
def test_rooms_tile_the_outline_each_in_one_piece(method, name):
    outline = turned(OUTLINES[name], 33, (120, -40))
    problem, genomes = random_designs(brief("plans", method=method, outline=outline), 30)
    breeding = streams(1, 1, Purpose.VARIATION, 30)
    children = problem.language.vary(
        genomes, genomes[::-1].copy(), breeding, Variation(False, 0.2, 1.0)
    )[0]
    for genome in (*genomes, *children):
        rooms = problem.language.details(genome)["rooms"]
        assert len(rooms) >= 6
        assert_tiles(rooms, outline)


@pytest.mark.parametrize("method", METHODS)
def test_storeys_of_different_outlines_share_one_stair(method):
    outlines = OUTLINES["L"], [[-1, 0], [7, 0], [7, 9], [-1, 9]], [[0, 0], [7, 0], [7, 6], [0, 6]]
    made = brief("plans", method=method, outline=outlines[0], upper_outlines=list(outlines[1:]))
    problem, genomes = random_designs(made, 40)
    for rooms in (problem.language.details(genome)["rooms"] for genome in genomes):
        for floor, outline in enumerate(outlines):
            assert_tiles([room for room in rooms if room["floor"] == floor], outline)
        stairs = [room["outline"] for room in rooms if room["kind"] == "stair"]
        assert stairs == stairs[:1] * 3


def test_a_slicing_tree_by_hand():
    # The root's left side is one room, cut off along y. The other two are parted along x.
    outline = [[0, 0], [10, 0], [10, 6], [0, 6]]
    shapes, values = laid_out("0 | 0.2 0 0 | 010 | 000 | 2 3 0 1", "slicing", outline, (18, 18, 24))
    assert [shape.bounds for shape in shapes] == [(4, 0, 10, 3), (4, 3, 10, 6), (0, 0, 4, 6)]
    assert values["room_fit"] == pytest.approx(100) and values["area_error"] < 1e-9


def test_a_grid_by_hand():
    # One cut each way gives four cells. A and B start in opposite corners, and A, the larger,
    # wins both ties; a barrier east of A's origin gives one of those cells to B.
    outline, free = [[0, 0], [8, 0], [8, 8], [0, 8]], "0" * 32
    text = "0 | 0.5 0.5 | 0.1 0.1 0.9 0.9 0 0 | "
    (a, b), _ = laid_out(text + free, "grid", outline, (48, 16), cuts=1)
    assert b.bounds == (4, 4, 8, 8) and len(a.exterior.coords) == 7
    (a, b), _ = laid_out(text + "1" + free[1:], "grid", outline, (33, 31), cuts=1)
    assert a.bounds[::2] == pytest.approx((0, 4.1), abs=0.1) and b.bounds[1::2] == (0, 8)


def test_room_fit_is_the_papers_fitness():
    study = load_preset("five_rooms")
    problem, genomes = random_designs(study, 60)
    assert [room["area"] for room in study.design["rooms"]] == [30, 9, 20, 13, 3.75]
    for genome in genomes:
        rooms = []
        for room, listed in zip(
            problem.language.details(genome)["rooms"], study.design["rooms"], strict=True
        ):
            rooms.append((room["area"], *sorted(np.ptp(room["outline"], axis=0)), listed["area"]))
        assert figures(problem, genome)["room_fit"] == pytest.approx(10 * paper_fitness(rooms))


@pytest.mark.parametrize("areas", [(40, 16, 4), (4, 30, 26), (10, 44, 6)])
def test_the_walls_end_near_the_best_of_all_places(areas):
    def fitness(x, y):
        sizes = (x, 6), (10 - x, y), (10 - x, 6 - y)
        return paper_fitness(
            (a * b, *sorted((a, b)), t) for (a, b), t in zip(sizes, areas, strict=True)
        )

    best = max(fitness(x / 20, y / 20) for x in range(6, 195) for y in range(6, 115))
    outline = [[0, 0], [10, 0], [10, 6], [0, 6]]
    values = laid_out("0 | 0.2 0 0 | 010 | 000 | 0 1 2 3", "slicing", outline, areas)[1]
    assert values["room_fit"] * 6 / 100 == pytest.approx(best, abs=0.05)
