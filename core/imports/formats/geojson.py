"""GeoJSON: a collection, a feature or a bare geometry, or one of those on each line."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ... import limits
from ...errors import UserError
from ...schema import Array, Floats
from ..layers import Layer
from . import cityjson
from .features import columns_of, layers_of
from .files import NothingToRead, expecting
from .json_values import is_city, read_values
from .parts import shapes_of

_WIDEST = 1.0  # degrees: if most features are wider, their numbers are a drawing's own


def read(path: Path) -> list[Layer]:
    with expecting(path, "GeoJSON"):
        values = read_values(path)
    return cityjson.layers_in(path, values) if is_city(values) else layers_in(path, values)


def layers_in(path: Path, values: list[Any]) -> list[Layer]:
    with expecting(path, "GeoJSON"):
        features = list(_features(path, values))
        limits.FEATURES.check(path.name, len(features))
        shapes = shapes_of([feature.get("geometry") for feature in features])
        fields = columns_of([_properties(feature) for feature in features])
        crs = next(filter(None, map(_stated_system, values)), "")
    notes = []
    if _spans_date_line(shapes):
        shapes = shapely.transform(shapes, _eastwards, include_z=True)
        crs = crs or "EPSG:4326"
    if not crs and _may_be_degrees(shapes):
        crs = "EPSG:4326"
    elif not crs and _may_be_degrees(swapped := _swapped(shapes)):
        shapes, crs = swapped, "EPSG:4326"
        notes.append(f"{path.name}: its latitudes came before its longitudes, and were swapped.")
    if layers := layers_of(path.name, "", shapes, fields, crs, notes=notes):
        return layers
    raise NothingToRead(f"{path.name} has no features with shapes.")


def _features(path: Path, values: list[Any]) -> Iterator[dict[str, Any]]:
    for value in values:
        if isinstance(value, list):
            yield from _features(path, value)
        elif isinstance(value, dict) and "features" in value:
            yield from _features(path, [each for each in value["features"] or () if each])
        elif isinstance(value, dict) and ("geometry" in value or value.get("type") == "Feature"):
            yield value
        elif isinstance(value, dict) and ("coordinates" in value or "geometries" in value):
            yield {"geometry": value}
        else:
            raise UserError(f"{path.name} is JSON, but neither GeoJSON nor CityJSON.")


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties") or {}
    return {"id": feature["id"], **properties} if "id" in feature else properties


def _stated_system(value: Any) -> str:
    """Return what the `crs` member of GeoJSON's first version says."""
    crs = value.get("crs") if isinstance(value, dict) else None
    if not isinstance(crs, dict):
        return crs if isinstance(crs, str) else ""
    stated = crs.get("properties") or {}
    name = str(stated.get("name") or stated.get("urn") or stated.get("code") or "")
    return f"EPSG:{name}" if name.isdigit() else name


def _may_be_degrees(shapes: Array) -> bool:
    boxes = shapely.bounds(shapes[~shapely.is_missing(shapes)])
    if not len(boxes):
        return True
    # By the median, so that a stray feature decides nothing.
    furthest = np.median(np.abs(boxes), axis=0)
    widths = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    width = np.median(widths) or np.ptp(np.percentile(boxes, [25, 75], axis=0), axis=0).max()
    return bool((furthest <= [180, 90, 180, 90]).all() and width < _WIDEST)


def _spans_date_line(shapes: Array) -> bool:
    x, y = shapely.get_coordinates(shapes).T
    is_beside = (np.abs(np.abs(x) - 179.75) <= 0.25).all()
    return bool(len(x) and is_beside and x.min() < 0 < x.max() and np.ptp(y) < _WIDEST)


def _eastwards(points: Floats) -> Floats:
    return np.column_stack([points[:, 0] % 360, points[:, 1:]])


def _swapped(shapes: Array) -> Array:
    return shapely.transform(shapes, lambda points: points[:, [1, 0, 2]], include_z=True)
