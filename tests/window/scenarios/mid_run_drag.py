"""Drag an attractor across the site in mid-run, and again at rest."""

import bpy
from mathutils import Vector


def reach(user):
    """The champion's gap to the attractor, from the scene alone."""
    point = bpy.data.objects["Attractor"].location
    found, nearest, normal, _ = bpy.data.objects["Champion"].closest_point_on_mesh(point)
    return 0 if found and normal.dot(point - nearest) < 0 else (point - nearest).length


def drag(user, to):
    yield from user.move(*user.on_screen(bpy.data.objects["Attractor"].location))
    yield from user.press("G")
    yield from user.press("X")
    yield from user.move(*user.on_screen(Vector(to)))


def play(user):
    yield from user.start_long_run()
    scene = bpy.context.scene
    scene.shape_evolution.pace, scene.cursor.location = "FULL", (17, 9, 18)
    with user.in_viewport():
        bpy.ops.shape_evolution.add_site_object(role="ATTRACTOR")
        bpy.ops.shape_evolution.frame(gallery=False)
    yield from user.wait_until(lambda: reach(user) < 1, "the champion to reach the attractor")
    before = user.snapshot["generation"]

    # The champion arrives while the attractor is still in the hand.
    yield from drag(user, (-17, 9, 18))
    yield from user.wait_until(lambda: bpy.data.objects["Attractor"].location.x < -14, "the drag")
    yield from user.wait_until(lambda: reach(user) < 1, "the champion to follow")
    yield from user.press("LEFTMOUSE")
    yield from user.screenshot("followed")
    assert user.is_evolving and len(scene.shape_evolution.runs) == 1
    assert user.snapshot["generation"] > before and len(user.snapshot["marks"]) >= 2

    yield from user.press("ESC")
    yield from user.wait_until(lambda: not user.is_evolving, "the pause")
    paused = user.snapshot
    yield from drag(user, (17, 9, 18))
    score = paused["designs"][0]["score"]
    yield from user.wait_until(
        lambda: user.snapshot["designs"][0]["score"] < score - 0.01, "new scores"
    )
    yield from user.press("ESC")  # calls the drag off
    yield from user.wait_until(
        lambda: user.snapshot["designs"][0]["score"] == score, "the old scores"
    )
    assert user.snapshot["generation"] == paused["generation"]
