"""Runs inside Blender or bpy, with the add-on on: the example site, and a picture of its run."""

import math
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector


def load_example(preset: str = "city_site") -> None:
    for obj in list(bpy.data.objects):  # the start-up cube, camera and light
        bpy.data.objects.remove(obj)
    bpy.ops.shape_evolution.load_preset(name=preset)


def dress_viewport(area: Any) -> None:
    space = area.spaces.active
    space.show_region_ui = True
    space.clip_start, space.clip_end = 1, 5000
    space.shading.show_shadows = space.shading.show_cavity = True
    space.shading.studio_light = "paint.sl"
    space.shading.cavity_type = "BOTH"
    space.shading.shadow_intensity = 0.35
    bpy.context.scene.display.light_direction = Vector((-0.5, 0.55, 0.65)).normalized()


def render(path: Path, subjects: list[Any], size: tuple[int, int] = (1600, 1000)) -> None:
    """Render the subjects by daylight from the south-west, or from above if they are flat."""
    scene = bpy.context.scene
    if scene.camera is None:
        add_ground_light_and_camera(scene)
    if max(obj.dimensions.z for obj in subjects) < 1:
        scene.camera.rotation_euler = (math.radians(22), 0, 0)
        bpy.data.objects["Daylight"].rotation_euler.x = math.radians(32)
        bpy.data.lights["Daylight"].energy = 1.6
    scene.render.resolution_x, scene.render.resolution_y = size
    bpy.context.view_layer.update()

    camera = scene.camera
    corners = [obj.matrix_world @ Vector(corner) for obj in subjects for corner in obj.bound_box]
    coordinates = [x for corner in corners for x in corner]
    camera.data.lens = 60
    camera.location = camera.camera_fit_coords(bpy.context.evaluated_depsgraph_get(), coordinates)[
        0
    ]
    camera.data.lens = 57  # a margin
    shoot(path, size)


def shoot(path: Path, size: tuple[int, int]) -> None:
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.max_bounces = 16, 3
    scene.cycles.denoising_prefilter = scene.cycles.denoising_quality = "FAST"
    scene.view_settings.view_transform = "Standard"
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)


def add_ground_light_and_camera(scene: Any) -> None:
    def add(name: str, data: Any, tilt: float = 0, turn: float = 0) -> Any:
        obj = bpy.data.objects.new(name, data)
        obj.rotation_euler = (math.radians(tilt), 0, math.radians(turn))
        scene.collection.objects.link(obj)
        return obj

    ground = bpy.data.meshes.new("Ground")
    square = [(x, y, -0.3) for x, y in ((-3e3, -3e3), (3e3, -3e3), (3e3, 3e3), (-3e3, 3e3))]
    ground.from_pydata(square, [], [range(4)])
    add("Ground", ground)
    add("Daylight", bpy.data.lights.new("Daylight", "SUN"), 52, -62).data.energy = 2.4
    scene.camera = add("Camera", bpy.data.cameras.new("Camera"), 60, -22)
    scene.camera.data.clip_start, scene.camera.data.clip_end = 1, 10_000
    sky = next(node for node in scene.world.node_tree.nodes if node.type == "BACKGROUND")
    sky.inputs["Color"].default_value = (0.46, 0.50, 0.57, 1)


def _open_in_window() -> None:
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")

    def show_our_tab() -> None:
        sidebar = next(region for region in area.regions if region.type == "UI")
        sidebar.active_panel_category = "Shape Evolution"
        with bpy.context.temp_override(window=window, area=area):
            bpy.ops.shape_evolution.frame()

    load_example()
    dress_viewport(area)
    # The sidebar has no tabs until it has been drawn.
    bpy.app.timers.register(show_our_tab, first_interval=1)


if __name__ == "__main__":
    bpy.app.timers.register(_open_in_window, first_interval=0.2)
