"""What the pictures in docs/ show. See window_driver.py."""

from collections.abc import Iterator
from typing import Any

import bpy
import demo_scene
from mathutils import Euler

_HEADERS = (496, 330, 410)  # Site, Picks and then Goals, in pixels below the top of the sidebar
_SUN_HEADER = 384


def play(user: Any) -> Iterator[None]:
    demo_scene.load_example()
    bpy.context.scene.shape_evolution.search.seed = 2
    with user.in_viewport():
        bpy.ops.screen.screen_full_area()
    yield from user.rest()
    demo_scene.dress_viewport(user.viewport)
    yield from user.open_sidebar()
    bpy.ops.shape_evolution.evolve()
    with user.in_viewport():
        bpy.ops.shape_evolution.frame(gallery=True)
    yield from user.screenshot("window")

    with user.in_viewport():
        bpy.ops.shape_evolution.keep()
        bpy.ops.shape_evolution.frame(gallery=False)
    for header in _HEADERS:
        yield from user.click_sidebar(header)
    yield from user.point_at_viewport()
    yield from user.screenshot("kept")

    bpy.data.batch_remove(list(bpy.data.collections["Shape Evolution Kept"].objects))
    bpy.ops.shape_evolution.load_preset(name="sunlit_flats")
    bpy.context.scene.shape_evolution.gallery.size = 0
    bpy.ops.shape_evolution.evolve()
    with user.in_viewport():
        bpy.ops.shape_evolution.map_sun()
        bpy.ops.shape_evolution.frame(gallery=False)
    view = user.viewport.spaces.active.region_3d
    view.view_rotation = Euler((1.15, 0, -1.2)).to_quaternion()
    view.view_location, view.view_distance = (0, -12, 8), 150
    yield from user.click_sidebar(_SUN_HEADER)
    yield from user.point_at_viewport()
    yield from user.screenshot("sun")

    bpy.ops.shape_evolution.clear_sun_maps()
    bpy.ops.shape_evolution.load_preset(name="sixty_flats")
    bpy.ops.shape_evolution.evolve()
    with user.in_viewport():
        bpy.ops.shape_evolution.map_sun()
    view.view_rotation = Euler((0.95, 0, -0.45)).to_quaternion()
    view.view_location, view.view_distance = (10, -12, 0), 175
    yield from user.screenshot("scheme_sun")
