from types import SimpleNamespace

import making
import numpy as np
import pytest

from shape_evolution.core.languages.blocks.features import features
from shape_evolution.core.search.problem import Problem


def words(*boxes):
    cells = np.unique([np.add(low, at) for low, size in boxes for at in np.ndindex(size)], axis=0)
    lattice = SimpleNamespace(coordinates=cells, module=np.array([4.0, 4.0, 4.0]))
    plot = SimpleNamespace(lattice=lattice)
    return features(SimpleNamespace(plot=plot, cells=np.arange(len(cells))))


TOWER = ((0, 0, 0), (3, 3, 9))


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
        ([((0, 0, 0), (7, 6, 5)), ((0, 0, 0), (2, 6, 6))], ("block", "stepped")),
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
