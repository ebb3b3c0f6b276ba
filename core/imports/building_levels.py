"""How high buildings are, and where they stand on the ground."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.mesh import Mesh
from ..schema import Array, Bools, Floats
from . import guessing_fields as fields
from . import guessing_words as words
from .asking import Reading
from .layers import STOREY, THICKNESS, Layer
from .terrain import Terrain
from .town import Building

_USUAL_HEIGHT = 9.0  # m, where no building has one
_SHED = 30.0  # m²: a smaller building is guessed to have one storey
_LOWEST = 0.5  # m: a lower height is a mark for no data
_NEARBY = 60.0  # m
_STEP = 4.0  # m between the places where the ground is read along a wall
_LEVEL = 0.3  # m by which bases may differ on level ground
_ADRIFT = 15.0  # m between most models and the terrain, which shows that they have another datum


class Outline(NamedTuple):
    """An Outline is a building as its file has it, before it is stood on the ground."""

    name: str
    footprint: shapely.Polygon | shapely.MultiPolygon
    height: float  # m above the ground; NaN if it is not known
    underside: float  # m above the ground, of a raised part
    model: Mesh | None
    level: float  # m: the z at which it is drawn, which in a survey may be its roof's; or NaN


def heights_of(layer: Layer, reading: Reading, z_scale: float) -> tuple[Floats, Floats]:
    """Return each area's height and underside, (n,) in metres.

    A height is NaN if it is not known, and under 0 for an area with nothing above the ground.
    """
    nothing = [None] * len(layer.shapes)

    def column(key: str) -> Sequence[object]:
        return layer.fields.get(key, nothing)

    unit = fields.UNITS[fields.unit_of(layer, reading)]
    unit = z_scale if reading.height == THICKNESS else unit
    heights = fields.lengths(column(reading.height), unit)
    if reading.height and (ground := fields.ground_field(layer, reading.height)):
        heights -= fields.lengths(column(ground), unit)
    is_given = (heights >= _LOWEST) & (heights <= fields.TALLEST)
    heights = np.where(is_given, heights, STOREY * fields.storeys(column(reading.storeys)))
    heights[_are_absent(layer, reading)] = -1
    undersides = fields.lengths(column(fields.field_of(layer, words.UNDERSIDE)), unit)
    skipped = fields.lengths(column(fields.field_of(layer, words.LOWEST_STOREY)))
    undersides = np.where(undersides > 0, undersides, STOREY * skipped)
    # Some maps use these names for the lowest roof, or for a level above the sea.
    is_raised = (undersides > 0) & ~(undersides >= heights)
    if len(is_raised) > 10 and is_raised.mean() > 0.9:
        is_raised[:] = False
    return heights, np.where(is_raised, undersides, 0.0)


def _are_absent(layer: Layer, reading: Reading) -> Bools:
    """Return which buildings (n,) a register lists that are underground, or are gone."""
    is_absent = np.zeros(len(layer.shapes), bool)
    for key, values in layer.fields.items() if reading.use == "buildings" else ():
        if words.says(key, words.STATES):
            is_absent |= [isinstance(v, str) and words.says(v, words.ABSENT) for v in values]
        elif key == reading.storeys and words.says(key, "above_ground") and not reading.height:
            is_absent |= fields.lengths(values) == 0
    return is_absent


def without_wholes(outlines: Sequence[Outline]) -> list[Outline]:
    """Leave out each building with no height whose parts, which have one, cover it."""
    footprints = np.array([outline.footprint for outline in outlines], object)
    is_known = np.array([bool(o.model) or o.height > 0 for o in outlines], bool)
    parts = footprints[is_known & np.array([not o.underside for o in outlines], bool)]
    tree = shapely.STRtree(shapely.point_on_surface(parts))
    whole, part = tree.query(footprints, "contains")
    covered = np.bincount(whole, shapely.area(parts[part]), len(outlines))
    return list(compress(outlines, is_known | (covered < 0.8 * shapely.area(footprints))))


def seem_in_feet(buildings: Sequence[Building]) -> bool:
    """Return whether they are the size of houses in plan, yet none is low and most are tall."""
    given = [b for b in buildings if not (b.is_guessed or b.model)]
    if len(given) < 20 or np.median(shapely.area([b.footprint for b in given])) > 200:
        return False
    return bool((np.percentile([b.top - b.base for b in given], [5, 50]) > (8, 13)).all())


def stand(
    outlines: Sequence[Outline], terrain: Terrain | None, zero: float, flat: float
) -> list[Building]:
    """Return buildings on the terrain, or else at the level `flat`. `zero` becomes z = 0."""
    if not outlines:
        return []
    footprints = np.array([outline.footprint for outline in outlines], object)
    heights, undersides = np.array([outline[2:4] for outline in outlines]).T
    low, high = _ground_under(footprints, terrain, flat)
    spans = _spans(outlines)
    has_model = ~np.isnan(spans[:, 0])
    heights = np.where(has_model, spans[:, 1] - spans[:, 0], heights)
    drawn = np.array([outline.level for outline in outlines])
    if (
        terrain
        and (is_roof := (drawn != 0) & (drawn > high + 2) & (drawn < low + 300)).mean() > 0.5
    ):
        heights = np.where(np.isnan(heights) & is_roof, drawn - low, heights)
    is_guessed = np.isnan(heights)
    heights[is_guessed] = _guessed(footprints, heights)
    heights = np.where(is_guessed & (undersides > 0), undersides + STOREY, heights)

    # A tower's height counts from the same level as that of the podium under it.
    datum = low.copy()
    if terrain:
        middles = shapely.point_on_surface(footprints)
        upper, lower = shapely.STRtree(footprints).query(middles, "within")
        np.minimum.at(datum, upper, low[lower])
    bases = np.where(undersides > 0, datum + undersides, low)
    tops = np.maximum(datum + heights, high + np.minimum(heights, STOREY - 0.5))

    models = [outline.model for outline in outlines]
    if has_model.any():
        gaps, is_grounded = spans[:, 0] - low, _are_grounded(outlines, spans)
        is_adrift = abs(np.median(gaps[is_grounded])) > _ADRIFT
        for n in np.flatnonzero(has_model):
            drop = zero + is_adrift * (gaps[n] if is_grounded[n] else np.median(gaps[is_grounded]))
            models[n] = model = _lowered(models[n], drop, low[n] - zero if is_grounded[n] else None)
            bases[n], tops[n] = model.vertices[:, 2].min() + zero, spans[n, 1] - drop + zero
    levels = (np.column_stack([bases, tops]) - zero).round(3).tolist()
    return [
        Building(outline.name, outline.footprint, base, top, guessed, model)
        for outline, (base, top), guessed, model in zip(
            outlines, levels, is_guessed.tolist(), models, strict=True
        )
    ]


def _lowered(model: Mesh | None, drop: float, ground: float | None) -> Mesh:
    """Return a model moved down, with its floor let down further to any ground below that."""
    assert model is not None
    vertices = model.vertices - (0, 0, drop)
    levels = vertices[:, 2]
    if ground is not None and levels.min() > ground + 0.01:
        levels[levels < levels.min() + min(0.05, np.ptp(levels) / 2)] = ground
    return replace(model, vertices=vertices)


def _ground_under(footprints: Array, terrain: Terrain | None, flat: float) -> tuple[Floats, Floats]:
    """Return the lowest and the highest ground (n,) along each footprint's walls."""
    if terrain is None:
        return np.full(len(footprints), flat), np.full(len(footprints), flat)
    points, owners = shapely.get_coordinates(
        shapely.segmentize(footprints, _STEP), return_index=True
    )
    levels, firsts = terrain.heights(points), np.searchsorted(owners, np.arange(len(footprints)))
    return np.minimum.reduceat(levels, firsts), np.maximum.reduceat(levels, firsts)


