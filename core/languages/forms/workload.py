"""How much work the settings ask for: every face up to the budget is sampled for every sun."""

from ...schema import Settings
from ...site.model import Site
from ..workload import Factor, Product, points, suns


def products(design: Settings, site: Site, _designs: Factor) -> list[Product]:
    faces = Factor(design["most_faces"], "faces (design.most_faces)")
    samples = Factor(design["samples"] ** 2, "samples on each (design.samples, squared)")
    return [Product((faces, samples, suns(site)), 3e8), Product((faces, points(site)), 1e8)]
