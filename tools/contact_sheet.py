"""Runs in bpy, after a run: the champion and its gallery as one captioned picture.

python tools/contact_sheet.py PRESET_OR_LANGUAGE SEED PICTURE
"""

import math
import sys
from pathlib import Path
from typing import Any

import bpy
import demo_scene
import numpy as np
from mathutils import Euler, Vector

import shape_evolution
from shape_evolution.core.languages import SPECS
from shape_evolution.shape_evolution_addon.scene import display, runs
from shape_evolution.shape_evolution_addon.scene.placed import placed_objects

_COUNT, _WIDTH = 12, 1400  # designs; pixels
_TILT, _TURN = math.radians(62), math.radians(-28)
_EMPTIES = ((19, 4, 6), (-12, 16, 12), (-6, -19, 3))
_LETTERS = 1 / 95  # of the picture's width


def render(path: Path) -> None:
    """Lay the designs out in rows, at one scale, and render them without perspective."""
    scene, view = bpy.context.scene, Euler((_TILT, 0, _TURN))
    designs, axes = display.shown_objects(scene)[:_COUNT], np.array(view.to_matrix())
    boxes = np.array([_box_in_view(obj, axes) for obj in designs])
    wide, high = np.ptp(boxes, axis=1).max(axis=0)
    columns = 6 if high > 1.2 * wide else 4
    step, rows = max(1.15 * wide, 0.62 * high), math.ceil(len(designs) / columns)
    letters = _LETTERS * step * columns
    rise = high + 4 * letters
    for obj in scene.objects:
        obj.hide_render = obj not in designs
    demo_scene.add_ground_light_and_camera(scene)
    # Moving a design along the ground moves it right or up in the picture.
    along_ground = np.linalg.inv(axes[:2, :2])
    attractors = [each.obj.location for each in placed_objects(scene, "ATTRACTOR")]
    listed = runs.read_snapshot(scene)["designs"]
    for number, (obj, box, design) in enumerate(zip(designs, boxes, listed, strict=False)):
        row, column = divmod(number, columns)
        foot = np.array([(column - (columns - 1) / 2) * step, (rows / 2 - row - 1) * rise])
        corner = box[:, 0].mean(), box[0, 1] - 2.8 * letters
        obj.matrix_world.identity()
        obj.location = *((foot - corner) @ along_ground), 0
        for attractor in attractors:
            _dot(obj.location + attractor, 0.35 * letters)
        words = ", ".join(design["features"])
        _caption(words, Vector((foot[0], foot[1] + letters, 2 * rows * rise)), view, letters)
    camera = scene.camera
    camera.data.type, camera.data.ortho_scale, camera.rotation_euler = "ORTHO", step * columns, view
    camera.data.sensor_fit = "HORIZONTAL"
    camera.location = axes[:, 2] * 3 * rows * rise
    demo_scene.shoot(path, (_WIDTH, round(_WIDTH * rows * rise / (step * columns))))


def _box_in_view(obj: Any, axes: np.ndarray) -> np.ndarray:
    points = np.array([vertex.co for vertex in obj.data.vertices]) @ axes[:, :2]
    return np.array([points.min(axis=0), points.max(axis=0)])


def _paint(colour: tuple[float, float, float]) -> Any:
    paint = bpy.data.materials.new("Paint")
    paint.diffuse_color, paint.specular_intensity = (*colour, 1), 0
    return paint


def _dot(place: Vector, radius: float) -> None:
    bpy.ops.mesh.primitive_ico_sphere_add(radius=radius, location=place)
    bpy.context.object.data.materials.append(_paint((0.8, 0.03, 0.02)))


def _caption(words: str, place: Vector, view: Euler, size: float) -> None:
    text = bpy.data.curves.new("Caption", "FONT")
    text.body, text.size, text.align_x = words, size * 1.15, "CENTER"
    text.materials.append(_paint((0.01, 0.01, 0.01)))
    obj = bpy.data.objects.new("Caption", text)
    obj.location, obj.rotation_euler, obj.visible_shadow = view.to_matrix() @ place, view, False
    bpy.context.scene.collection.objects.link(obj)


def evolve_and_render(name: str, seed: int, path: Path) -> None:
    """Evolve a preset, or a language in a scene that has only three empties."""
    bpy.ops.wm.read_homefile()
    if name in SPECS:
        bpy.data.batch_remove(list(bpy.data.objects))
        bpy.ops.shape_evolution.choose_language(language=name)
        for place in _EMPTIES:
            bpy.ops.shape_evolution.add_site_object(role="ATTRACTOR", location=place)
    else:
        demo_scene.load_example(name)
    bpy.context.scene.shape_evolution.pace = "FULL"
    bpy.ops.shape_evolution.evolve(seed=seed)
    render(path)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    shape_evolution.register()
    try:
        evolve_and_render(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]).resolve())
    finally:
        shape_evolution.unregister()
