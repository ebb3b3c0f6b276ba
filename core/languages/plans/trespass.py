"""The outline is the user's, so no plan can mend one that strays. It gets a warning."""

import numpy as np

from ...geometry.rings import are_inside, corners_of, offset
from ...schema import Array, Settings
from ...site.model import Site
from ...site.walls import are_beyond, make_walls
from .programme import Programme

_SLACK = 0.05  # m by which an outline may be over a wall that it was drawn against
_PROBES = 30  # along each side of a storey's box


def trespasses(programme: Programme, design: Settings, site: Site) -> list[str]:
    storeys = []
    for floor, ring in enumerate(programme.rings):
        middle = design["level"] + (floor + 0.5) * design["storey_height"]
        storeys.append(np.insert(programme.frame.to_site(_probes_in(ring)), 2, middle, axis=1))
    return [
        f"The outline reaches {'outside' if solid.role == 'boundary' else 'into'} the {solid}, "
        "and so will every plan: move one of them."
        for solid in site.boundaries + site.obstacles
        if are_beyond(make_walls([solid]), np.concatenate(storeys)).any()
    ]


def _probes_in(ring: Array) -> Array:
    corners = corners_of(inner := offset(ring, -_SLACK))
    xs, ys = np.linspace(corners.min(axis=0), corners.max(axis=0), _PROBES).T
    lattice = np.stack(np.meshgrid(xs, ys), axis=2).reshape(-1, 2)
    return np.concatenate([corners, lattice[are_inside(inner, lattice)]])
