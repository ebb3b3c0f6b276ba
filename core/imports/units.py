"""The units of a file that is on no map, judged by the sizes that they would give it."""

import math
import re

from .asking import Answer
from .coverage import Coverage
from .layers import METRES_IN

UNITS = {key: METRES_IN[key] for key in ("m", "mm", "cm", "ft", "in")}  # the likeliest first
_NAMES = {"m": "metres", "mm": "millimetres", "cm": "centimetres", "ft": "feet", "in": "inches"}
_NAMES |= {"dm": "decimetres", "km": "kilometres", "yd": "yards", "us-ft": "US survey feet"}
_SPELLINGS = {"foot": "ft", "inch": "in", "usft": "us-ft", "ftus": "us-ft"}


def unit_named(word: str) -> float:
    """Return the metres in a unit such as "mm", "Meters" or "2.5cm", or 0 if that is no unit."""
    word = word.strip().lower().replace("meter", "metre")
    if scaled := re.fullmatch(r"(\d{1,6}(?:[.,]\d{1,9})?)([a-z-]+)", word):
        return float(scaled[1].replace(",", ".")) * unit_named(scaled[2])
    key = next((key for key, name in _NAMES.items() if name.lower() in (word, word + "s")), word)
    return METRES_IN.get(_SPELLINGS.get(key, key), 0.0)


def unit_name(unit: float) -> str:
    return _NAMES[key] if (key := _key(unit)) else f"units of {unit:g} m"


def _key(unit: float) -> str:
    return next(
        (key for key, own in METRES_IN.items() if math.isclose(own, unit, rel_tol=1e-7)), ""
    )


def length_text(metres: float) -> str:
    unit = "mm" if metres < 1 else "m" if metres < 10_000 else "km"
    length = metres / METRES_IN[unit]
    return f"{length:,.0f} {unit}" if length >= 10 else f"{length:.2g} {unit}"


def size_text(file: Coverage, unit: float) -> str:
    """Return how large a unit would make a file, to follow "would be" or "is"."""
    whole = f"{length_text(file.width * unit)} wide"
    if len(file.areas) < 2:
        return whole
    return f"{whole}, with plots or buildings of about {length_text(file.size * unit)}"


def unit_answer(file: Coverage, unit: float) -> Answer:
    name, subject = unit_name(unit), "the plot" if len(file.areas) == 1 else "it"
    meaning = f"{name[0].upper()}{name[1:]}: {subject} would be {size_text(file, unit)}"
    return Answer(_key(unit), meaning)


def is_possible(file: Coverage, unit: float) -> bool:
    """Return whether a site could be as large as this unit would make the file."""
    if not file.size:
        return 8 <= file.width * unit <= 50_000
    return file.width * unit >= 8 and 1.5 <= file.size * unit <= 1500


def is_usual(file: Coverage, unit: float) -> bool:
    if not file.size:
        return 15 <= file.width * unit <= 5000
    return file.width * unit >= min(10 + 2 * len(file.areas), 50) and 9 <= file.size * unit <= 300


def is_like_utm(file: Coverage) -> bool:
    """Return whether it has a UTM zone's numbers, which no grid in feet has."""
    x, y = file.middle
    return bool(160_000 < x < 840_000 and 2_500_000 < y < 10_000_000)


def likely_units(file: Coverage) -> list[float]:
    """Return the one unit that a file must be in, or else all that it may, the likeliest first."""
    header = file.layers[0].unit
    if is_possible(file, 1.0) and not (header and is_usual(file, header)):
        # Map grids are in metres or in feet, and a drawing with a metric header is not in feet.
        is_metric = _key(header).endswith("m") or is_like_utm(file)
        if not file.is_cad or (is_metric and not file.is_near_zero):
            return [1.0]
    if header and is_usual(file, header):
        # Inches are what a CAD program writes unasked.
        rivals = [unit for unit in (1.0, 0.001) if _key(header) == "in" and is_usual(file, unit)]
        if is_like_utm(file) and is_possible(file, 1.0):
            rivals = [1.0]
        return list(dict.fromkeys([*rivals, header]))
    possible = [unit for unit in UNITS.values() if is_possible(file, unit)]
    possible.sort(key=lambda unit: (not is_usual(file, unit), unit != header))
    units = list(dict.fromkeys([*(possible or UNITS.values()), *[header] * bool(_key(header))]))
    return units if len(units) > 1 or is_usual(file, units[0]) else list(UNITS.values())
