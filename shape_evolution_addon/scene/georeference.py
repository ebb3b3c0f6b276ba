"""Where the scene is on a map: by our own record, by Bonsai's or by BlenderGIS's.

A scene's place is that of the world's origin and axes, in metres. Other add-ons' records are read,
and never changed.
"""

import json
import math
import sys
from contextlib import suppress
from typing import Any

import bpy
from mathutils import Matrix

from ...core.limits import FURTHEST
from ...core.site.map_place import IN_DEGREES, SYSTEM_WORDS, MapPlace
from ...core.site.origin import Origin
from ..properties.scene_settings import settings_of
from .coordinates import units_per_metre, world_to_site

_UNREADABLE = (AttributeError, LookupError, TypeError, ValueError, ZeroDivisionError)


def read_place(scene: bpy.types.Scene) -> MapPlace | None:
    """Return the scene's place. Ours holds until another add-on's is set or changed."""
    theirs, record = _foreign_place(scene), _record(scene)
    if theirs and record.get("beside") != theirs.as_data():
        return theirs
    with suppress(*_UNREADABLE):
        return _checked(**record["place"])
    return theirs


def write_place(scene: bpy.types.Scene, place: MapPlace | None, is_lent: bool = False) -> None:
    """Record the scene's place. One that `is_lent` by a brief goes when that brief's site does."""
    theirs = _foreign_place(scene)
    record = {"place": place and place.as_data(), "beside": theirs and theirs.as_data()}
    settings_of(scene).map_place = json.dumps({**record, "is_lent": is_lent}) if place else ""


def site_place(scene: bpy.types.Scene) -> MapPlace | None:
    """Return the place of the site's coordinates, which start at the origin object."""
    if (place := read_place(scene)) is None:
        return None
    to_site = world_to_site(scene) * units_per_metre(scene)
    x, y, z = (-to_site[:3, 3] @ to_site[:3, :3] / units_per_metre(scene)).tolist()
    turn = math.degrees(math.atan2(to_site[0, 1], to_site[0, 0]))
    return place.seen_from(Origin((x, y, z), turn)).rounded()


def take_place(
    scene: bpy.types.Scene, place: MapPlace | None, to_world: Matrix, restoring: bool
) -> None:
    """Take on the place of a brief's objects, which `to_world` stands in the scene."""
    has_own = read_place(scene) and not _record(scene).get("is_lent")
    if place is None or restoring:
        if has_own:
            return  # the user's own objects have not moved
        if place is None:
            write_place(scene, None)
            return
    x, y, z = (-each / units_per_metre(scene) for each in to_world.translation[:])
    turn = math.degrees(math.atan2(to_world[1][0], to_world[0][0]))
    world = place.seen_from(Origin(turn=-turn)).seen_from(Origin((x, y, z)))
    write_place(scene, world, is_lent=not has_own)


def _record(scene: bpy.types.Scene) -> dict[str, Any]:
    with suppress(*_UNREADABLE):
        return dict(json.loads(settings_of(scene).map_place))
    return {}


def _foreign_place(scene: bpy.types.Scene) -> MapPlace | None:
    for read in (_bonsai_place, _blender_gis_place):
        with suppress(*_UNREADABLE):
            return read(scene)
    return None


def _blender_gis_place(scene: Any) -> MapPlace:
    """Read its custom properties. A unit of Blender's is `scale` of the map's."""
    crs, scale = str(scene["SRID"]).strip(), scene.get("scale", 1) * units_per_metre(scene)
    at = scene["crs x"], scene["crs y"], 0.0
    return _checked(f"EPSG:{crs}" if crs.isdecimal() else crs, at, 0.0, scale)


def _bonsai_place(scene: Any) -> MapPlace:
    """Read what Bonsai has worked out from the IFC map conversion and its Blender offset."""
    values = scene.BIMGeoreferenceProperties
    x, y, z = map(float, values.model_origin_si.split(","))
    if not (x or y):
        raise ValueError("The project is on no map.")
    crs, unit = "", 1.0
    if name := _bonsai_system(values):
        from ...core.imports.map_grids import grid_of

        if (grid := grid_of(name)) and grid.crs.is_projected:
            crs, unit = grid.code, grid.unit
    # Its angle is from the project's north to the grid's.
    return _checked(crs, (x / unit, y / unit, z), -float(values.model_project_north), 1 / unit)


def _bonsai_system(values: Any) -> str:
    """Return the name of the project's system. Older releases have it only in the IFC file."""
    with suppress(RuntimeError, *_UNREADABLE):
        if name := getattr(values, "model_crs", ""):
            return str(name)
        return sys.modules["bonsai.tool"].Ifc.get().by_type("IfcProjectedCRS")[0].Name or ""
    return ""


def _checked(crs: str, at: Any, turn: float, scale: float) -> MapPlace:
    """Return a place that a brief can hold, or raise ValueError."""
    x, y, z = map(float, at)
    is_in_range = all(abs(each) < FURTHEST for each in (x, y, z, turn)) and 1e-6 <= scale <= 1e6
    if not (is_in_range and SYSTEM_WORDS.fullmatch(crs)) or crs.upper() in IN_DEGREES:
        raise ValueError("That is no place on a map's grid.")
    return MapPlace(crs, (x, y, z), math.remainder(turn, 360) + 0.0, float(scale))
