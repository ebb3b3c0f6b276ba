"""Which field of a layer is which, and the numbers that people write in them."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..schema import Floats
from . import guessing_words as words
from .asking import Reading
from .guessing_words import says
from .layers import METRES_IN, THICKNESS, Layer, Use

UNITS = {key: METRES_IN[key] for key in ("m", "ft", "cm", "mm")}
TALLEST, MOST_STOREYS = 830.0, 170  # m, and storeys: any more is a mark for no data
_SAMPLE = 2000
_NUMBER = r"(-?\d{1,9}(?:[.,]\d*)?|[.,]\d+)"
_LENGTH = re.compile(rf"[~<>+ ]*{_NUMBER}\s*(mm|cm|m|ft|feet|foot|['\u2032])?\s*{_NUMBER}?")
_ROMAN = re.compile(r"(?<![-\w])(?=[IVXL])(XL|L?X{0,3})(IX|IV|V?I{0,3})(?!\w)")
_TENS = "", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX"
_ONES = "", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"


def lengths(values: Sequence[Any], unit: float = 1.0) -> Floats:
    """Return metres (n,), or NaN. A value such as "12,5 m" or 30'6" overrules the field's unit."""
    return np.array([_length(value, unit) for value in values], float)


def _length(value: Any, unit: float) -> float:
    if not isinstance(value, str):
        is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
        return value * unit if is_number and abs(value) < 1e9 else math.nan
    if not (found := _LENGTH.match(value.strip().lower())):
        return math.nan
    number = float(found[1].replace(",", "."))
    if found[2] and found[2] not in ("m", "cm", "mm"):
        return (number + float((found[3] or "0").replace(",", ".")) / 12) * UNITS["ft"]
    return number * UNITS.get(found[2], unit)


def storeys(values: Sequence[Any]) -> Floats:
    """Return the storeys above ground (n,), or NaN, or -1 for what has none.

    Spain's Catastro writes "-I+IV" for four over a basement, and "P" for a patio.
    """
    counts = lengths(values)
    texts = {value for value in values if isinstance(value, str)}
    roman = {text: max(map(_from_roman, _ROMAN.findall(text.upper())), default=0) for text in texts}
    if any(roman.values()) and np.isnan(counts).mean() > 0.5:
        for n in np.flatnonzero(np.isnan(counts)):
            if isinstance(values[n], str) and values[n].strip(" ?"):
                counts[n] = roman[values[n]] or -1
        return counts
    return np.where((counts > 0) & (counts <= MOST_STOREYS), counts, np.nan)


def _from_roman(digits: tuple[str, str]) -> int:
    tens, ones = digits
    return 10 * _TENS.index(tens) + _ONES.index(ones)


def fields_for(layer: Layer, use: Use) -> Reading:
    """Return the reading of a layer for a use, with the fields that suit it."""
    if use == "none":
        return Reading(use)
    if use == "terrain":
        level = "" if has_levels(layer) else field_of(layer, f"{words.LEVEL} {words.HEIGHT}")
        return Reading(use, height=level)
    name = next(filter(None, (_naming(layer, names) for names in words.NAMES)), "")
    if use != "buildings":
        return Reading(use, width=_size(layer, words.WIDTH) * (use == "streets"), name=name)
    return Reading(use, _height(layer), _size(layer, words.STOREYS), name=name)


def has_levels(layer: Layer) -> bool:
    """Return whether a layer's own z is anywhere other than 0."""
    import shapely

    points = layer.points
    if points is None:
        points = shapely.get_coordinates(sampled(layer.shapes), include_z=True)
    return bool((np.abs(points[..., 2]) > 0).any())