def _guessed(footprints: Array, heights: Floats) -> Floats:
    """Return a height for each that has none: the median of those nearby that are of its size."""
    areas, is_known = shapely.area(footprints), ~np.isnan(heights)
    known, wanted = np.flatnonzero(is_known), np.flatnonzero(~is_known)
    # One tower with a height says nothing of a town that has none.
    is_telling = len(known) >= min(10, len(wanted) / 4) and len(known) > 0
    guesses = np.full(len(wanted), np.median(heights[known]) if is_telling else _USUAL_HEIGHT)
    middles = shapely.centroid(footprints)
    x, y = shapely.get_coordinates(middles[wanted]).T
    around = shapely.box(x - _NEARBY, y - _NEARBY, x + _NEARBY, y + _NEARBY)
    asking, found = shapely.STRtree(middles[known]).query(around)
    is_like = np.abs(np.log(areas[wanted[asking]] / areas[known[found]])) < np.log(5)
    asking, nearby = asking[is_like], heights[known[found[is_like]]]
    order = np.lexsort((nearby, asking))
    rows, firsts, counts = np.unique(asking[order], return_index=True, return_counts=True)
    guesses[rows] = nearby[order][firsts + (counts - 1) // 2]
    # Nor is a house as tall as the tower next to it.
    guesses = np.minimum(guesses, np.maximum(2 * np.sqrt(areas[wanted]), _USUAL_HEIGHT))
    return np.where(areas[wanted] < _SHED, np.minimum(guesses, STOREY), guesses)


def _spans(outlines: Sequence[Outline]) -> Floats:
    """Return each model's lowest and highest level, (n, 2), and NaN where there is no model."""
    levels = (o.model.vertices[:, 2] if o.model else np.array([np.nan]) for o in outlines)
    return np.array([(each.min(), each.max()) for each in levels]).reshape(-1, 2)


def _are_grounded(outlines: Sequence[Outline], spans: Floats) -> Bools:
    """Return which have a model that is not a part on top of another, such as a dormer."""
    footprints = np.array([outline.footprint for outline in outlines], object)
    upper, lower = shapely.STRtree(footprints).query(shapely.point_on_surface(footprints), "within")
    is_grounded: Bools = ~np.isnan(spans[:, 0])
    is_grounded[upper[spans[upper, 0] > spans[lower, 0] + 2]] = False
    return is_grounded


def model_bases(outlines: Sequence[Outline]) -> Floats:
    """Return the ground that models show: a level (n, 3) at the middle of each that is on it."""
    spans = _spans(outlines)
    if np.isnan(spans).all():
        return np.empty((0, 3))
    rows = np.flatnonzero(_are_grounded(outlines, spans))
    middles = shapely.point_on_surface([outlines[n].footprint for n in rows])
    return np.column_stack([shapely.get_coordinates(middles), spans[rows, 0]])


def are_level(points: Floats) -> bool:
    return not len(points) or bool(np.ptp(points[:, 2]) <= _LEVEL)
