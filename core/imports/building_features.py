"""A layer's features as parcels, outlines, streets and levels, in metres on the site."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..errors import UserError, clipped
from ..schema import Array, Bools, Floats
from . import guessing_fields as fields
from .asking import Reading
from .building_levels import Outline, heights_of
from .guessing import is_the_plot
from .guessing_shapes import areas_of
from .layers import THICKNESS, Layer
from .projecting import Projection
from .town import Parcel, Street

_SMALLEST, _THINNEST = 1.0, 0.15  # m² and m: any less is a sliver
_STRAIGHT = 0.002  # m off a straight side, within which a corner is none
_MOST_YARDS = 6  # in one building: a loop round more is a frame or a block
_WIDEST = 200.0  # m: any more is a mark for no data


@dataclass
class Features:
    """Features gathers what lies within reach of the site's middle, layer by layer."""

    projection: Projection
    reach: float  # m
    parcels: list[Parcel] = field(default_factory=list)
    plot: list[int] = field(default_factory=list)  # the parcels that a file calls the plot
    outlines: list[Outline] = field(default_factory=list)
    streets: list[Street] = field(default_factory=list)  # their lines are still (n, 2)
    points: list[Floats] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)
    grids: list[Floats] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)  # "far", "sliver", "twice", "unbuilt"
    _names: Counter[str] = field(default_factory=Counter)
    _seen: set[tuple[object, ...]] = field(default_factory=set)

    def add(self, layer: Layer, reading: Reading) -> None:
        if reading.use == "terrain":
            self._add_levels(layer, reading)
        elif layer.kind == "points" or (reading.use, layer.kind) == ("streets", "areas"):
            needed = "centre lines" if reading.use == "streets" else "outlines"
            raise UserError(f"{layer.key} has {layer.kind}, and {reading.use} must be {needed}.")
        elif reading.use == "streets":
            self._add_streets(layer, reading)
        elif layer.kind == "lines":
            self._add_areas(
                replace(layer, kind="areas", shapes=areas_of(layer), fields={}), reading
            )
        else:
            self._add_areas(layer, reading)

    def _in_reach(self, layer: Layer) -> tuple[Array, list[int]]:
        """Return the plans (n,) of the features that are in reach, and their rows."""
        shapes = shapely.transform(layer.shapes, partial(self.projection.local, layer))
        is_near = shapely.distance(shapes, shapely.Point(self.projection.middle)) <= self.reach
        self.left_out["far"] += int((~is_near).sum())
        return shapes[is_near], np.flatnonzero(is_near).tolist()

    def _add_areas(self, layer: Layer, reading: Reading) -> None:
        shapes, rows = self._in_reach(layer)
        if layer.is_drawn and reading.use == "buildings" and not layer.models:
            shapes, rows = _with_courtyards(shapes, rows, layer.fields.get(THICKNESS))
        shapes = _tidied(shapes)
        is_parcels = reading.use == "parcels"
        is_plot = is_parcels and is_the_plot(layer)
        scale = self.projection.z_scale(layer)
        heights, undersides = (each.tolist() for each in heights_of(layer, reading, scale))
        # A drawing often has both an outline and its hatch.
        marks = np.column_stack([shapely.bounds(shapes), shapely.area(shapes)]).round(2).tolist()
        levels = (_levels(layer.shapes[rows]) * scale).tolist()
        for row, shape, mark, level in zip(rows, shapes, marks, levels, strict=True):
            model = layer.models[row] if layer.models else None
            key = (reading.use, is_plot, *mark, str(heights[row]), undersides[row], model)
            if shape is None or key in self._seen or heights[row] < 0:
                why = "sliver" if shape is None else "twice" if key in self._seen else "unbuilt"
                self.left_out[why] += 1
                continue
            self._seen.add(key)
            if is_parcels:
                self.plot += [len(self.parcels)] * is_plot
                self.parcels.append(Parcel(self._name(layer, reading, row, "Parcel"), shape))
                continue
            if model:
                model = replace(model, vertices=self.projection.local(layer, model.vertices))
            name = self._name(layer, reading, row, "Building")
            outline = Outline(name, shape, heights[row], undersides[row], model, level)
            self.outlines.append(outline)

    def _add_streets(self, layer: Layer, reading: Reading) -> None:
        shapes, rows = self._in_reach(layer)
        circle = shapely.Point(self.projection.middle).buffer(self.reach, 32)
        shapely.prepare(circle)
        is_cut = ~shapely.contains(circle, shapes)
        shapes[is_cut] = shapely.line_merge(shapely.intersection(shapes[is_cut], circle))
        lines, owners = shapely.get_parts(shapely.simplify(shapes, 0.05), return_index=True)
        given = layer.fields.get(reading.width, [None] * len(layer.shapes))
        widths = fields.lengths(given, fields.UNITS[fields.unit_of(layer, reading)])
        widths = np.where((widths > 0) & (widths <= _WIDEST), widths, 0.0)
        for line, owner in zip(lines, owners, strict=True):
            if line.length > 0.5:
                name = self._name(layer, reading, row := rows[owner], "Street")
                self.streets.append(Street(name, shapely.get_coordinates(line), float(widths[row])))

    def _add_levels(self, layer: Layer, reading: Reading) -> None:
        local = partial(self.projection.local, layer)
        if layer.points is not None and layer.points.ndim == 3:
            self.grids.append(local(layer.points))
            return
        if any(layer.models):
            self.points.append(local(np.vstack([m.vertices for m in layer.models if m])))
            return
        if layer.points is None:
            parts, rows = shapely.get_parts(layer.shapes, return_index=True)
            points, part = shapely.get_coordinates(parts, include_z=True, return_index=True)
            points, rows = local(points), rows[part]
        else:
            points = local(layer.points)
            rows = part = np.arange(len(points))
        if reading.height in layer.fields:
            unit = fields.UNITS[fields.unit_of(layer, reading)]
            # A drawing in feet or inches has its levels written in feet.
            if not reading.unit and round(self.projection.z_scale(layer), 4) in (0.3048, 0.0254):
                unit = fields.UNITS["ft"]
            points[:, 2] = fields.lengths(layer.fields[reading.height], unit)[rows]
        # Corners that were drawn with no level would pull a survey's lines down to the sea.
        if (known := np.abs(points[:, 2][np.abs(points[:, 2]) > 0])).size and known.min() > 20:
            points[points[:, 2] == 0, 2] = np.nan
        if layer.kind == "lines":
            self.lines += np.split(points, np.flatnonzero(np.diff(part)) + 1)
        else:
            self.points.append(points)

    def _name(self, layer: Layer, reading: Reading, row: int, noun: str) -> str:
        """Return a name that no other has: the feature's own, or else its noun and a number."""
        value = layer.fields[reading.name][row] if reading.name in layer.fields else None
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        name = "" if value is None else clipped(str(value).strip(), 50)
        if not name:
            self._names[noun] += 1
            name = str(self._names[noun])
        name = f"{noun} {name}" if name[0].isdigit() and " " not in name else name
        self._names[name] += 1
        return f"{name} ({self._names[name]})" if self._names[name] > 1 else name


