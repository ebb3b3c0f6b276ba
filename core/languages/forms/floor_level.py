"""The level that a form is built on, and the site as its kernels see it from there."""

from dataclasses import replace

import numpy as np

from ...errors import UserError
from ...geometry.mesh import TOUCH
from ...schema import Settings
from ...site.entries import Solid
from ...site.model import KERB, Site
from ...site.origin import Origin
from .seed_solid import seed_mesh


def floor_level(design: Settings, site: Site) -> float:
    """Return the highest ground under the seed, or the foot of a drawn seed that is near that."""
    seed = seed_mesh(design, site)
    highest, foot = float(site.relief.under(seed).max()), float(seed.bounds()[0, 2])
    if site.seed_solids and site.ground and highest > foot + KERB and design["ground"]:
        raise UserError(
            f"Seed solid '{site.seed_solids[0].name}' is up to {highest - foot:.1f} m under the "
            f"ground '{site.ground[0].name}': lift it, and it gets a plinth."
        )
    if abs(highest) <= KERB:
        return 0.0
    return foot if site.seed_solids and foot - highest < design["storey_height"] else highest


def seen_from_floor(site: Site, level: float) -> Site:
    """Return the site from a floor's level. Higher ground sinks by the kerb a form may cut."""
    site = site.seen_from(Origin((0.0, 0.0, level)))
    if not site.ground or site.relief.heights.max() <= TOUCH / 1000:
        return site

    def sunk(solid: Solid) -> Solid:
        if not solid.is_ground or solid.role == "boundary":
            return solid
        points = solid.mesh.vertices - np.array([0, 0, KERB + 0.05])
        return replace(solid, mesh=replace(solid.mesh, vertices=points))

    return site.with_shapes(sunk)
