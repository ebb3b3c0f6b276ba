"""The sun that a design leaves to its neighbours' windows and to gardens.

The site is traced once, without the design. What remains is a list of the rays that reached a
window or a garden, and a language has only to say which of those its design blocks.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..geometry.box_tree import ANY, Tree, build, cast, tree_of
from ..geometry.polygons import spread_over, triangle_area_vectors, triangulate
from ..geometry.vectors import Vec, row
from ..kernels.jit import kernel, subroutine
from ..schema import Array, Floats
from ..site.entries import Solid
from ..site.model import Site
from ..site.shade import are_shaded, sun_table
from .body import Body
from .design import Design

_GARDEN_SPOTS = 100
_WINDOW_SPOTS, _WINDOW_SPOT_AREA = 200, 4.0  # about the most in all, and the least m² for each
_STAND_OFF = 0.02  # m, so that the wall in which a window lies does not shade it
_WORTH_KEEPING = 0.1  # of the hours of daylight: a face with less has too little to judge by
_WINDOW = -1.0  # in place of the hours that a garden's spot needs

# A window, or one spot of a garden, with its rays from `first` to `last`.
_PLACE = np.dtype(
    [("first", "i8"), ("last", "i8"), ("had", "f8"), ("needs", "f8"), ("ends_garden", "i8")]
)
# The worst window and the worst garden in percent, and the sunny spots of the garden in hand.
UNTOUCHED: Vec = (100.0, 100.0, 0.0)


class Protected(NamedTuple):
    places: Array  # (places,) of _PLACE
    starts: Floats  # (rays, 3) in metres
    ways: Floats  # (rays, 3) unit vectors towards the suns
    hours: Floats  # (rays,) what its place loses if it is blocked


class _Patch(NamedTuple):
    solid: Solid
    spots: Floats  # (spots, 3)
    normal: Floats  # (3,)
    needs: float
    ends_garden: bool = False


# For each site, its rays, and the windows and gardens that have sun to keep.
_traced: WeakKeyDictionary[Site, tuple[Protected, set[Solid]]] = WeakKeyDictionary()


def measure(design: Design) -> dict[str, float]:
    protected, triangles = protected_on(design.site), design.triangulated[0]
    casters = tree_of(triangles if len(protected.hours) else triangles[:0])
    return dict(zip(("neighbour_sun", "garden_sun"), sun_left_by(casters, protected), strict=True))


def protected_on(site: Site) -> Protected:
    return _trace(site)[0]


def unprotectable(site: Site) -> list[str]:
    """Return a warning for each window or garden that has no sun to keep."""
    return [
        f"The {solid} has next to no sun even without the design, so there is none to protect: "
        "is it inside or under the context?"
        for solid in (site.windows + site.gardens if site.shining_suns else ())
        if solid not in _trace(site)[1]
    ]


def _trace(site: Site) -> tuple[Protected, set[Solid]]:
    if site in _traced:
        return _traced[site]
    suns = site.shining_suns
    patches = [*_windows(site), *_gardens(site)] if suns else []
    counts = np.array([len(patch.spots) for patch in patches], np.int64)
    owners = np.repeat(np.arange(len(patches)), counts)
    spots = np.concatenate([np.empty((0, 3)), *(patch.spots for patch in patches)])
    normals = np.array([patch.normal for patch in patches]).reshape(-1, 3)[owners]
    ways = sun_table(suns)
    facing = normals @ ways.T
    # On the sunny side, so that a face's normal may point either way.
    starts = spots[:, None] + _STAND_OFF * np.sign(facing)[:, :, None] * normals[:, None]
    is_lit = np.abs(facing) > 1e-5
    own = np.concatenate([np.empty((0, 3, 3)), *(each.triangles for each in site.windows)])
    for number, sun in enumerate(suns if patches else ()):
        is_lit[:, number] &= ~are_shaded(starts[:, number], own, site, sun.direction)

    hours = is_lit * np.array([sun.hours for sun in suns]) / counts[owners, None]
    places: Array = np.zeros(len(patches), _PLACE)
    places["had"] = np.bincount(owners, hours.sum(axis=1), len(patches))
    places["needs"] = [patch.needs for patch in patches]
    places["ends_garden"] = [patch.ends_garden for patch in patches]
    is_dim = places["had"] < _WORTH_KEEPING * sum(sun.hours for sun in suns)
    is_lit &= ~(is_dim & (places["needs"] == _WINDOW))[owners, None]
    rays = np.bincount(owners, is_lit.sum(axis=1), len(patches))
    places["first"], places["last"] = rays.cumsum() - rays, rays.cumsum()
    protected = Protected(places, starts[is_lit], ways[np.nonzero(is_lit)[1]], hours[is_lit])
    _traced[site] = protected, {patches[n].solid for n in np.flatnonzero(rays)}
    return _traced[site]


def _windows(site: Site) -> Iterator[_Patch]:
    total = sum(np.linalg.norm(each.mesh.area_vectors(), axis=1).sum() for each in site.windows)
    spot_area = max(_WINDOW_SPOT_AREA, total / _WINDOW_SPOTS)
    for solid in site.windows:
        triangles, face_of = triangulate(solid.mesh)
        for face, normal in enumerate(solid.mesh.area_vectors()):
            own, area = triangles[face_of == face], float(np.linalg.norm(normal))
            if area > 1e-9:
                weights = np.linalg.norm(triangle_area_vectors(own), axis=1)
                centre = np.average(own.mean(axis=1), axis=0, weights=weights)
                count = round(area / spot_area)
                spots = spread_over(own, count) if count > 1 else centre[None]
                yield _Patch(solid, spots, normal / area, _WINDOW)


def _gardens(site: Site) -> Iterator[_Patch]:
    for garden in site.gardens:
        for number, spot in enumerate(spread_over(garden.triangles, _GARDEN_SPOTS), start=1):
            yield _Patch(
                garden, spot[None], np.eye(3)[2], garden.entry["min_hours"], number == _GARDEN_SPOTS
            )


@subroutine
def tallied(tally: Vec, protected: Protected, number: int, lost: float) -> Vec:
    """Return the tally after one more place, which has lost these hours.

    Start from UNTOUCHED, and go through the places in order.
    """
    place, (windows, gardens, sunny) = protected.places[number], tally
    if place.needs == _WINDOW:
        kept = round(100 * (1 - lost / place.had), 9) if lost else 100.0
        return min(windows, kept), gardens, sunny
    sunny += place.had - lost >= place.needs - 1e-9
    if place.ends_garden:
        return windows, min(gardens, 100 * sunny / _GARDEN_SPOTS), 0.0
    return windows, gardens, sunny


@subroutine
def sun_left(body: Body, protected: Protected) -> tuple[float, float]:
    """Return `neighbour_sun` and `garden_sun`, in percent.

    Each sun has few rays here, so a tree beats a grid.
    """
    if len(protected.hours):
        build(body.tree, 0, body.size[0], 0)
    return _sun_left(body.tree, protected)


@subroutine
def _sun_left(design: Tree, protected: Protected) -> tuple[float, float]:
    tally = UNTOUCHED
    for number in range(len(protected.places)):
        lost = 0.0
        for ray in range(protected.places[number].first, protected.places[number].last):
            start, way = row(protected.starts, ray), row(protected.ways, ray)
            if cast(design, 0, start, way, math.inf, ANY)[0] >= 0:
                lost += protected.hours[ray]
        tally = tallied(tally, protected, number, lost)
    return tally[0], tally[1]


@kernel
def sun_left_by(design: Tree, protected: Protected) -> tuple[float, float]:
    return _sun_left(design, protected)
