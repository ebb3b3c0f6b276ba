"""On a far hillside: the offers, new markers in view, and a goal that stays under the pointer."""

import math

import bpy
from mathutils import Vector

# Pixels below the top of the sidebar, in a window 1,000 high.
LAST_OFFER, SITE_PANEL, GOALS_BELOW_SITE = 333, 475, 783
EXPORT_MENU = 413
GOALS_PANEL, FIRST_GOAL = 559, 100  # with Site closed; and below that header
ops = bpy.ops.shape_evolution


def is_in_view(user, obj):
    x, y = user.on_screen(obj.location)
    region = user.region("WINDOW")
    return region.x < x < user.region("UI").x and region.y < y < region.y + region.height


def offers_and_markers(user):
    bpy.data.batch_remove(list(bpy.data.objects))
    with user.in_viewport():
        bpy.ops.object.light_add(type="SUN", rotation=(0.8, 0, 0))
        sun = bpy.context.object
    yield from user.open_sidebar()
    yield from user.screenshot("offer")
    yield from user.click_sidebar(LAST_OFFER)
    yield from user.wait_until(lambda: sun.shape_evolution.role == "SUN", "the offer")

    with user.in_viewport():
        bpy.ops.mesh.primitive_plane_add(size=50, location=(150, 90, 60), rotation=(0, 0, 0.5))
        ops.set_role(role="BOUNDARY")
    added = []
    for role in ("ATTRACTOR", "ATTRACTOR", "REPELLER", "SUN", "LANDMARK"):
        with user.in_viewport():
            ops.add_site_object(role=role)
            added.append(bpy.context.object)
        yield from user.rest()
        assert is_in_view(user, added[-1]), role
        if len(added) == 2:
            assert math.dist(*(user.on_screen(obj.location) for obj in added)) > 20
            assert all((obj.location - Vector((150, 90, 60))).length < 35 for obj in added)
            yield from user.screenshot("attractors")
    with user.in_viewport():
        ops.load_preset("INVOKE_DEFAULT", name="sixty_flats")
    yield from user.screenshot("own site")
    yield from user.click_sidebar(LAST_OFFER)
    yield from user.wait_until(lambda: "Neighbours" in bpy.data.objects, "the preset's site")
    bpy.data.batch_remove(list(bpy.data.objects))


def typing_into_a_goal(user):
    """The same spot is the same field before a run, under a warning and under an error."""
    session, settings = user.session, bpy.context.scene.shape_evolution
    ops.load_preset(name="city_site")
    flats = settings.blocks.goals.flats
    flats.required = True
    for header in (GOALS_BELOW_SITE, SITE_PANEL):
        yield from user.click_header(header)

    def ask_for(count):
        yield from user.click_sidebar(GOALS_PANEL + FIRST_GOAL, across=0.47)
        yield from user.type_number(str(count))
        yield from user.wait_until(lambda: flats.min == count, f"{count} to land in Flats")

    yield from ask_for(90)
    ops.evolve(generations=2)
    assert user.snapshot["warnings"]
    yield from user.screenshot("warned")
    yield from ask_for(3)
    yield from user.wait_until(lambda: not user.snapshot["warnings"], "the warnings to go")
    yield from ask_for(4)
    settings.sun_path.use, settings.sun_path.dates = True, "tomorrow"
    yield from user.wait_until(lambda: session.notice, "the error")
    yield from user.screenshot("error")
    yield from ask_for(5)


def exporting(user):
    """The menu of formats opens the file browser, with a name that ends as was chosen."""
    yield from user.click_sidebar(EXPORT_MENU, across=0.83)
    yield from user.screenshot("formats")
    yield from user.press("F")  # Figures
    windows = bpy.context.window_manager.windows
    yield from user.wait_until(lambda: len(windows) == 2, "the file browser")
    yield from user.rest()
    assert windows[1].screen.areas[0].spaces.active.params.filename.endswith(".json")


def play(user):
    yield from offers_and_markers(user)
    yield from typing_into_a_goal(user)
    yield from exporting(user)
