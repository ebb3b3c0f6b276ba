"""The champion on the site, and the gallery beside it."""

import math
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.brief.model import Brief
from ...core.geometry.mesh import Mesh
from ...core.geometry.polygons import is_level
from ..properties.scene_settings import settings_of
from . import ownership
from .frame import placement, units_per_metre
from .meshes import fill_mesh, new_mesh

_FURTHEST_GALLERY = 300.0  # m: in a model of a whole city, it must still be in sight
_SPACING = 1.15  # design widths from one gallery place to the next


class Stage:
    def __init__(self, scene: bpy.types.Scene, brief: Brief) -> None:
        self._materials = brief.language.materials
        self._placement, self._scale = placement(scene), units_per_metre(scene)
        edges = [s.drawn.bounds()[1, 0] for s in brief.site.solids if not is_level(s.mesh)]
        self._site_edge = min(max(edges, default=0.0), _FURTHEST_GALLERY)
        self._pitch = 0.0

    def draw(self, scene: bpy.types.Scene, designs: list[dict[str, Any]]) -> None:
        """Show the designs. One without a mesh is the same as the one drawn in its place."""
        shown = settings_of(scene).shown
        while len(shown) > len(designs):
            ownership.let_go(shown[-1])
            shown.remove(len(shown) - 1)
        while len(shown) < len(designs):
            shown.add()
        for place, design in enumerate(designs):
            if "mesh" in design:
                self._rebuild(scene, shown[place], place, design)
        self._arrange(scene)

    def _rebuild(self, scene: bpy.types.Scene, entry: Any, place: int, design: Any) -> None:
        if not (ownership.is_untouched(entry) and entry.object.users_collection):
            ownership.let_go(entry)
            name = f"Design {place:02}" if place else "Champion"
            entry.object = bpy.data.objects.new(name, new_mesh(name, self._materials))
            home = ownership.collection(scene, "gallery" if place else "champion")
            home.objects.link(entry.object)
        obj, mesh = entry.object, Mesh(**design["mesh"])
        fill_mesh(obj.data, mesh, self._scale)
        obj["genome"] = design["genome"]
        x, y = np.ascontiguousarray(mesh.vertices[:, :2].T)
        entry.plan = (x.min(), y.min(), x.max(), y.max())
        ownership.claim(entry, obj)

    def _arrange(self, scene: bpy.types.Scene) -> None:
        settings = settings_of(scene)
        entries = list(settings.shown)
        plans = np.array([entry.plan[:] for entry in entries]).reshape(-1, 2, 2)
        # It follows the designs' size only in large steps, so that the gallery stands still.
        needed = _SPACING * float((plans[:, 1] - plans[:, 0]).max())
        if not needed <= self._pitch <= 1.4 * needed:
            self._pitch = 1.1 * needed

        columns = max(1, round(math.sqrt(len(entries) - 1)))
        rows = math.ceil((len(entries) - 1) / columns)
        first_x = max(self._site_edge, self._pitch / 2) + 0.7 * self._pitch
        for place, entry in enumerate(entries):
            position = Vector()
            if place:
                row, column = divmod(place - 1, columns)
                spot = (first_x + column * self._pitch, ((rows - 1) / 2 - row) * self._pitch)
                position = Vector((*(spot - plans[place].mean(axis=0)), 0)) * self._scale
                position += settings.gallery_offset
            matrix = self._placement @ Matrix.Translation(position)
            if entry.object and entry.object.matrix_basis != matrix:
                entry.object.matrix_world = matrix


def shown_objects(scene: bpy.types.Scene) -> list[bpy.types.Object | None]:
    """The champion, then the gallery, with None where the user has deleted one."""
    objects = [entry.object for entry in settings_of(scene).shown]
    return [obj if obj and obj.name in scene.objects else None for obj in objects]


def drawn_genomes(scene: bpy.types.Scene) -> list[str]:
    return [obj.get("genome", "") if obj else "" for obj in shown_objects(scene)]


def hide_champion(scene: bpy.types.Scene, hidden: bool) -> None:
    for entry in settings_of(scene).shown[:1]:
        if ownership.is_untouched(entry):
            entry.object.hide_render = hidden
            for layer in scene.view_layers:
                if entry.object.name in layer.objects:
                    entry.object.hide_set(hidden, view_layer=layer)
