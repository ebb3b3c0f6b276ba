"""What a layer's shapes say of it, in any unit: parcels tile, and buildings stand apart in them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely

from ..schema import Array
from . import guessing_words as words
from .guessing_fields import field_of, has_levels, sampled
from .layers import Layer, Use

_PROBES, _FEWEST_SPOTS = 300, 10
_TILED = 0.55  # of their edges that parcels share, at least; a terrace of houses shares less
_MOST_LINES = 50_000  # that are searched for the areas that they enclose


class _Look(NamedTuple):
    areas: Array  # (n,) polygons
    shared: float  # the share of their edges' length that has another just beyond it
    size: float  # the median area


def areas_of(layer: Layer) -> Array:
    """Return a layer's areas (n,), or those that its lines enclose."""
    if layer.kind != "lines":
        return layer.shapes
    noded = shapely.union_all(shapely.force_2d(layer.shapes))
    areas: Array = shapely.get_parts(shapely.polygonize([noded]))
    return areas


def filled_in(said: Mapping[Layer, Use | None]) -> dict[Layer, Use | None]:
    """Return the uses, with each that no layer has given to the one whose shapes suit it best."""
    uses = dict(said)
    unknown = [layer for layer, use in uses.items() if use is None]
    if "terrain" not in uses.values():
        uses |= {layer: "terrain" for layer in unknown if _is_terrain(layer)}
    if "streets" not in uses.values():
        # In a drawing, lines that meet are as likely to be kerbs, fences or hatching.
        maps = [x for x in unknown if not uses[x] and not x.is_drawn]
        if networks := [x for x in maps if x.kind == "lines" and _is_network(x.shapes)]:
            uses[max(networks, key=lambda layer: len(layer.shapes))] = "streets"
    if not {"parcels", "buildings"} <= set(uses.values()):
        unknown = [layer for layer in unknown if not uses[layer]]
        areas = [layer for layer in unknown if layer.kind == "areas"]
        if not areas and not {"parcels", "buildings"} & set(uses.values()):
            areas = [x for x in unknown if x.kind == "lines" and len(x.shapes) <= _MOST_LINES]
        _tell_areas_apart(areas, uses)
    return uses


def _tell_areas_apart(unknown: list[Layer], uses: dict[Layer, Use | None]) -> None:
    found = {layer: areas for layer in unknown if len(areas := areas_of(layer))}
    looks = {
        x: _look(areas) for x, areas in found.items() if not (x.is_drawn and _are_symbols(areas))
    }
    if not looks:
        return

    def known(use: Use) -> list[_Look]:
        found = (areas_of(layer) for layer in uses if uses[layer] == use)
        return [_look(areas) for areas in found if len(areas)]

    def is_blocks(layer: Layer) -> bool:
        return words.says(layer.name or layer.file, words.BLOCKS)

    if "parcels" not in uses.values():
        buildings = known("buildings")
        others, least = [*buildings, *looks.values()], min((b.size for b in buildings), default=0)
        fitting = [
            layer
            for layer, look in looks.items()
            if look.size > least / 2
            if look.shared > _TILED
            or any(_held(o, look) > 0.6 for o in others if len(o.areas) <= 10 * len(look.areas))
            or (len(look.areas) <= 2 and (len(others) == 1 or not layer.is_drawn))
        ]
        # Blocks are fewer than parcels, and a tessellation has just one cell for each building.
        counts = {len(look.areas) for look in others if look.shared <= _TILED}

        def merit(layer: Layer) -> tuple[bool, bool, int]:
            count = len(looks[layer].areas)
            return not is_blocks(layer), looks[layer].shared > _TILED and count not in counts, count

        if fitting:
            uses[max(fitting, key=merit)] = "parcels"
    if "buildings" not in uses.values():
        parcels = known("parcels")
        fitting = [
            layer
            for layer, look in looks.items()
            if not uses[layer] and not is_blocks(layer)
            if (any(_held(look, p) > 0.5 for p in parcels) if _are_many(parcels) else True)
            if look.shared <= _TILED or any(look.size < p.size / 1.5 for p in parcels)
            if len(look.areas) > 2 or any(_held(look, p) for p in parcels)
        ]
        if fitting := [x for x in fitting if looks[x].shared <= _TILED] or fitting:
            best = max(fitting, key=lambda x: len(looks[x].areas) * looks[x].size ** 0.5)
            uses[best] = "buildings"


def _are_symbols(areas: Array) -> bool:
    """Return whether they are round, as trees are, or mere specks, as manholes are."""
    sizes, (west, south, east, north) = shapely.area(areas), shapely.total_bounds(areas)
    roundness = 4 * np.pi * sizes / shapely.length(areas) ** 2
    is_round = len(areas) > 2 and np.median(roundness) > 0.9
    return bool(is_round or sizes.sum() < (east - west) * (north - south) / 200)


def _are_many(parcels: list[_Look]) -> bool:
    return sum(len(look.areas) for look in parcels) > 20


def _look(areas: Array) -> _Look:
    some = sampled(areas, _PROBES)
    sizes = shapely.area(some)
    rims = shapely.boundary(shapely.buffer(some, np.sqrt(sizes) / 100, join_style="bevel"))
    steps = np.linspace(0.03, 0.97, 12)
    probes = shapely.line_interpolate_point(rims[:, None], steps, normalized=True).ravel()
    hits = np.unique(shapely.STRtree(areas).query(probes, "intersects")[0])
    return _Look(areas, len(hits) / len(probes), float(np.median(sizes)))


def _held(inner: _Look, outer: _Look) -> float:
    """Return the share of one layer's areas that stand in a clearly larger one of another."""
    some = sampled(inner.areas, _PROBES)
    held, holders = shapely.STRtree(outer.areas).query(shapely.point_on_surface(some), "within")
    is_smaller = shapely.area(some[held]) < 0.9 * shapely.area(outer.areas[holders])
    return 0.0 if inner is outer else len(np.unique(held[is_smaller])) / len(some)


def _is_network(lines: Array) -> bool:
    """Return whether most lines are open, and meet another."""
    some = sampled(lines, _PROBES)
    meetings = np.bincount(shapely.STRtree(lines).query(some, "intersects")[0], minlength=len(some))
    return bool(((meetings > 1) & ~shapely.is_closed(some)).mean() > 0.6)


def _is_terrain(layer: Layer) -> bool:
    """Return whether it is spot heights, or contours: level lines at even steps."""
    if layer.kind == "areas":
        return False
    if not has_levels(layer):
        is_spots = layer.kind == "points" and len(layer.shapes) >= _FEWEST_SPOTS
        return is_spots and bool(field_of(layer, words.LEVEL))
    points, line = shapely.get_coordinates(sampled(layer.shapes), include_z=True, return_index=True)
    if layer.kind == "points":
        levels = (points if layer.points is None else layer.points)[..., 2]
        is_varied = (levels != 0).mean() > 0.9 and np.ptp(levels) != 0
        return bool(levels.size >= _FEWEST_SPOTS and is_varied)
    is_level = (np.diff(points[:, 2])[np.diff(line) == 0] == 0).all()
    steps = np.diff(np.unique(points[:, 2].round(3))).round(3)
    if not is_level or len(steps) < 2:
        return False
    return bool((steps == np.median(steps)).mean() > 0.5 and np.median(steps) > 0.05)
