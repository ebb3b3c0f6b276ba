"""Measuring a mesh that no language made."""

import numpy as np

from ..geometry.mesh import Mesh
from ..schema import Floats
from ..site.entries import Point
from ..site.model import Site
from .design import Design, measure_design
from .registry import MESH_METRICS


def measure_mesh(mesh: Mesh, site: Site) -> dict[str, float]:
    """Return every registered metric, and `form_filling`, by which forms were published."""
    values = measure_design(Design(mesh, site), [metric.key for metric in MESH_METRICS])
    return values | {"form_filling": form_filling(mesh, site)}


def form_filling(mesh: Mesh, site: Site) -> float:
    """Return the sum, over attractors, of the mean distance in metres to the faces that each owns.

    A face goes to the attractor nearest its far corner. One with no face takes its nearest.
    """
    corners = mesh.vertices[mesh.corners]

    def distances(point: Point) -> Floats:
        return np.maximum.reduceat(np.linalg.norm(corners - point.at, axis=1), mesh.starts[:-1])

    least, owners = np.full(mesh.face_count, np.inf), np.zeros(mesh.face_count, int)
    for number, own in enumerate(map(distances, site.attractors)):
        owners[own < least], least = number, np.minimum(own, least)
    return sum(
        point.strength
        * float(least[owned].mean() if (owned := owners == n).any() else distances(point).min())
        for n, point in enumerate(site.attractors)
    )
