"""From Blender's first scene to a house, then to its plans, their rooms, and a kept model."""

import bpy
from mathutils import Vector

LANGUAGE_MENU, PLANS_BUTTON, ROOMS_PANEL = 44, 413, 6


def is_all_in_view(user):
    region, sidebar = user.region("WINDOW"), user.region("UI")
    shown = user.module("scene.display").shown_objects(bpy.context.scene)
    corners = [obj.matrix_world @ Vector(corner) for obj in shown for corner in obj.bound_box]
    xs, ys = zip(*map(user.on_screen, corners), strict=True)
    is_within = region.x < min(xs) and max(xs) < sidebar.x
    is_within &= region.y < min(ys) and max(ys) < region.y + region.height
    return is_within and max(xs) - min(xs) > region.width / 3


def play(user):
    settings = bpy.context.scene.shape_evolution
    yield from user.open_sidebar()
    yield from user.click_sidebar(LANGUAGE_MENU)
    yield from user.press("FOUR")
    yield from user.wait_until(lambda: settings.language == "houses", "the menu's fourth entry")
    settings.search.generations = 20
    yield from user.click_evolve()
    yield from user.wait_until(lambda: user.snapshot and not user.is_evolving, "the houses", 300)
    yield from user.screenshot("houses")
    assert is_all_in_view(user)
    yield from user.click_object(bpy.data.objects["Design 05"])
    area = user.snapshot["designs"][5]["metrics"]["floor_area"]

    settings.pace = "FULL"
    yield from user.click_sidebar(PLANS_BUTTON)
    yield from user.wait_until(lambda: settings.language == "plans", "the button")
    yield from user.wait_until(lambda: len(settings.runs) == 2, "the first plans", 300)
    yield from user.wait_until(lambda: not user.is_evolving, "the plans", 300)
    assert abs(user.snapshot["designs"][0]["metrics"]["floor_area"] - area) < 1e-3
    yield from user.screenshot("plans")
    assert is_all_in_view(user)

    with user.in_viewport():
        bpy.ops.shape_evolution.edit_list(action="EDIT")
        bpy.ops.shape_evolution.frame(gallery=False)
    settings.plans.entries[0].name = "Séjour"
    yield from user.wait_until(
        lambda: user.snapshot["design"]["rooms"][0]["name"] == "Séjour", "it"
    )
    yield from user.toggle_panels(0, 2, ROOMS_PANEL)
    yield from user.screenshot("rooms")
    with user.in_viewport():
        bpy.ops.shape_evolution.keep()
    yield from user.screenshot("kept")
    assert "Stair" in [part.name for part in bpy.context.object.children]

    # Another language clears the site, and a click under Runs brings a run back.
    with user.in_viewport():
        bpy.ops.shape_evolution.choose_language(language="houses")
    assert "Champion" not in bpy.data.objects
    settings.run_index = 0
    yield from user.wait_until(lambda: "Champion" in bpy.data.objects, "the houses again")
    assert bpy.data.objects["Champion"]["language"] == "houses"
