"""The hours of sun all over any mesh."""

from typing import NamedTuple

import numpy as np

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..geometry.patches import cut_patches
from ..geometry.polygons import triangle_area_vectors, triangulate
from ..geometry.shadows import as_samples, numbered
from ..site.model import Site
from ..site.shade import sunlight_on

_PATCHES = 20_000
_RELIEF = 0.02  # m by which the colours stand off the mesh


class SunMap(NamedTuple):
    mesh: Mesh  # patches on both sides of the faces, labelled with their `minutes` of sun
    mean_hours: float


def map_sun(mesh: Mesh, site: Site) -> SunMap:
    """A point is lit when nothing lies between it and the sun, so normals may face either way."""
    triangles = triangulate(mesh)[0]
    if not site.daylight():
        raise UserError("No sun is up on this site: switch on the sun path, or add a sun.")
    if np.linalg.norm(triangle_area_vectors(triangles), axis=1).sum() < 1e-6:
        raise UserError("The selection has no area for the sun to fall on.")
    patches = cut_patches(triangles, _PATCHES)
    normals = np.empty_like(patches.middles)
    normals[patches.patch_of] = patches.normals
    # One sample off each side, by more than Blender's rounding of the vertices.
    sides = np.stack([normals, -normals], axis=1)
    samples = as_samples(patches.middles[:, None] + 1e-3 * sides, sides)
    hours = sunlight_on(samples, *numbered(triangles), site)[1].reshape(-1, 2).sum(axis=1)
    pieces = patches.pieces
    relief = _RELIEF * patches.normals.repeat(np.diff(pieces.starts), axis=0)
    both = Mesh(
        np.concatenate([pieces.vertices + relief, pieces.vertices - relief]),
        np.arange(2 * len(relief), dtype=np.int32),
        np.append(pieces.starts, pieces.starts[1:] + len(relief)).astype(np.int32),
        {"minutes": np.tile(np.round(60 * hours[patches.patch_of]).astype(np.int32), 2)},
    )
    return SunMap(both, float(hours @ patches.areas / patches.areas.sum()))
