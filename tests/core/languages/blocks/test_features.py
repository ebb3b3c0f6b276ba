from types import SimpleNamespace

import making
import numpy as np
import pytest

from shape_evolution.core.languages.blocks.features import features
from shape_evolution.core.languages.blocks.layout import NO_EXIT
from shape_evolution.core.search.problem import Problem


def words(*boxes):
    cells = np.unique([np.add(low, at) for low, size in boxes for at in np.ndindex(size)], axis=0)
    lattice = SimpleNamespace(coordinates=cells, module=np.array([4.0, 4.0, 4.0]))
    plot = SimpleNamespace(lattice=lattice)
    numbers, no_doors = np.arange(len(cells)), np.full(len(cells), NO_EXIT)
    return features(SimpleNamespace(plot=plot, cells=numbers, exit_sides=no_doors))


def houses(*places):
    return [((4 * x, 4 * y, 0), (3, 3, 4)) for x, y in places]


TOWER, BAR = ((0, 0, 0), (3, 3, 9)), ((0, 3, 0), (8, 2, 6))
SOUTH, NORTH = ([(x, y) for x in range(7)] for y in (0, 6))
WEST, EAST = ([(x, y) for y in range(7)] for x in (0, 6))
HEAP = [(x, y) for x in range(2) for y in range(2)]


@pytest.mark.parametrize(
    ("boxes", "expected"),
    [
        ([TOWER], ("tower",)),
        ([((0, 0, 0), (5, 5, 5))], ("block",)),
        ([((0, 0, 0), (9, 3, 6))], ("slab",)),
        ([TOWER, ((5, 0, 0), (3, 3, 8))], ("two blocks",)),
        ([TOWER, ((0, 0, 0), (9, 3, 2))], ("tower", "low wings")),
        (
            [((0, 0, 0), (9, 2, 2)), ((0, 0, 0), (2, 8, 2)), ((7, 0, 0), (2, 8, 2))],
            ("low-rise", "round a court"),
        ),
        ([((0, 0, 0), (2 * n, 6, 9 - n)) for n in (1, 2, 3)], ("tower", "terraced")),
        ([TOWER, ((0, 0, 7), (5, 5, 2))], ("tower", "top-heavy")),
        ([TOWER, ((5, 0, 0), (3, 3, 9)), ((0, 0, 0), (8, 3, 1))], ("linked blocks",)),
        ([BAR, ((0, 3, 0), (2, 6, 6))], ("block", "L-shaped")),
        ([BAR, ((3, 3, 0), (2, 6, 6))], ("block", "T-shaped")),
        ([BAR, ((3, 0, 0), (2, 8, 6))], ("block", "cross-shaped")),
        ([BAR, ((0, 0, 0), (2, 4, 6)), ((6, 4, 0), (2, 4, 6))], ("block", "Z-shaped")),
        ([TOWER, ((6, 0, 0), (3, 3, 2))], ("two blocks", "high and low")),
        (houses(*SOUTH, *NORTH, *WEST, *EAST), ("round a green",)),
        (houses(*SOUTH, *WEST, *EAST), ("open to one side",)),
        (houses(*SOUTH, *WEST), ("along two sides",)),
        (houses(*SOUTH), ("in a line",)),
        ([((0, y, 0), (20, 2, 4)) for y in (0, 8, 16)], ("in rows", "long blocks")),
        (houses(*HEAP), ("clustered",)),
        (houses(*HEAP, (3, 2), (4, 2), (4, 1)), ("two groups",)),
        (
            houses((0, 0), (3, 1), (6, 0), (1, 3), (3, 3), (5, 4), (2, 6), (6, 6), (0, 5), (5, 2)),
            ("scattered",),
        ),
    ],
)
def test_a_block_is_called_what_it_is(boxes, expected):
    assert words(*boxes) == expected


def test_the_quick_skin_has_the_faces_of_the_body():
    language = Problem(making.brief(length=32)).language
    genome = language.read(making.BIG)
    skin, body = language.skin(genome), language.build(genome).body
    assert np.array_equal(skin.vertices[skin.corners], body.vertices[body.corners])


@pytest.mark.parametrize(
    ("height", "design", "warns"),
    [(0, {}, True), (5, {}, False), (0, {"ground_floor": True}, False)],
)
def test_an_attractor_under_the_columns_gets_a_warning(height, design, warns):
    brief = making.brief(design=design, site={"attractors": [{"at": [9, 0, height]}]})
    assert any("Build on the ground" in text for text in Problem(brief).site_warnings) == warns
