"""What a language hands to the measures, and the one way in which they are called."""

import importlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from ..geometry.mesh import Mesh
from ..geometry.polygons import triangulate
from ..schema import Floats, Ints
from ..site.model import Site
from .registry import MEASURES


@dataclass(frozen=True)
class Design:
    """A design of any language is its skin, on a site that is in the same coordinates."""

    skin: Mesh  # in metres, with its faces turned outwards
    site: Site

    @cached_property
    def triangulated(self) -> tuple[Floats, Ints]:
        """These are the skin's triangles, (triangles, 3, 3), and the number of each one's face."""
        return triangulate(self.skin)


def measure_design(design: Design, keys: Collection[str]) -> dict[str, float]:
    """Return the metrics of each registered measure that gives one of these keys."""
    values: dict[str, float] = {}
    for module, metrics in MEASURES.items():
        if any(metric.key in keys for metric in metrics):
            values |= importlib.import_module(f".{module}", __package__).measure(design)
    return values
