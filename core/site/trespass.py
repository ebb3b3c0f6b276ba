"""Which of the site's objects a design crosses or enters, whatever its language."""

from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import ANY, Tree, cast, tree_of
from ..geometry.mesh import Mesh
from ..geometry.polygons import is_closed, is_sheet, triangle_area_vectors, triangulate
from ..geometry.vectors import minus, row
from ..geometry.voxels import enclosed_cells
from ..kernels.jit import kernel
from ..schema import Floats
from .entries import Solid, overlapping
from .model import KERB, Site

_SLACK = 0.03  # m by which a design may be over a wall that it stands against
_SUNK = KERB + 0.15  # m by which it may be in the ground, or over it
_ALOFT = 10.0  # m over a design: too far for its roof
_PROBES = 6


class Bulk(NamedTuple):
    """A Bulk is the space that a design takes."""

    skin: Mesh
    columns: Floats = np.empty((0, 2, 3))  # (n, 2, 3) m: the two ends of each
    feet: Floats = np.empty((0, 3))  # (n, 3) m: other points by which it may reach the ground
    is_sharp: bool = False  # it fits its walls exactly, but may meet them at a fine angle


def trespasses(bulk: Bulk, site: Site) -> list[str]:
    """Return a sentence for each way in which the design is where it should not be."""
    is_solid = is_closed(bulk.skin)
    if not len(faces := _shrunk_triangles(bulk.skin, is_solid, bulk.is_sharp)):
        return []
    tree = tree_of(faces)
    ends = bulk.columns + _SLACK * np.sign(bulk.columns[:, ::-1] - bulk.columns)
    sentences = _off_the_ground(bulk, site)
    met = [
        solid
        for solid in site.solids_near(np.concatenate([faces.reshape(-1, 3), *ends])[:, :2])
        if not (solid.is_terrain and is_sheet(solid.mesh))
        and _meets(solid, faces, tree, ends[: len(ends) * (not solid.is_boundary)], is_solid)
    ]
    for words, solids in (
        ("reaches outside", [solid for solid in met if solid.is_boundary]),
        ("crosses or enters", [solid for solid in met if not solid.is_boundary]),
    ):
        if solids:
            more = f" and {len(solids) - 8} more" * (len(solids) > 8)
            names = " and ".join(f"the {solid}" for solid in solids[:8])
            sentences.append(f"The champion {words} {names}{more}: move one of them.")
    return sentences


def _off_the_ground(bulk: Bulk, site: Site) -> list[str]:
    points = np.concatenate([bulk.skin.vertices[bulk.skin.corners], *bulk.columns])
    if not site.ground:
        level = points[:, 2].max() + _ALOFT
        near = overlapping(site.context, points[:, :2])
        overhead = [s for s in near if s.boxes[0][:, 2].min(initial=np.inf) > level]
        return [
            f"The champion is far under the {solid}. If that is the ground, give the plot the "
            "role Boundary and raise it onto that, or set an origin there."
            for solid in overhead[:1]
        ]
    least = (points[:, 2] - site.relief.lowest_near(points)).min()
    points, name = np.concatenate([points, bulk.feet]), site.ground[0].name
    gap = (points[:, 2] - site.relief.at(points)).min()
    if least < -_SUNK:
        return [f"The champion is up to {-least:.1f} m under the ground '{name}': raise it."]
    return [f"The champion floats {gap:.1f} m above the ground '{name}'."] * bool(gap > _SUNK)


def _shrunk_triangles(skin: Mesh, is_solid: bool, is_sharp: bool) -> Floats:
    """Return triangles (n, 3, 3), moved back and trimmed, so that touching is not crossing."""
    triangles = triangulate(skin)[0]
    # At a fine angle, a face that moves back comes out through its neighbour, unless well trimmed.
    trim, slack = (10 * _SLACK, _SLACK / 6) if is_sharp else (_SLACK, _SLACK)
    normals = triangle_area_vectors(triangles)
    areas = np.linalg.norm(normals, axis=1)
    sides = np.linalg.norm(np.roll(triangles, 1, axis=1) - np.roll(triangles, 2, axis=1), axis=2)
    radii = 2 * areas / (sides.sum(axis=1) + 1e-300)
    kept = radii > 1.5 * trim
    triangles, sides, radii = triangles[kept], sides[kept, :, None], radii[kept, None, None]
    centres = (triangles * sides).sum(axis=1, keepdims=True) / sides.sum(axis=1, keepdims=True)
    # A sheet has no inside to move towards.
    back = (normals[kept] / areas[kept, None])[:, None] * slack * is_solid
    shrunk = centres + (triangles - centres) * (1 - trim / radii) - back
    # Where a solid folds through itself, a face is inside out, and has moved the wrong way.
    return shrunk.clip(*skin.bounds() + _SLACK / 10 * np.array([[1], [-1]])) if is_solid else shrunk


def _meets(solid: Solid, faces: Floats, tree: Tree, columns: Floats, is_solid: bool) -> bool:
    points = np.concatenate([faces.reshape(-1, 3), *columns])
    low, high = points.min(axis=0), points.max(axis=0)
    is_plot = solid.is_boundary
    sunk = np.array([0, 0, _SUNK * (solid.is_terrain)])
    lows, highs = solid.boxes
    overlaps = (lows <= high + sunk) & (highs >= low + sunk)
    if not overlaps.any(axis=0).all():
        return is_plot
    near = solid.triangles[overlaps.all(axis=1)] - sunk
    lines = np.concatenate([_edges(faces), columns])
    if _any_hit(tree, _edges(near)) or _any_hit(tree_of(near), lines):
        return True
    # With no crossing, each piece of the one is wholly inside the other or wholly outside.
    in_line = solid.triangles[overlaps.sum(axis=1) >= 2] - sunk
    if any(_encloses(in_line, point) != is_plot for point in _probes(faces)):
        return True
    return is_solid and not is_plot and any(_encloses(faces, point) for point in _probes(near))


def _probes(triangles: Floats) -> Floats:
    return triangles[:: len(triangles) // _PROBES + 1].mean(axis=1)


def _edges(triangles: Floats) -> Floats:
    return np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2).reshape(-1, 2, 3)


def _encloses(triangles: Floats, point: Floats) -> bool:
    return bool(enclosed_cells(triangles, point - 0.5, np.ones(3), (1, 1, 1)).any())


@kernel
def _any_hit(tree: Tree, lines: Floats) -> bool:
    for line in lines:
        if cast(tree, 0, row(line, 0), minus(row(line, 1), row(line, 0)), 1.0, ANY)[0] >= 0:
            return True
    return False
