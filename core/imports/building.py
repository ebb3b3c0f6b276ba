"""From layers to a town: cut to its reach, in true metres, and stood on its ground."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from .. import limits
from ..errors import UserError
from ..schema import Floats
from ..text.numerals import counted
from . import plots
from .asking import Wishes
from .building_features import Features
from .building_levels import are_level, model_bases, seem_in_feet, stand, without_wholes
from .guessing import guess, is_the_plot, split
from .layers import Layer
from .projecting import Middle, Projection
from .terrain import Terrain
from .town import Building, Street, Town

_USUAL_REACH = 300.0  # m round a place, in files that are too large to take whole
_VERGE, _SURROUNDINGS = 5.0, 100.0  # m of ground beyond the town: at least, and at most
_CELL = 2.0  # m. Land rises by half as much in each, at most
_DRAPE_STEP = 4.0  # m along a street
_LIMITS = {
    "parcels": limits.TOWN_PARCELS,
    "buildings": limits.TOWN_BUILDINGS,
    "streets": limits.TOWN_STREETS,
}


def build_town(layers: Sequence[Layer], wishes: Wishes) -> Town:
    """Raise UserError if a question is open, or if there is too much or nothing to import."""
    layers = split(layers)
    readings = dict(wishes.readings)
    if any(layer.key not in readings for layer in layers):
        readings = guess(layers, {key: each.use for key, each in readings.items()}) | readings
    wishes = replace(wishes, readings=readings)
    files = ", ".join(dict.fromkeys(layer.file for layer in layers))
    if not (used := [layer for layer in layers if readings[layer.key].use != "none"]):
        raise UserError(f"No layer of {files} is parcels, buildings, streets or terrain.")

    middle = _middle_of_plot(used, wishes)
    reach = _reach(used, wishes, files, has_place=bool(wishes.at or middle))
    found = Features(projection := Projection.of(used, wishes, middle), reach)
    for layer in used:
        found.add(layer, readings[layer.key])
    counts = len(found.parcels), len(found.outlines), len(found.streets)
    for limit, count in zip(_LIMITS.values(), counts, strict=True):
        limit.check(f"Within {reach:,.0f} m, the site", count)

    terrain, level, ground_notes = _ground(found)
    if not (any(counts) or terrain):
        cure = "check the place, or give a larger radius" if found.left_out["far"] else ""
        cure = cure or "check which layer is which, and the units"
        raise UserError(f"Nothing of {files} lies within {reach:,.0f} m of the site: {cure}.")
    place = projection.place
    if wishes.at and place.crs and not wishes.place:
        _require_near(found, projection.middle, files)
    # A scene that is on a map has its level already, unless all that it had was flat.
    zero = place.at[2] if wishes.place and place.at[2] else round(level, 2)
    buildings = stand(
        without_wholes(found.outlines), terrain, zero, level if terrain or level else zero
    )
    held = plots.parcel_at(found.parcels, projection.middle) if wishes.at and place.crs else None
    plot = found.plot or [0] * (len(found.parcels) == 1 and not found.left_out["far"])
    notes = [
        *(note for layer in layers for note in layer.notes),
        *projection.notes,
        *ground_notes,
        *_notes(found, buildings, is_cut=bool(wishes.radius)),
    ]
    sheet = terrain.mesh if terrain else None
    return Town(
        parcels=tuple(found.parcels),
        buildings=tuple(buildings),
        streets=tuple(_draped(found.streets, terrain, zero)),
        ground=sheet and replace(sheet, vertices=sheet.vertices - (0, 0, zero)),
        plot=tuple(plot) if held is None else (held,),
        place=place._replace(at=(*place.at[:2], zero)),
        latitude=projection.latitude,
        longitude=projection.longitude,
        north=projection.north,
        notes=tuple(dict.fromkeys(notes)),
        focus=projection.middle,
    )


def _require_near(found: Features, at: Sequence[float], files: str) -> None:
    shapes = [*(each.outline for each in found.parcels), *(o.footprint for o in found.outlines)]
    gap = shapely.box(*shapely.total_bounds(shapes)).distance(shapely.Point(at)) if shapes else 0
    if gap > _USUAL_REACH:
        raise UserError(
            f"The place that was given is {gap:,.0f} m outside {files}: "
            "give the latitude and longitude of the plot."
        )


def _middle_of_plot(layers: Sequence[Layer], wishes: Wishes) -> Middle | None:
    for layer in layers:
        if wishes.readings[layer.key].use == "parcels" and is_the_plot(layer):
            point = shapely.point_on_surface(layer.shapes[shapely.area(layer.shapes).argmax()])
            return layer, point.x, point.y
    return None


def _reach(layers: Sequence[Layer], wishes: Wishes, files: str, has_place: bool) -> float:
    """Return the metres round the middle that are kept."""
    if wishes.radius:
        return min(wishes.radius, limits.TOWN_RADIUS)
    for use, limit in _LIMITS.items():
        count = sum(len(x.shapes) for x in layers if wishes.readings[x.key].use == use)
        if has_place and count > limit.most:
            return _USUAL_REACH
        limit.check(files, count)
    return limits.TOWN_RADIUS


def _ground(found: Features) -> tuple[Terrain | None, float, list[str]]:
    """Return the terrain, the ground's level at the middle in metres, and notes."""
    points = np.vstack([np.empty((0, 3)), *found.points])
    if any(outline.model for outline in found.outlines):
        points = _without_trees(points)
    levels = [points, *found.lines, *(grid.reshape(-1, 3) for grid in found.grids)]
    notes, terrain = [], None
    if any(map(len, levels)):
        area = _extent(found, np.vstack(levels)[:, :2])
        terrain = Terrain.of(points, found.lines, found.grids, area, fills=True)
        if not terrain:
            notes.append("The terrain has no levels under the site, and was left out.")
    bases = np.empty((0, 3)) if terrain else model_bases(found.outlines)
    if not are_level(bases):
        area = _extent(found, bases[:, :2])
        # The corners let two buildings, or a row of them, span an area.
        corners = shapely.get_coordinates(area)[:4]
        nearest = np.linalg.norm(corners[:, None] - bases[:, :2], axis=2).argmin(axis=1)
        corners = np.column_stack([corners, bases[nearest, 2]])
        terrain = Terrain.of(np.vstack([bases, corners]), within=area, fills=True)
        notes.append("The ground was made from the levels at which the buildings stand.")
    if terrain:
        return terrain, float(terrain.heights(np.array(found.projection.middle))), notes
    return None, float(bases[:, 2].max()) if len(bases) else 0.0, notes


