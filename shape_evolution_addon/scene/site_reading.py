"""The scene's site objects as a brief's `[site]` table."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.brief.model import Brief
from ...core.brief.reader import read_brief
from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.geometry.polygons import is_sheet
from ...core.geometry.two_sided import one_sided
from ...core.schema import Array
from ...core.site.model import EXPONENT, GROUP, HEIGHT, HOURS, MIN_HOURS, STRENGTH, WORLD, Vector
from ..properties.declared import as_typed, read_group
from ..properties.scene_settings import settings_of
from ..properties.site_object import ROLES, site_properties
from ..properties.sun_path import read_sun_path
from .frame import origin_object, placement
from .loops import read_loop
from .placed import is_box, is_group, placed_objects
from .seeds import start_face
from .solids import read_solid, read_vertices
from .survey import Sighting, rounded, survey


def brief_on_site(scene: bpy.types.Scene, data: dict[str, Any]) -> Brief:
    """`data` is the rest of the brief."""
    site, meshes = read_sky(scene), dict[str, Mesh]()
    if origin_object(scene):
        site["origin"] = {"at": [0, 0, 0]}
    # Outlines are a design setting.
    sightings = survey(scene, [each for each in placed_objects(scene) if each.role != "OUTLINE"])
    for seen in sightings:
        entry = {"name": seen.placed.name, **_entry(seen)}
        if "mesh" in entry:
            # By number, because an object's name may be anything.
            reference = f"mesh {len(meshes) + 1}"
            meshes[reference], entry["mesh"] = entry["mesh"], reference
        site.setdefault(ROLES[seen.placed.role].site_key, []).append(entry)
    brief = read_brief({**data, "site": site}, lambda name, _up: meshes[name], from_scene=True)
    if not brief.origin.is_moved:
        return brief
    # A place in the sky is seen from the origin that was found.
    placed = iter(seen for seen in sightings if seen.placed.role == "SUN")
    suns = (
        sun if sun.time else replace(sun, towards=_towards_sun(next(placed), brief.origin.at))
        for sun in brief.site.suns
    )
    return replace(brief, site=replace(brief.site, suns=tuple(suns)))


def read_sky(scene: bpy.types.Scene) -> dict[str, Any]:
    path = settings_of(scene).sun_path
    return {"sun_path": read_sun_path(path, placement(scene))} if path.use else {}


def _entry(seen: Sighting) -> dict[str, Any]:
    obj, role = seen.placed.obj, seen.placed.role
    properties = site_properties(obj)
    if role == "SUN":
        return {"towards": _towards_sun(seen), **read_group(properties, [HOURS, GROUP])}
    if role in ("ATTRACTOR", "REPELLER"):
        force = read_group(properties, [STRENGTH, EXPONENT])
        if properties.use_vertices and obj.type == "MESH":
            return {"mesh": read_vertices(seen), **force}
        return {"at": _point(seen).tolist(), **force}
    is_marker = is_box(obj) or (is_group(obj) and not seen.pieces)
    if ROLES[role].is_point or (role == "LANDMARK" and is_marker):
        return {"at": _point(seen).tolist()}
    if role == "SEED":
        return read_loop(seen)

    mesh, is_outline = read_solid(seen)
    if role == "GARDEN":
        return {"mesh": mesh, **read_group(properties, [MIN_HOURS])}
    if role == "SEED_SOLID":
        return {"mesh": mesh, "face": start_face(seen.placed, mesh)}
    if properties.height and is_sheet(one_sided(mesh)):
        return {"mesh": mesh, "height": as_typed(properties.height)}
    if is_outline and role == "CONTEXT":
        return {"mesh": mesh, "height": HEIGHT.high}
    return {"mesh": mesh}


def _point(seen: Sighting) -> Array:
    """Its origin, or its middle if the origin was left behind, as applying a location does."""
    origin = seen.matrix[:3, 3]
    if not seen.pieces:
        return rounded(origin)
    corners = np.concatenate(
        [
            each.geometry.box_corners @ each.matrix[:3, :3].T + each.matrix[:3, 3]
            for each in seen.pieces
        ]
    )
    middle, size = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.ptp(corners, axis=0)
    is_at_hand = (np.abs(origin - middle) <= size / 2 + size.max() / 10).all()
    return rounded(origin if is_at_hand else middle)


def _towards_sun(seen: Sighting, origin: Vector = WORLD.at) -> Vector:
    # A light shines down its own Z axis, and an arrow points up it.
    obj, axis = seen.placed.obj, seen.matrix[:3, 2]
    look = obj.empty_display_type if obj.type == "EMPTY" else None
    is_turned = look and np.linalg.norm(axis[:2]) > 1e-6 * abs(axis[2])
    is_beam = obj.type == "LIGHT" and obj.data.type != "POINT"
    # Anything else marks a place in the sky.
    is_aimed = is_beam or is_turned or look in ("SINGLE_ARROW", "ARROWS")
    towards = axis if is_aimed else _point(seen) - origin
    if not towards.any():
        cause = "its Z scale is 0" if is_aimed else "it is at the origin; move it into the sky"
        raise UserError(f"{seen.placed.subject} has no direction, because {cause}.")
    towards = towards / np.linalg.norm(towards)
    # People draw the arrow both ways, and only one of them has the sun in the sky.
    if look == "SINGLE_ARROW" and towards[2] < -1e-6:
        towards = -towards
    return tuple(round(x, 6) + 0.0 for x in towards.tolist())
