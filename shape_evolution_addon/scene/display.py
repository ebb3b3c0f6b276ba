"""The champion on the site, and the gallery beside it."""

import math
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.geometry.mesh import Mesh
from ...core.languages import SPECS
from ...core.schema import Floats
from ...core.worker.answers import ShownDesign, Snapshot
from ..properties.scene_settings import settings_of
from . import ownership, runs, sun_maps
from .coordinates import design_placement, units_per_metre, world_matrix
from .lettering import with_captions
from .meshes import fill_mesh, new_mesh
from .placed import is_among

_SHAPE_ASLANT, _SHAPE_OVERHEAD = 0.8, 1.3  # the gallery's width over its depth, to fill the view
# On a design's mesh: what it shows, and its least x, y and z in metres, then its greatest.
_STAMP, _BOX = "shape_evolution_stamp", "shape_evolution_box"
_SCALE = "shape_evolution_scale"  # the units per metre that it was drawn in


def draw(scene: bpy.types.Scene, snapshot: Snapshot, may_restructure: bool) -> bool:
    """Show a snapshot's designs. One without a mesh is the same as the one drawn in its place.

    Return whether objects were made or deleted, which calls for an undo step.
    """
    shown, designs = settings_of(scene).shown, snapshot["designs"]
    restructured = may_restructure and _resize(scene, len(designs))
    if may_restructure and any("mesh" in design for design in designs):
        restructured |= sun_maps.clear(scene, only_of_designs=True)
    _follow_promotion(scene, designs)
    ours = {}
    for place, (entry, design) in enumerate(zip(shown, designs, strict=False)):
        obj = entry.object
        is_ours = ownership.may_change(scene, obj, _purpose(place))
        # A design of another language has other materials.
        if not is_ours or obj.get("language") != snapshot["language"]:
            if not may_restructure:
                continue
            ownership.release(scene, entry, _purpose(place))
            if "mesh" not in design:
                continue
            name = f"Design {place:02}" if place else "Champion"
            obj = entry.object = add_design(scene, _purpose(place), name, snapshot["language"])
            restructured = True
        if "mesh" in design:
            _fill(obj, design, units_per_metre(scene))
        if obj.data[_STAMP] == design["stamp"]:
            obj["genome"] = design["genome"]
        ours[place] = obj
    _arrange(scene, ours, snapshot)
    return restructured


def arrange(scene: bpy.types.Scene) -> None:
    """Stand the designs where the origin, the units and the gallery's settings now say."""
    if snapshot := runs.read_snapshot(scene):
        _arrange(scene, _ours(scene), snapshot)


def clear(scene: bpy.types.Scene) -> None:
    _resize(scene, 0)


def shown_objects(scene: bpy.types.Scene) -> list[Any]:
    """Return the champion, then the gallery, with None where the user has deleted one."""
    return [obj if is_among(obj, scene.objects) else None for obj in _listed(scene)]


def is_shared(scene: bpy.types.Scene) -> bool:
    """Return whether a linked copy of the scene shows these objects, which are then left to it."""
    shown = enumerate(_listed(scene))
    return any(ownership.is_shared(scene, obj, _purpose(place)) for place, obj in shown)


def selected_places(scene: bpy.types.Scene) -> list[int]:
    """Return the places of the selected designs on show, the active one first."""
    layer: Any = bpy.context.view_layer
    selected, shown = list(layer.objects.selected), _listed(scene)
    places = (n for n, obj in enumerate(shown) if obj and (obj in selected or obj.mode != "OBJECT"))
    return sorted(places, key=lambda place: shown[place] != layer.objects.active)


def chosen_design(context: Any) -> Any:
    """Return the selected design, even one that the user has renamed or copied."""
    objects = context.view_layer.objects
    selected = (obj for obj in (objects.active, *objects.selected) if obj and obj.select_get())
    # A kept design has a genome too, but no stamp.
    designs = (obj for obj in selected if obj.type == "MESH" and "genome" in obj)
    return next((obj for obj in designs if _STAMP in obj.data), None)


def drawn_stamps(scene: bpy.types.Scene, checked: bool) -> list[str]:
    """Return what stands in each place. Unless `checked`, the user may have changed it since."""
    objects = shown_objects(scene)
    if checked:
        objects = list(map(_ours(scene).get, range(len(objects))))
    return [obj.data.get(_STAMP, "") if obj else "" for obj in objects]


def hide_champion(scene: bpy.types.Scene, hidden: bool) -> None:
    for obj in _listed(scene)[:1]:
        if obj and obj.hide_render != hidden and ownership.may_change(scene, obj, "champion"):
            obj.hide_render = hidden
            for layer in scene.view_layers:
                if is_among(obj, layer.objects):
                    obj.hide_set(hidden, view_layer=layer)
            arrange(scene)


def champion_place(scene: bpy.types.Scene) -> Matrix:
    """Return where the run on show stands its champion."""
    snapshot = runs.read_snapshot(scene)
    return design_placement(scene, snapshot.get("origin") if snapshot else None)


def kept_on_site(scene: Any) -> list[Any]:
    """Return the visible objects of the user's designs that stand where the champion would."""
    settings, site = settings_of(scene), champion_place(scene).translation
    ours = {entry.object for entry in (*settings.shown, settings.grown)}
    reach = 0.7 * settings.gallery.pitch * units_per_metre(scene)  # about a design's width
    return [
        obj
        for obj in scene.objects
        if "language" in (design := obj.parent or obj)
        and design not in ours
        and (world_matrix(design).translation - site).length < reach
        and obj.type != "EMPTY"
        and obj.visible_get()
    ]


