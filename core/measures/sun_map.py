"""The hours of sun all over any mesh."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..geometry.patches import Patches, cut_patches
from ..geometry.polygons import triangle_area_vectors, triangulate
from ..geometry.shadows import as_samples, indexed
from ..schema import Floats, Ints
from ..site.model import Site
from ..site.shade import site_context, sunlight_on

_PATCHES = 20_000  # about; their side is 2ⁿ m
_MOST_SAMPLES = 100_000  # beyond which patches share them
_SHARES = 4  # of the suns, each on a thread; fixed, so that the sums are the same on any machine
_RELIEF = 0.02  # m by which the colours stand off the mesh


class SunMap(NamedTuple):
    mesh: Mesh  # patches on both sides of the faces, labelled with their `minutes` of sun
    mean_hours: float


def map_sun(mesh: Mesh, site: Site) -> SunMap:
    """Return the mesh in patches, with the sun on each.

    A point is lit when nothing lies between it and the sun, so normals may face either way.
    """
    triangles = triangulate(mesh)[0]
    if not site.daylight():
        raise UserError("No sun is up on this site: switch on the sun path, or add a sun.")
    area = np.linalg.norm(triangle_area_vectors(triangles), axis=1).sum()
    if area < 1e-6:
        raise UserError("The selection has no area for the sun to fall on.")
    size = 2.0 ** round(math.log2(area / _PATCHES) / 2)
    patches = cut_patches(triangles, size)
    normals = np.empty_like(patches.middles)
    normals[patches.patch_of] = patches.normals
    sampled, sample_of = _pooled(patches, normals, size)
    # One sample off each side, by more than Blender's rounding of the vertices.
    sides = np.stack([normals[sampled], -normals[sampled]], axis=1)
    samples = as_samples(patches.middles[sampled, None] + 1e-3 * sides, sides)
    hours = _hours_on(samples, triangles, site).reshape(-1, 2).sum(axis=1)[sample_of]
    pieces = patches.pieces
    relief = _RELIEF * patches.normals.repeat(np.diff(pieces.starts), axis=0)
    both = Mesh(
        np.concatenate([pieces.vertices + relief, pieces.vertices - relief]),
        np.arange(2 * len(relief), dtype=np.int32),
        np.append(pieces.starts, pieces.starts[1:] + len(relief)).astype(np.int32),
        {"minutes": np.tile(np.round(60 * hours[patches.patch_of]).astype(np.int32), 2)},
    )
    return SunMap(both, float(hours @ patches.areas / patches.areas.sum()))


def _pooled(patches: Patches, normals: Floats, size: float) -> tuple[Ints, Ints]:
    """Return the patches to sample, and which of those stands for each patch.

    On a finely curved mesh every triangle is a patch. Those that lie nearly in one plane, in one
    cube of the lattice, then share the sample of the one nearest the cube's middle.
    """
    if len(normals) <= _MOST_SAMPLES:
        return np.arange(len(normals)), np.arange(len(normals))
    cubes, within = np.divmod(patches.middles / size, 1)
    within -= 0.5
    depths = (within * normals).sum(axis=1)
    planes = np.column_stack([cubes, np.round(3 * normals), np.floor(16 * depths)])
    keys = planes.astype(np.int64) @ np.random.default_rng(0).integers(1 << 62, size=7)
    order = np.argsort((within**2).sum(axis=1), kind="stable")
    _, firsts, pools = np.unique(keys[order], return_index=True, return_inverse=True)
    sample_of = np.empty_like(pools)
    sample_of[order] = pools
    return order[firsts], sample_of


def _hours_on(samples: Floats, triangles: Floats, site: Site) -> Floats:
    site_context(site)  # built once, before the threads ask for it
    casters = indexed(triangles)
    shares = [replace(site, suns=site.suns[first::_SHARES]) for first in range(_SHARES)]
    with ThreadPoolExecutor(_SHARES) as pool:
        return np.sum(
            list(pool.map(lambda part: sunlight_on(samples, *casters, part)[1], shares)), 0
        )
