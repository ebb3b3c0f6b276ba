"""Settings that are each within their limits, but too much together. It loads no numba.

A language with such settings has `workload.products`. One design at a limit takes a few seconds,
or setting up takes about a gigabyte.
"""

import importlib
import math
from importlib.util import find_spec
from typing import NamedTuple

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..schema import Settings
from ..site.model import Site
from .protocol import LanguageSpec

_SPOTS_PER_GARDEN, _SPARE_WINDOW_SPOTS = 100, 200


class Factor(NamedTuple):
    size: int
    what: str  # in the plural, with the key that sets it


class Product(NamedTuple):
    factors: tuple[Factor, ...]
    most: float

    def check(self) -> None:
        if (total := math.prod(factor.size for factor in self.factors)) > self.most:
            terms = " × ".join(f"{size:,} {what}" for size, what in self.factors)
            raise UserError(
                f"This is too much to work out: {terms} make {total:,}, and {self.most:,.0f} is "
                "the limit. Lower one of them."
            )


def suns(site: Site) -> Factor:
    return Factor(len(site.daylight()), "suns")


def points(site: Site) -> Factor:
    return Factor(len(site.attractors) + len(site.repellers), "attractors and repellers")


def protected_spots(site: Site) -> Factor:
    faces = sum(window.mesh.face_count for window in site.windows)
    count = faces + _SPARE_WINDOW_SPOTS * bool(faces) + _SPOTS_PER_GARDEN * len(site.gardens)
    return Factor(count, "spots on windows and gardens")


def check_workload(spec: LanguageSpec, design: Settings, site: Site, population: int = 1) -> None:
    products = [Product((protected_spots(site), suns(site)), 5e6)]
    if not spec.parametric and find_spec(name := f"{__package__}.{spec.key}.workload"):
        designs = Factor(population, "designs (search.population)")
        products += importlib.import_module(name).products(design, site, designs)
    for product in products:
        product.check()


def check_sunlit_mesh(mesh: Mesh, site: Site) -> None:
    Product((Factor(mesh.face_count, "faces"), suns(site)), 5e8).check()
