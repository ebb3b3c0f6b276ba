"""The scene's sun path."""

import math
from typing import Any

from bpy.props import BoolProperty, StringProperty
from mathutils import Matrix

from ...core.schema import Settings
from ...core.site.sun_path import SUN_PATH_SETTINGS, USUAL_DATE
from .declared import as_typed, group, property_for, read_group, write_group

SunPath = group(
    "sun_path",
    {
        "use": BoolProperty(
            name="Sun Path", description="Add the suns of a real place and date", options=set()
        ),
        "dates": StringProperty(
            name="Dates",
            description="Year-month-day. With several, between commas, hours are a mean day's",
            default=USUAL_DATE,
        ),
        **{setting.key: property_for(setting) for setting in SUN_PATH_SETTINGS},
    },
)


def _turned(north: float, degrees: float) -> float:
    return float(as_typed(math.fmod(north + degrees, 360)))


def read_sun_path(path: Any, placement: Matrix) -> dict[str, Any]:
    """The scene's north is the world's, and a brief's turns with the origin object."""
    values = read_group(path, SUN_PATH_SETTINGS)
    north = _turned(values["north"], -math.degrees(placement.to_euler().z))
    return {**values, "north": north, "dates": path.dates}


def write_sun_path(path: Any, values: Settings | None, placement: Matrix) -> None:
    path.use = values is not None
    if values:
        north = _turned(values["north"], math.degrees(placement.to_euler().z))
        write_group(path, {**values, "north": north, "dates": ", ".join(values["dates"])})
