"""The scene's site objects as a brief's `[site]` table."""

from dataclasses import replace
from typing import Any

import bpy
import mathutils
import numpy as np

from ...core.brief.model import Brief
from ...core.brief.reader import read_brief
from ...core.errors import EntryRef, UserError, blaming
from ...core.geometry.mesh import Mesh
from ...core.geometry.polygons import is_sheet
from ...core.geometry.two_sided import look_over, one_sided
from ...core.memo import Reused
from ...core.schema import Floats
from ...core.site.origin import WORLD, Vector
from ...core.site.role_settings import HEIGHT, STRENGTH
from ...core.site.roles import ROLES, Kind
from ..properties.declared import as_typed, read_group
from ..properties.scene_settings import settings_of
from ..properties.site_object import site_properties
from ..properties.sun_path import read_sun_path
from .coordinates import design_placement, origin_object, world_matrix
from .evaluation import Evaluated, evaluate, moved, rounded
from .georeference import site_place
from .loops import read_lines, read_loop
from .placed import Placed, is_box, is_group, placed_objects
from .shapes import is_as_stored
from .solids import check_start_face, read_solid, read_vertices

_solids = Reused[tuple[Mesh, bool]]()


def brief_on_site(scene: bpy.types.Scene, data: dict[str, Any], only_near: bool = False) -> Brief:
    """Return the brief that has the scene's site, and `data` for all the rest."""
    site, meshes = read_sky(scene), dict[str, Mesh]()
    if origin_object(scene):
        site["origin"] = {"at": [0, 0, 0]}
    if place := site_place(scene):
        site["map"] = place.as_data()
    wanted = [each for each in placed_objects(scene) if ROLES[each.role].site_key]
    items = evaluate(scene, _near_the_plot(wanted) if only_near else wanted)
    if not only_near:
        _solids.begin()
    for item in items:
        role, name = ROLES[item.placed.role], item.placed.name
        values = read_group(site_properties(item.placed.obj), role.settings)
        listed = site.setdefault(role.site_key, [])
        with blaming(about=[EntryRef(role.site_key, len(listed), name)]):
            shapes = read_lines(item) if role.kind is Kind.LINE else [_shape(item)]
        for shape in shapes:
            if "mesh" in shape:
                # By number, because an object's name may be anything.
                reference = f"mesh {len(meshes) + 1}"
                meshes[reference], shape["mesh"] = shape["mesh"], reference
            listed.append({"name": name, **shape, **values})
    look_over(list(meshes.values()))
    brief = read_brief({**data, "site": site}, lambda name, _up: meshes[name], from_scene=True)
    if not brief.origin.is_moved:
        return brief
    # A place in the sky is seen from the origin that was found.
    lists: dict[str, list[Any]] = {}
    for item in (item for item in items if item.placed.kind is Kind.DIRECTION):
        turned = lists.setdefault(key := ROLES[item.placed.role].site_key, [])
        entry = brief.site.entries(key)[len(turned)]
        turned.append(replace(entry, towards=_towards(item, brief.origin.at)))
    lists = {key: [*own, *brief.site.entries(key)[len(own) :]] for key, own in lists.items()}
    return replace(brief, site=brief.site.with_entries(lists))


def _near_the_plot(site: list[Placed]) -> list[Placed]:
    """Leave out, by its box alone, each plain mesh of context that is well clear of the plot."""

    def sphere(obj: Any) -> tuple[Any, float]:
        matrix, box = world_matrix(obj), obj.bound_box
        low, high = (matrix @ mathutils.Vector(box[corner]) for corner in (0, 6))
        return (low + high).xy / 2, (high - low).length  # twice the radius, to spare

    def is_plain(each: Placed) -> bool:
        return each.obj.type in ("MESH", "CURVE") and not each.instancers and is_as_stored(each.obj)

    bpy.context.evaluated_depsgraph_get()  # or a box may be out of date
    plots = [sphere(each.obj) for each in site if each.role == "BOUNDARY" and is_plain(each)]
    if not plots:
        return site
    far = set()
    for each in (each for each in site if each.role == "CONTEXT" and is_plain(each)):
        middle, size = sphere(each.obj)
        if all((middle - at).length > size + width for at, width in plots):
            far.add(each)
    return [each for each in site if each not in far]


