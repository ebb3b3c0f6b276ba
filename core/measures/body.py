"""A free-form design as the sun meets it."""

from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import Tree, blank_tree
from ..geometry.shadows import SAMPLE_SIZE, Screen, blank_screen
from ..schema import Array


class Body(NamedTuple):
    """One thread's own. A language writes its triangles here, and the goals use the rest."""

    tree: Tree  # the points and triangles; few goals need its nodes, and those build them
    size: Array  # (1,) the number of triangles
    samples: Array
    screen: Screen


def blank_body(points: Array, triangles: int, samples: int) -> Body:
    return Body(
        blank_tree(points, triangles),
        np.zeros(1, np.int64),
        np.empty((samples, SAMPLE_SIZE)),
        blank_screen(samples),
    )
