"""The streets, the kinds of a plot's edges and its envelope, as shapes for the viewport to draw."""

from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils.geometry import tessellate_polygon

from ...core.errors import UserError, explain
from ...core.geometry.mesh import Mesh
from ...core.geometry.sections import segments_of
from ...core.schema import Floats
from ...core.site.model import idle_rules
from ...core.site.role_settings import ENVELOPE_SETTINGS, HEIGHT, SETBACKS, has_envelope
from ..properties.declared import read_group
from ..properties.site_object import site_properties
from .coordinates import world_to_site
from .evaluation import evaluate, moved
from .loops import read_lines
from .placed import Placed, placed_objects
from .reading import site_brief

_ABOVE = np.array([0, 0, 0.1])  # m, or the ground would hide what lies on it
_CREASE = np.cos(np.radians(1))
_UNLIMITED, _SHOWN = HEIGHT.high / 2, 40.0  # m
_NO_TRIANGLES, _NO_LINES = np.empty((0, 3, 3)), np.empty((0, 2, 3))


class Zoning(NamedTuple):
    """Its points are in the world's coordinates."""

    scene_uid: int = 0
    streets: Floats = _NO_TRIANGLES  # (n, 3, 3)
    faces: Floats = _NO_TRIANGLES  # (n, 3, 3) the envelopes' walls and roofs
    creases: Floats = _NO_LINES  # (n, 2, 3)
    edges: tuple[tuple[str, str, Floats], ...] = ()  # each one's kind, label and points (n, 3)
    notes: tuple[str, ...] = ()  # why there is no envelope, or why a rule does nothing


def zoning_objects(scene: bpy.types.Scene) -> list[Placed]:
    """Return the objects on which it depends."""
    placed = placed_objects(scene)
    around = ("BOUNDARY", "CONTEXT", "GROUND", "OBSTACLE") if any(map(_has_rules, placed)) else ()
    return [each for each in placed if each.role in ("STREET", *around)]


def read_zoning(context: Any) -> Zoning:
    """Read it, or with a site that cannot be read, as much as can be."""
    scene, placed = context.scene, zoning_objects(context.scene)
    zoning, to_world = Zoning(scene.session_uid), np.linalg.inv(world_to_site(scene))
    try:
        if streets := [each for each in placed if each.role == "STREET"]:
            zoning = zoning._replace(streets=moved(_paving(scene, streets) + _ABOVE, to_world))
        if not any(map(_has_rules, placed)):
            return zoning
        site = site_brief(context).site
    except UserError as error:
        return zoning._replace(notes=(explain(error),))
    plots = [plot for plot in site.boundaries if plot.uncut]
    shapes = [_outside(plot.mesh, site.relief.at(plot.mesh.vertices)) for plot in plots]
    edges = []
    for entry, edge in ((plot.entry, edge) for plot in plots for edge in plot.edges):
        setback = entry.get(SETBACKS[edge.name].key)
        label = edge.name.capitalize() + (f" {setback:g} m" if setback else "")
        edges.append((edge.name, label, moved(edge.line + _ABOVE, to_world)))
    return zoning._replace(
        faces=moved(np.concatenate([_NO_TRIANGLES, *(each[0] for each in shapes)]), to_world),
        creases=moved(np.concatenate([_NO_LINES, *(each[1] for each in shapes)]), to_world),
        edges=tuple(edges),
        notes=tuple(idle_rules(site)),
    )


def _has_rules(placed: Placed) -> bool:
    is_plot = placed.role == "BOUNDARY"
    return is_plot and has_envelope(read_group(site_properties(placed.obj), ENVELOPE_SETTINGS))


def _paving(scene: bpy.types.Scene, streets: list[Placed]) -> Floats:
    """Return triangles (n, 3, 3) in metres that cover each street's width, mitred at its bends."""
    strips = [_NO_TRIANGLES]
    for item in evaluate(scene, streets):
        width = site_properties(item.placed.obj).width
        for line in (np.array(entry["line"]) for entry in read_lines(item) if width):
            ways = np.exp(1j * np.angle(np.diff(segments_of(line), axis=1)[:, 0] @ (1, 1j)))
            sums = np.append(ways[0], ways) + np.append(ways, ways[-1])
            aside = 1j * width * sums / np.maximum(np.abs(sums) ** 2, 1)
            aside = np.column_stack([aside.real, aside.imag, np.zeros(len(line))])
            left, right = line + aside, line - aside
            strips.append(np.stack([left[:-1], right[:-1], right[1:]], axis=1))
            strips.append(np.stack([left[:-1], right[1:], left[1:]], axis=1))
    return np.concatenate(strips)


def _outside(mesh: Mesh, ground: Floats) -> tuple[Floats, Floats]:
    """Return the triangles (n, 3, 3) and creases (m, 2, 3) over the ground's levels (vertices,)."""
    points, normals = mesh.vertices.copy(), mesh.area_vectors()
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-12)
    is_foot = points[:, 2] == points[:, 2].min()
    points[is_foot, 2] = np.maximum(points[is_foot, 2], ground[is_foot] + _ABOVE[2])
    # One with no limit of height is shown up to where that is plain.
    points[points[:, 2] > ground.max() + _UNLIMITED, 2] = ground.max() + _SHOWN
    faces = np.repeat(np.arange(mesh.face_count), np.diff(mesh.starts))
    edges = np.sort(np.column_stack([mesh.corners, mesh.corners[mesh.next_corners()]]), axis=1)
    order = np.lexsort(edges.T)
    one, other = order[::2], order[1::2]  # it is closed, so each edge comes twice
    is_crease = (normals[faces[one]] * normals[faces[other]]).sum(axis=1) < _CREASE
    triangles = [
        points[face][list(triangle)]
        for face, normal in zip(mesh.faces(), normals, strict=True)
        if normal[2] > -0.5
        for triangle in tessellate_polygon([(points[face] - points[face[0]]).tolist()])
    ]
    return np.reshape(triangles, (-1, 3, 3)), points[edges[one[is_crease]]]
