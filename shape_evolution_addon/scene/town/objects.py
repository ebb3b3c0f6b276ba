"""Making a town's objects, and splitting single buildings out of those that were joined."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from ....core.geometry.mesh import Mesh
from ....core.schema import Floats, Ints, Material
from ....core.site.roles import ROLES
from ...properties.site_object import site_properties
from ..coordinates import units_per_metre
from ..meshes import attribute_array, fill_mesh, new_mesh, read_mesh
from . import marks
from .parts import Part, Wire

_ROLES = {marks.BUILDING: "CONTEXT", marks.STREET: "STREET", marks.GROUND: "GROUND"}
_HOMES = {marks.BUILDING: marks.BUILDINGS, marks.STREET: marks.STREETS}
_GUESSED = Material("guessed", "Height Guessed", (0.62, 0.50, 0.33))


def add(scene: bpy.types.Scene, part: Part) -> None:
    role, scale = _ROLES.get(part.kind, "NONE"), units_per_metre(scene)
    foot = np.zeros(3)
    if isinstance(part.shape, Wire):
        data = _wire_mesh(part, part.shape, scale)
    else:
        declared = ROLES[role]
        assert declared.look.colour
        usual = Material(declared.noun, declared.label, declared.look.colour)
        if part.kind == marks.BUILDING and len(part.features) == 1:
            foot = _foot(part.shape)
        mesh = replace(part.shape, vertices=part.shape.vertices - foot)
        data = new_mesh(part.name, [_GUESSED if part.is_guessed else usual], mesh, scale)
        data.validate()
        if part.kind == marks.GROUND:
            data.shade_smooth()
    obj: Any = bpy.data.objects.new(part.name, data)
    obj.location, site_properties(obj).role = foot * scale, role
    if part.kind == marks.STREET:
        site_properties(obj).width = part.width
    if part.is_guessed:
        obj[marks.GUESSED] = len(part.features)
    marks.collection(scene, _HOMES.get(part.kind, marks.TOP)).objects.link(obj)
    marks.mark(obj, part.kind, part.features)
    marks.note_as_made(obj)


def _foot(mesh: Mesh) -> Floats:
    """Return the middle of its base (3,), about which a building is turned or made taller."""
    low, high = mesh.bounds()
    return np.append((low + high)[:2] / 2, low[2]).round(2)


def _wire_mesh(part: Part, wire: Wire, scale: float) -> Any:
    data: Any = bpy.data.meshes.new(part.name)
    data.vertices.add(len(wire.points))
    data.edges.add(len(wire.edges))
    data.vertices.foreach_set("co", (wire.points * scale).astype(np.float32).ravel())
    data.edges.foreach_set("vertices", wire.edges.astype(np.int32).ravel())
    numbers = data.attributes.new(part.kind, "INT", "EDGE")
    numbers.data.foreach_set("value", wire.numbers.astype(np.int32))
    data.update()
    return data


def numbers_in(obj: Any, count: int) -> Ints:
    """Return the feature of each of its faces or edges (count,): 0 if it has lost the attribute."""
    numbers = attribute_array(obj.data, marks.kind_of(obj), "value", np.int32).ravel()
    return numbers if len(numbers) == count else np.zeros(count, np.int32)


def split_out(joined: Any, wanted: Collection[int]) -> list[Any]:
    """Give each of these buildings an object like the one that it leaves, and return those."""
    mesh, features = read_mesh(joined.data), dict(marks.features_of(joined))
    numbers, was_as_made = numbers_in(joined, mesh.face_count), marks.is_as_made(joined)
    mesh = replace(mesh, labels={marks.BUILDING: numbers})
    if len(materials := attribute_array(joined.data, "material_index", "value", np.int32)):
        mesh.labels["material"] = materials.ravel()
    is_leaving = np.isin(numbers, list(wanted))
    leaving, homes = mesh.only(is_leaving), joined.users_collection
    made = []
    for number in wanted:
        feature = features.pop(number, ("Building", ""))
        own = leaving.only(leaving.labels[marks.BUILDING] == number)
        obj, foot = joined.copy(), _foot(own)
        obj.name, obj.data = feature[0], bpy.data.meshes.new(feature[0])
        fill_mesh(obj.data, replace(own, vertices=own.vertices - foot))
        for material in joined.data.materials:
            obj.data.materials.append(material)
        obj.matrix_basis = joined.matrix_basis @ Matrix.Translation(foot.tolist())
        for home in homes:
            home.objects.link(obj)
        _holds(obj, {number: feature}, was_as_made)
        made.append(obj)
    if is_leaving.all():
        data = joined.data
        bpy.data.batch_remove([joined, *[data] * (data.users == 1)])
        return made
    # With bmesh, which keeps whatever the user has added to the rest.
    if joined.data.users > 1:  # a linked duplicate keeps all its buildings
        joined.data = joined.data.copy()
    rest = bmesh.new()
    rest.from_mesh(joined.data)
    rest.faces.ensure_lookup_table()
    faces = [rest.faces[n] for n in np.flatnonzero(is_leaving).tolist()]
    bmesh.ops.delete(rest, geom=faces, context="FACES")
    rest.to_mesh(joined.data)
    rest.free()
    joined.data.update()
    _holds(joined, features, was_as_made)
    return made


def _holds(obj: Any, features: marks.Features, is_as_made: bool) -> None:
    marks.mark(obj, marks.BUILDING, features)
    if obj.get(marks.GUESSED):
        obj[marks.GUESSED] = len(features)
    if is_as_made:
        marks.note_as_made(obj)
