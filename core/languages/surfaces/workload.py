"""How much work the settings ask for: a surface may grow until it has its most faces."""

from ...schema import Settings
from ...site.model import Site
from ..workload import Factor, Product, points, suns

_SPLITS = 16  # faces that one step seldom makes of one face


def products(design: Settings, site: Site, designs: Factor) -> list[Product]:
    count = min(design["most_faces"], _SPLITS ** design["steps"])
    faces = Factor(count, "faces (design.most_faces)")
    steps = Factor(design["steps"], "steps (design.steps)")
    return [
        Product((faces, designs), 5e8),
        Product((faces, suns(site)), 2e7),
        Product((faces, points(site)), 5e7),
        Product(
            (faces, steps, Factor(design["uniform_cells"], "passes (design.uniform_cells)")), 2e7
        ),
    ]
