"""Click Grow, drag an attractor, scrub the steps, mistype the grammar, undo, and then evolve."""

import bpy

GRAMMAR_PANEL, GROW_BUTTON = 6, 80


def metrics():
    obj = bpy.data.objects.get("Grown Design")
    return dict(obj["metrics"]) if obj and "metrics" in obj else {}


def play(user):
    session = user.session
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
    bpy.ops.shape_evolution.load_preset(name="squares")
    bpy.ops.shape_evolution.add_site_object(role="ATTRACTOR", location=(7, 0, 0))
    yield from user.open_sidebar()
    yield from user.toggle_panels(0, 2)
    yield from user.click_in_panel(GRAMMAR_PANEL, GROW_BUTTON)
    yield from user.wait_until(metrics, "the design to grow", 200)
    assert (metrics()["faces"], metrics()["undulation"]) == (256, 0)

    yield from user.point_at_viewport()
    for key in ("G", "Z"):
        yield from user.press(key)
    yield from user.move(user.viewport.x + 200, user.viewport.y + user.viewport.height - 80)
    yield from user.wait_until(lambda: metrics()["undulation"] > 0.05, "it to follow in mid-drag")
    yield from user.press("LEFTMOUSE")
    yield from user.press("Z", ctrl=True)
    yield from user.wait_until(lambda: metrics().get("undulation") == 0, "it to follow the undo")

    settings = bpy.context.scene.shape_evolution
    settings.growth_step = 2
    yield from user.wait_until(lambda: metrics()["faces"] == 16, "the second step")
    text = settings.surfaces.script
    grammar = text.as_string()
    text.from_string(grammar.replace("] Edge1", "Edge1"))
    yield from user.wait_until(lambda: "line 4, column 16" in session.notice, "the fault's place")
    text.from_string(grammar + "Sync")
    yield from user.wait_until(lambda: metrics()["faces"] != 16 and not session.notice, "the edit")

    settings.search.generations = 2
    yield from user.toggle_panels(0)
    yield from user.click_evolve()
    yield from user.wait_until(lambda: user.snapshot and not user.is_evolving, "a run", 200)
    assert "Grown Design" not in bpy.data.objects and bpy.data.objects["Champion"].visible_get()
    with user.in_viewport():
        bpy.ops.shape_evolution.show_script()
    yield from user.rest(10)
    editor = bpy.context.window_manager.windows[1].screen.areas[0]
    assert "->" in editor.spaces.active.text.as_string()
