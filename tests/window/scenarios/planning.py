"""From a house to its plans by the sidebar's button, then breed, edit the rooms and keep."""

import bpy

PLANS_BUTTON, ROOMS_HEADER = 290, 495


def play(user):
    settings = bpy.context.scene.shape_evolution
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.shape_evolution.load_preset(name="family_house")
    yield from user.open_sidebar()
    yield from user.click_evolve()
    yield from user.wait_until(lambda: user.frame and not user.is_evolving, "the houses", 300)
    yield from user.screenshot("houses")
    yield from user.click_object(bpy.data.objects["Design 05"])
    area = user.frame["designs"][5]["metrics"]["floor_area"]

    yield from user.click_sidebar(PLANS_BUTTON)
    yield from user.wait_until(lambda: settings.language == "plans", "the button")
    yield from user.wait_until(lambda: len(settings.runs) == 2, "the first plans", 300)
    yield from user.wait_until(lambda: not user.is_evolving, "the plans", 300)
    assert abs(user.frame["designs"][0]["metrics"]["floor_area"] - area) < 1e-3
    yield from user.screenshot("plans")

    with user.in_viewport():
        bpy.ops.shape_evolution.edit_list(action="EDIT")
        bpy.ops.shape_evolution.frame(gallery=False)
    settings.plans.entries[0].name = "Séjour"
    yield from user.wait_until(lambda: user.frame["design"]["rooms"][0]["name"] == "Séjour", "it")
    yield from user.click_sidebar(ROOMS_HEADER)
    yield from user.screenshot("rooms")
    with user.in_viewport():
        bpy.ops.shape_evolution.keep()
    yield from user.screenshot("kept")
    assert "Stair" in [part.name for part in bpy.context.object.children]