def read_sky(scene: bpy.types.Scene) -> dict[str, Any]:
    path = settings_of(scene).sun_path
    return {"sun_path": read_sun_path(path, design_placement(scene))} if path.use else {}


def offers_vertices(obj: Any) -> bool:
    """Return whether each of its vertices may be a point of its role, as for any force."""
    role = ROLES[site_properties(obj).role]
    return obj.type == "MESH" and role.kind is Kind.POINT and STRENGTH in role.settings


def _shape(item: Evaluated) -> dict[str, Any]:
    """Return the keys of its entry that give its geometry."""
    obj, role = item.placed.obj, ROLES[item.placed.role]
    if role.kind is Kind.DIRECTION:
        return {"towards": _towards(item)}
    if role.kind is Kind.LOOP:
        return read_loop(item)
    if offers_vertices(obj) and site_properties(obj).use_vertices:
        return {"mesh": read_vertices(item)}
    is_bare_empty = is_box(obj) or (is_group(obj) and not item.pieces)
    if role.kind is Kind.POINT or (role.look.marker and is_bare_empty):
        return {"at": _point(item).tolist()}

    (mesh, is_outline), height = _solid(item), site_properties(obj).height
    if role.kind is Kind.QUADS:
        check_start_face(item.placed, mesh)
    elif height and item.placed.role not in ("GARDEN", "GROUND") and is_sheet(one_sided(mesh)):
        return {"mesh": mesh, "height": as_typed(height)}
    elif is_outline and item.placed.role == "CONTEXT":
        return {"mesh": mesh, "height": HEIGHT.high}
    return {"mesh": mesh}


def _solid(item: Evaluated) -> tuple[Mesh, bool]:
    """Do as `read_solid`. A lone mesh of faces, as a neighbour is, is made only if it changed."""
    if len(item.pieces) != 1 or item.placed.obj.type != "MESH":
        return read_solid(item)
    mesh, matrix = item.pieces[0].geometry.mesh, item.pieces[0].matrix.tobytes()
    is_own = mesh.face_count and item.pieces[0].source == item.placed.obj
    return _solids.get((mesh.digest, matrix), read_solid, item) if is_own else read_solid(item)


def _point(item: Evaluated) -> Floats:
    """Return its origin (3,), or its middle if applying a location left the origin behind."""
    origin = item.matrix[:3, 3]
    if not item.pieces:
        return rounded(origin)
    corners = np.concatenate([moved(p.geometry.box_corners, p.matrix) for p in item.pieces])
    middle, size = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.ptp(corners, axis=0)
    is_at_hand = (np.abs(origin - middle) <= size / 2 + size.max() / 10).all()
    return rounded(origin if is_at_hand else middle)


def _towards(item: Evaluated, origin: Vector = WORLD.at) -> Vector:
    # A light shines down its own Z axis, and an arrow points up it.
    obj, axis = item.placed.obj, item.matrix[:3, 2]
    look = obj.empty_display_type if obj.type == "EMPTY" else None
    is_turned = look and np.linalg.norm(axis[:2]) > 1e-6 * abs(axis[2])
    is_beam = obj.type == "LIGHT" and obj.data.type != "POINT"
    # Anything else marks a place in the sky.
    is_aimed = is_beam or is_turned or look in ("SINGLE_ARROW", "ARROWS")
    towards = axis if is_aimed else _point(item) - origin
    if not towards.any():
        cause = "its Z scale is 0" if is_aimed else "it is at the origin; move it into the sky"
        raise UserError(f"{item.placed.subject} has no direction, because {cause}.")
    towards = towards / np.linalg.norm(towards)
    # People draw the arrow both ways, and only one of them has the sun in the sky.
    if item.placed.role == "SUN" and look == "SINGLE_ARROW" and towards[2] < -1e-6:
        towards = -towards
    return tuple(round(x, 6) + 0.0 for x in towards.tolist())