def _without_trees(points: Floats) -> Floats:
    """Leave out the levels (n, 3) that tower over one nearby, as a city model's land has trees."""
    points = points[np.isfinite(points).all(axis=1)]
    cells = (points[:, :2] // _CELL).astype(np.int64) @ (1 << 32, 1)
    order = np.lexsort((points[:, 2], cells))
    filled, firsts = np.unique(cells[order], return_index=True)
    lowest = points[order[firsts], 2]
    ceiling = lowest + _CELL / 2
    for x, y in product(range(-3, 4), repeat=2):
        beside = filled + (x << 32) + y
        rows = np.searchsorted(filled, beside) % max(len(filled), 1)
        allowed = lowest[rows] + _CELL / 2 * (1 + np.hypot(x, y))
        ceiling = np.where(filled[rows] == beside, np.minimum(ceiling, allowed), ceiling)
    return points[points[:, 2] <= ceiling[np.searchsorted(filled, cells)]]


def _extent(found: Features, levels: Floats) -> shapely.Polygon:
    """Return the box that the ground fills: under all the town, and beyond where levels are."""
    middle, reach = np.array(found.projection.middle), found.reach
    low = np.maximum(np.nanmin(levels, axis=0), middle - reach)
    high = np.minimum(np.nanmax(levels, axis=0), middle + reach)
    shapes = [p.outline for p in found.parcels] + [o.footprint for o in found.outlines]
    corners = [shapely.get_coordinates(shapes), *(street.line for street in found.streets)]
    if len(town := np.vstack(corners)):
        low = np.clip(low, town.min(axis=0) - _SURROUNDINGS, town.min(axis=0) - _VERGE)
        high = np.clip(high, town.max(axis=0) + _VERGE, town.max(axis=0) + _SURROUNDINGS)
    return shapely.box(*low, *np.maximum(low, high))


def _draped(streets: Sequence[Street], terrain: Terrain | None, zero: float) -> Iterator[Street]:
    if terrain is None or not streets:
        yield from (each._replace(line=np.pad(each.line, ((0, 0), (0, 1)))) for each in streets)
        return
    lines = np.array([shapely.linestrings(street.line) for street in streets])
    steps = np.maximum(_DRAPE_STEP, shapely.length(lines) / 1000)
    plan, owners = shapely.get_coordinates(shapely.segmentize(lines, steps), return_index=True)
    points = np.column_stack([plan, terrain.heights(plan) - zero])
    # A point is kept where the street turns, or where the ground does.
    runs = np.diff(points, axis=0)
    ways = runs / np.maximum(np.linalg.norm(runs, axis=1, keepdims=True), 1e-9)
    is_kept = np.ones(len(points), bool)
    is_kept[1:-1] = (np.abs(np.diff(ways, axis=0)).max(axis=1) > 1e-4) | (owners[2:] != owners[:-2])
    ends = np.flatnonzero(np.diff(owners[is_kept])) + 1
    for street, line in zip(streets, np.split(points[is_kept], ends), strict=True):
        yield street._replace(line=line)


def _notes(found: Features, buildings: Sequence[Building], is_cut: bool) -> Iterator[str]:
    reasons = {
        "far": f"more than {found.reach:,.0f} m from the site's middle",
        "sliver": "too small or thin to be real",
        "twice": "drawn twice",
        "unbuilt": "with no storey above the ground",
    }
    for key, reason in reasons.items():
        if (count := found.left_out[key]) and not (key == "far" and is_cut):
            yield f"Left out: {counted(count, 'shape')} {reason}."
    if seem_in_feet(buildings):
        yield "The buildings are tall for their size: check that their heights are not in feet."
    if guessed := sum(building.is_guessed for building in buildings):
        if guessed < len(buildings):
            yield (
                f"The heights of {guessed:,} of {len(buildings):,} buildings were guessed from "
                "their neighbours."
            )
        else:
            yield f"Every height was guessed ({guessed:,}), as none is given: 9 m, or 3 m if small."
