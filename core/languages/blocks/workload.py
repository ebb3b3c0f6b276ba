"""A block's site is worked out for every cell of the lattice, before any design."""

import math

from ...schema import Settings
from ...site.model import Site
from ..workload import Factor, Product, points, protected_spots, suns
from .lattice import Lattice


def products(design: Settings, site: Site, _designs: Factor) -> list[Product]:
    shape = Lattice(design, site).shape
    key = "design.fit_plot" if design["fit_plot"] and site.boundaries else "design.lattice"
    cells = Factor(math.prod(shape), f"cells ({key})")
    across = Factor(sum(shape), f"cells along the three sides ({key})")
    return [
        Product((cells, suns(site)), 1e8),
        Product((cells, points(site)), 5e7),
        Product((Factor(design["length"], "pieces (design.length)"), suns(site)), 2e6),
        Product((protected_spots(site), suns(site), across), 1e8),
    ]
