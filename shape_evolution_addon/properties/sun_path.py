"""The scene's sun path."""

import math
from typing import Any

from mathutils import Matrix

from ...core.goals.guidance import GUIDANCE, midwinter
from ...core.schema import Settings
from ...core.site.sun_path import SUN_PATH_SETTINGS, USUAL_DATE, usual_offset
from .declared import as_typed, field, group, property_for, read_group, write_group

_BY_USER = 99.0  # in place of a zone


# These follow edits alone, so that opening a file never changes what its runs were made for.
def _follow_longitude(path: Any, _context: Any) -> None:
    zone = usual_offset(as_typed(path.longitude))
    if not path.is_property_set("utc_offset") or path.zone not in (_BY_USER, zone):
        path.utc_offset, path.zone = zone, zone
    path.id_data.update_tag()


def _keep_offset(path: Any, _context: Any) -> None:
    path.zone = _BY_USER
    path.id_data.update_tag()


def _follow_latitude(path: Any, _context: Any) -> None:
    if path.is_midwinter:
        path.dates, path.is_midwinter = midwinter(path.latitude), True
    path.id_data.update_tag()


def _keep_dates(path: Any, _context: Any) -> None:
    path.is_midwinter = False
    path.id_data.update_tag()


_UPDATES: dict[str, Any] = {
    "latitude": {"update": _follow_latitude},
    "longitude": {"update": _follow_longitude},
    "utc_offset": {"update": _keep_offset},
}
_PROPERTIES = {
    "use": field("Sun Path", "Add the suns of a real place and date", False),
    "dates": field(
        "Dates",
        "Year-month-day. With several, between commas, hours are a mean day's",
        USUAL_DATE,
        update=_keep_dates,
    ),
    **{each.key: property_for(each, **_UPDATES.get(each.key, {})) for each in SUN_PATH_SETTINGS},
    "zone": field(
        "Zone",
        "The UTC offset stays while the longitude is nearest this hour's",
        _BY_USER,
        {"HIDDEN"},
    ),
    "is_midwinter": field("Midwinter", "The date follows the hemisphere", False, {"HIDDEN"}),
}
SunPath = group("sun_path", _PROPERTIES)


def _turned(north: float, degrees: float) -> float:
    return float(as_typed(math.fmod(north + degrees, 360)))


def read_sun_path(path: Any, placement: Matrix) -> dict[str, Any]:
    """Return a brief's table, whose north turns with the origin, where a scene's is the world's."""
    values = read_group(path, SUN_PATH_SETTINGS)
    north = _turned(values["north"], -math.degrees(placement.to_euler().z))
    return {**values, "north": north, "dates": path.dates}


def write_sun_path(path: Any, values: Settings | None, placement: Matrix) -> None:
    path.use = values is not None
    if values:
        north = _turned(values["north"], math.degrees(placement.to_euler().z))
        write_group(path, {**values, "north": north, "dates": ", ".join(values["dates"])})
        path.zone = usual_offset(as_typed(path.longitude))
        guided = GUIDANCE["MIDWINTER"].sun_path(path.latitude)
        path.is_midwinter = all(getattr(path, key) == value for key, value in guided.items())