def is_champion_aside(scene: bpy.types.Scene) -> bool:
    """Return whether the champion gives way to a kept design, which it would flicker through."""
    champion = next(iter(shown_objects(scene)), None)
    return bool(champion and not champion.hide_render and kept_on_site(scene))


def _listed(scene: bpy.types.Scene) -> list[Any]:
    return [entry.object for entry in settings_of(scene).shown]


def _purpose(place: int) -> str:
    return "gallery" if place else "champion"


def _ours(scene: bpy.types.Scene) -> dict[int, Any]:
    shown = enumerate(_listed(scene))
    return {place: obj for place, obj in shown if ownership.may_change(scene, obj, _purpose(place))}


def _follow_promotion(scene: bpy.types.Scene, designs: list[ShownDesign]) -> None:
    """Move the selection with a selected design that becomes the champion."""
    layer: Any = bpy.context.view_layer
    shown = settings_of(scene).shown
    for place in selected_places(scene):
        obj, champion = shown[place].object, shown[0].object
        has_left = place < len(designs) and designs[place]["genome"] != obj.get("genome")
        is_promoted = has_left and obj.get("genome") == designs[0]["genome"]
        if is_promoted and obj.mode == "OBJECT" and is_among(champion, layer.objects):
            obj.select_set(False)
            champion.select_set(True)
            if layer.objects.active == obj:
                layer.objects.active = champion


def _resize(scene: bpy.types.Scene, count: int) -> bool:
    shown = settings_of(scene).shown
    before = len(shown)
    for place in reversed(range(count, before)):
        ownership.release(scene, shown[place], _purpose(place))
        shown.remove(place)
    for _ in range(before, count):
        shown.add()
    return before != count


def add_design(scene: bpy.types.Scene, purpose: str, name: str, language: str) -> Any:
    obj = ownership.new_object(scene, purpose, name, new_mesh(name, SPECS[language].materials))
    obj["language"] = language
    return obj


def _fill(obj: Any, design: ShownDesign, scale: float) -> None:
    mesh = Mesh(**design["mesh"])
    fill_mesh(obj.data, with_captions(mesh, design["captions"]), scale)
    x, y, z = np.ascontiguousarray(mesh.vertices.T)
    obj.data[_BOX] = [float(end) for end in (x.min(), y.min(), z.min(), x.max(), y.max(), z.max())]
    obj.data[_STAMP], obj.data[_SCALE] = design["stamp"], scale
    ownership.claim(obj)


def _pitches(size: Floats, turn: float, is_flat: bool) -> tuple[float, float]:
    """Space columns and rows, in metres, so that in View All no design hides another's label."""
    width, depth, height = size.tolist()
    side = max(width, depth, 0.01)  # so that there is room to turn
    if is_flat:  # seen from nearly overhead, and packed closely to be read
        return (1.2 * side,) * 2 if turn else (1.2 * width, 1.3 * depth + height)
    # The far rows are seen at the flattest angle, and at the sides tall designs seem to lean.
    return 1.25 * side + 0.15 * height, 1.2 * side + 1.4 * height


def _arrange(scene: bpy.types.Scene, objects: dict[int, Any], snapshot: Snapshot) -> None:
    if not objects:
        return
    gallery = settings_of(scene).gallery
    boxes = np.array([obj.data[_BOX][:] for obj in objects.values()]).reshape(-1, 2, 3)
    is_flat = bool(SPECS[next(iter(objects.values()))["language"]].has_drawings)
    pitches = _pitches((boxes[:, 1] - boxes[:, 0]).max(axis=0), gallery.turn, is_flat)
    # It follows the designs' size only in large steps, so that the gallery stands still.
    for key, needed in zip(("pitch", "row_pitch"), pitches, strict=True):
        if not needed <= getattr(gallery, key) <= 1.3 * needed:
            setattr(gallery, key, 1.1 * needed)

    first = 0 if is_champion_aside(scene) else 1  # the first place that is in the gallery
    count = len(settings_of(scene).shown) - first
    pitch, scale = gallery.pitch, units_per_metre(scene)
    on_site = design_placement(scene, snapshot.get("origin"))
    shape = _SHAPE_OVERHEAD if is_flat else _SHAPE_ASLANT
    rows = max(1, round(math.sqrt(count * pitch / gallery.row_pitch / shape)))
    columns = max(1, math.ceil(count / rows))
    rows = math.ceil(count / columns)
    first_x = max(snapshot["site_edge"], pitch / 2) + 0.7 * pitch
    # It stands over any hill or roofs that are there, and plinths and columns clear those too.
    side = max(first_x - snapshot["site_edge"] + columns * pitch, rows * gallery.row_pitch)
    tops = [top for reach, top in snapshot.get("ground_tops", ()) if reach < 1.2 * side + 30]
    lift = math.ceil(tops[-1] - min(boxes[:, 0, 2].min(), 0)) if any(tops) else 0
    turn = Matrix.Rotation(gallery.turn, 4, "Z")
    for (place, obj), middle in zip(objects.items(), boxes.mean(axis=1)[:, :2], strict=True):
        if (drawn_in := obj.data.get(_SCALE, scale)) != scale:
            obj.data.transform(Matrix.Scale(scale / drawn_in, 4))
            obj.data.update()
            obj.data[_SCALE] = scale
            ownership.claim(obj)
        matrix = on_site
        if place >= first:
            row, column = divmod(place - first, columns)
            x, y = first_x + column * pitch, ((rows - 1) / 2 - row) * gallery.row_pitch
            matrix = on_site @ Matrix.Translation(Vector((x, y, lift)) * scale + gallery.offset)
            matrix @= turn @ Matrix.Translation((*(-middle * scale), 0))
        if obj.matrix_basis != matrix:
            obj.matrix_world = matrix
            ownership.claim(obj, with_shape=False)
