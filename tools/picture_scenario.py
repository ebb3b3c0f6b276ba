"""What the pictures of the window show. See window_driver.py."""

from collections.abc import Iterator
from typing import Any

import bpy
from mathutils import Euler

ops = bpy.ops.shape_evolution
_WATCHED, _GENERATIONS = 30, 300  # the animation has every one of the first, and then hurries


def _look(user: Any, tilt: float, turn: float, at: tuple[float, ...], distance: float) -> None:
    view = user.viewport.spaces.active.region_3d
    view.view_rotation = Euler((tilt, 0, turn)).to_quaternion()
    view.view_location, view.view_distance = at, distance


def _shoot(user: Any, name: str) -> Iterator[None]:
    yield from user.point_at_viewport()
    yield from user.screenshot(name)


def _evolving(user: Any, settings: Any) -> Iterator[None]:
    with user.in_viewport():
        ops.load_preset("INVOKE_DEFAULT", name="city_site")
    settings.search.seed, settings.search.generations = 2, _GENERATIONS
    yield from user.click_evolve()
    yield from user.point_at_viewport()
    yield from user.wait_until(lambda: user.snapshot, "the first generation", 600)
    last = -1
    while user.is_evolving:
        generation = user.snapshot["generation"]
        yield  # now it is on the screen
        if generation != last:
            user.snap(f"evolving {(last := generation):05}")
        if generation >= _WATCHED and settings.pace != "FULL":
            settings.pace = "FULL"
    yield from _shoot(user, "window")
    user.snap(f"evolving {_GENERATIONS:05}")


def _editing(user: Any, settings: Any) -> Iterator[None]:
    settings.gallery.size = 0
    with user.in_viewport():
        ops.add_site_object(role="ATTRACTOR", location=(-17, -9, 22))
        ops.resume()
    _look(user, 1.1, -0.4, (12, -12, 4), 125)
    yield from user.toggle_panels(0, 2, 5)
    yield from _shoot(user, "goals")
    yield from user.toggle_panels(5, 2, 0)
    bpy.data.objects.remove(bpy.data.objects["Attractor"])
    with user.in_viewport():
        ops.keep()
        bpy.ops.object.mode_set(mode="EDIT")
    _look(user, 1.1, -0.4, (8, -3, 14), 90)
    yield from _shoot(user, "kept")
    with user.in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.batch_remove(list(settings.kept_collection.objects))


def _sunlight(user: Any, settings: Any) -> Iterator[None]:
    yield from user.toggle_panels(0, 2, 3)
    for preset, name, view in (
        ("sunlit_flats", "sun", (1.15, -1.2, (0, -12, -6), 175)),
        ("sixty_flats", "scheme_sun", (0.95, -0.45, (10, -18, 0), 175)),
    ):
        ops.load_preset(name=preset)
        ops.evolve()
        with user.in_viewport():
            ops.map_sun()
        _look(user, *view)
        yield from _shoot(user, name)
        ops.clear_sun_maps()
    yield from user.toggle_panels(3, 2, 0)


def _steering(user: Any, settings: Any) -> Iterator[None]:
    settings.gallery.size = 8
    ops.load_preset(name="family_house")
    ops.evolve()
    with user.in_viewport():
        ops.select_design(place=2)
        ops.select_design(place=7, extend=True)
        ops.breed()
        ops.frame(gallery=True)
    yield from _shoot(user, "steering")


def _study(user: Any, settings: Any) -> Iterator[None]:
    with user.in_viewport():
        ops.choose_language(language="blocks")
        ops.load_study(filepath=str(user.folder / "study"))
    champion = settings.study_objects[0].object
    champion.select_set(True)
    bpy.context.view_layer.objects.active = champion
    yield from user.toggle_panels(0, 2, 10)
    yield from _shoot(user, "study")


def _importing(user: Any, settings: Any) -> Iterator[None]:
    with user.in_viewport():
        ops.import_sample_town()
        ops.pick_plot(location=bpy.data.objects["Old depot"].location.xy)
    plot = bpy.data.objects["Plot"].shape_evolution
    plot.height, plot.side_setback, plot.rear_setback = 18, 3, 5
    plot.plane_edge, plot.plane_height = "street", 12
    settings.gallery.size = 0
    with user.in_viewport():
        ops.choose_language(language="carving")
        ops.protect_neighbours()
        ops.evolve()
    _look(user, 1.0, 0.7, (40, -40, -8), 165)
    yield from _shoot(user, "town")
    with user.in_viewport():
        ops.remove_import()
    bpy.data.batch_remove(list(bpy.data.objects))
    settings.gallery.size, settings.sun_path.use = 12, False


def play(user: Any) -> Iterator[None]:
    bpy.data.batch_remove(list(bpy.data.objects))
    with user.in_viewport():
        bpy.ops.screen.screen_full_area()
    yield from user.rest()
    space = user.viewport.spaces.active
    space.show_region_toolbar = space.show_region_tool_header = space.show_gizmo_navigate = False
    for clutter in ("floor", "axis_x", "axis_y", "cursor", "text", "relationship_lines"):
        setattr(space.overlay, f"show_{clutter}", False)
    with user.in_viewport():
        ops.brighten()
    yield from user.open_sidebar()
    for part in (_importing, _evolving, _editing, _sunlight, _steering, _study):
        yield from part(user, bpy.context.scene.shape_evolution)