def sampled(values: Any, most: int = _SAMPLE) -> Any:
    return values[:: len(values) // most + 1]


def field_of(layer: Layer, names: str) -> str:
    """Return the first field with such a name that holds numbers, or ""."""
    named = (key for key in layer.fields if says(key, names))
    return next((key for key in named if np.isfinite(lengths(layer.fields[key])).any()), "")


def _naming(layer: Layer, names: str) -> str:
    named = (key for key in layer.fields if says(key, names))
    return next((key for key in named if any(layer.fields[key])), "")


def _size(layer: Layer, names: str, barred: str = "") -> str:
    """Return the fullest of the fields with such a name, then one in metres, then the shortest."""
    read = storeys if names is words.STOREYS else lengths
    barred = f"{words.NOT_A_SIZE} {barred}"
    named = [key for key in layer.fields if says(key, names) and not says(key, barred)]
    filled = {key: (read(layer.fields[key]) > 0).mean() for key in named}

    def merit(key: str) -> tuple[float, bool, bool, int]:
        return round(filled[key], 1), filled[key] > 0, says(key, words.METRES), -len(key)

    best = max(named, key=merit, default="")
    return best if best and filled[best] else ""


def _height(layer: Layer) -> str:
    """Return the field of heights, or else of roofs' levels if one has the ground's, or ""."""
    if THICKNESS in layer.fields:
        return THICKNESS
    key = _size(layer, words.HEIGHT, f"{words.ABOVE_SEA} {words.GROUND} {words.STOREYS}")
    key = key or _size(layer, "(height|hgt)_(above|over)_ground")
    if key and not _are_levels(lengths(sampled(layer.fields[key]))):
        return key
    key = key or _size(layer, words.ROOF)
    if ground := key and ground_field(layer, key):
        rises = lengths(sampled(layer.fields[key])) - lengths(sampled(layer.fields[ground]))
        # A footprint's highest and lowest corners differ little, and say nothing of its height.
        return key if (rises > 2).sum() > np.isfinite(rises).sum() / 2 else ""
    return ""


def _are_levels(values: Floats) -> bool:
    """Return whether none is low and all are much alike, as levels above the sea are."""
    if len(known := values[values > 0]) < 8:
        return False
    low, high = np.percentile(known, [5, 95])
    return bool(low > 45 and high < 1.6 * low)


def ground_field(layer: Layer, height: str) -> str:
    """Return the field of the ground's level, if the field `height` is of levels too, or ""."""
    is_level = says(height, f"{words.ROOF} {words.ABOVE_SEA}")
    is_level = is_level or _are_levels(lengths(sampled(layer.fields[height])))
    ground = field_of(layer, words.GROUND) if is_level else ""
    return "" if ground == height else ground


def unit_of(layer: Layer, reading: Reading) -> str:
    """Return the unit of a layer's heights or widths: as told, as named, or as its values show."""
    key = reading.width if reading.use == "streets" else reading.height
    if reading.unit or key not in layer.fields or key == THICKNESS or says(key, words.METRES):
        return reading.unit or "m"
    if says(key, words.FEET):
        return "ft"
    values = lengths(sampled(layer.fields[key]))
    if reading.use == "buildings" and not ground_field(layer, key):
        if reading.storeys in layer.fields:
            each = values / storeys(sampled(layer.fields[reading.storeys]))
            if len(each := each[each > 0]) >= 3:
                return _unit_for(np.median(each), 7.5)
        if (values > 0).any() and (usual := np.median(values[values > 0])) > 250:
            return _unit_for(usual, 60)
    if reading.use == "streets" and (values > 0).any() and _is_in_north_america(layer):
        return _unit_for(np.median(values[values > 0]), 22)
    return "ft" if _is_in_feet(layer.crs) else "m"


def _is_in_north_america(layer: Layer) -> bool:
    """Return whether it is in degrees there, where open data has feet and does not say so."""
    import shapely

    west, south, east, north = shapely.total_bounds(layer.shapes)
    return bool(-170 < west <= east < -66 and 24 < south <= north < 72)


def _unit_for(usual: float, most: float) -> str:
    """Return the largest unit in which a usual value is at most so many metres."""
    return next((unit for unit, metres in UNITS.items() if usual * metres <= most), "m")


def _is_in_feet(crs: str) -> bool:
    import pyproj

    try:
        return bool(crs) and "foot" in pyproj.CRS(crs).axis_info[0].unit_name.lower()
    except (pyproj.exceptions.CRSError, IndexError):
        return False
