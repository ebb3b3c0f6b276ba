"""A free-form design as the sun meets it."""

from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import Tree, blank_tree
from ..geometry.shadows import SAMPLE_SIZE, ShadowWork, blank_shadow_work
from ..schema import Floats, Ints


class Body(NamedTuple):
    """A Body is one thread's own. A language writes its triangles here, for the measures."""

    tree: Tree  # the points and triangles; few goals need its nodes, and those build them
    size: Ints  # (1,) the number of triangles
    samples: Floats  # (samples, SAMPLE_SIZE)
    shadow_work: ShadowWork


def blank_body(points: Floats, triangles: int, samples: int) -> Body:
    """Return room for so many triangles and samples, on points (n, 3) that the language fills."""
    return Body(
        blank_tree(points, triangles),
        np.zeros(1, np.int64),
        np.empty((samples, SAMPLE_SIZE)),
        blank_shadow_work(samples),
    )