def _levels(shapes: Array) -> Floats:
    """Return the mean z (n,) of each shape's corners, or NaN."""
    points, owners = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    levels: Floats = np.bincount(owners, points[:, 2]) / np.bincount(owners)
    return levels


def _with_courtyards(
    shapes: Array, rows: list[int], heights: Sequence[float | None] | None
) -> tuple[Array, list[int]]:
    """Take a loop within another of its height for a courtyard, as a drawing has no holes."""
    shells = np.asarray(shapely.polygons(shapely.get_exterior_ring(shapes)))
    outer, inner = shapely.STRtree(shapes).query(shells, "contains_properly")
    tall = np.array([heights[row] or 0 if heights else 0 for row in rows])
    is_yard = (tall[outer] == tall[inner]) & shapely.intersects(shapes[outer], shapes[inner])
    is_yard &= np.bincount(outer, minlength=1)[outer] <= _MOST_YARDS
    outer, inner = outer[is_yard], inner[is_yard]
    depths = np.bincount(inner, minlength=len(shapes))
    for holder, yard in zip(outer, inner, strict=True):
        if depths[yard] == depths[holder] + 1:
            # A loop that nearly fills another is the inner face of its wall.
            is_wall = shells[yard].area > 0.8 * shells[holder].area
            cut = shapes[holder].union if is_wall else shapes[holder].difference
            shapes[holder] = cut(shells[yard])
    kept = np.flatnonzero(depths % 2 == 0)
    return shapes[kept], [rows[n] for n in kept]


def _tidied(shapes: Array) -> Array:
    """Return valid areas (n,) with no slivers and no needless corners, or None for each sliver."""
    shapes = shapely.simplify(shapes, _STRAIGHT)
    is_invalid = ~shapely.is_valid(shapes)
    shapes[is_invalid] = shapely.buffer(shapely.make_valid(shapes[is_invalid]), 0)
    is_plain = shapely.get_num_geometries(shapes) == 1
    shapes[is_plain] = shapely.get_geometry(shapes[is_plain], 0)
    for n in np.flatnonzero(~is_plain | (shapely.get_num_interior_rings(shapes) > 0)):
        parts = [
            _without_pinholes(part) for part in shapely.get_parts(shapes[n]) if _is_stout(part)
        ]
        shapes[n] = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
    shapes[~_is_stout(shapes)] = None
    return shapes


def _without_pinholes(area: shapely.Polygon) -> shapely.Polygon:
    holes = [ring for ring in area.interiors if _is_stout(shapely.Polygon(ring))]
    return shapely.Polygon(area.exterior, holes)


def _is_stout(shapes: Any) -> Bools:
    areas = shapely.area(shapes)
    is_stout: Bools = (areas >= _SMALLEST) & (2 * areas >= _THINNEST * shapely.length(shapes))
    return is_stout
