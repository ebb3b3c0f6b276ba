"""Click Evolve while it compiles, watch, orbit, press Esc, and keep the champion."""

import sys

import bpy

KEEP_BUTTON = 388


def shape(name):
    obj = bpy.data.objects.get(name)
    return obj and tuple(tuple(vertex.co) for vertex in obj.data.vertices)


def play(user):
    worker = user.session.worker
    assert worker.current is None
    bpy.ops.shape_evolution.load_preset()
    bpy.context.scene.shape_evolution.search.generations = 100_000
    yield from user.open_sidebar()
    yield from user.wait_until(lambda: worker.compiled, "compilation to begin by itself", 120)
    preparing = worker.current
    yield from user.click_evolve()
    assert user.is_evolving
    yield from user.wait_until(lambda: shape("Champion"), "the first generation", 300)
    assert worker.current is preparing

    meshes = {mesh.session_uid for mesh in bpy.data.meshes}
    for name in ("Champion", "Design 05"):
        first = shape(name)
        yield from user.wait_until(lambda n=name, f=first: shape(n) != f, f"{name} to change")
    assert {mesh.session_uid for mesh in bpy.data.meshes} == meshes

    view = user.viewport.spaces.active.region_3d
    turned_from = view.view_rotation.copy()
    yield from user.point_at_viewport()
    yield from user.press("NUMPAD_4")
    yield from user.wait_until(lambda: view.view_rotation != turned_from, "the view to turn")
    assert user.is_evolving

    yield from user.press("ESC")
    yield from user.wait_until(lambda: not user.is_evolving, "the run to stop")
    genome, last = bpy.data.objects["Champion"]["genome"], shape("Champion")
    yield from user.rest(10)
    assert shape("Champion") == last

    yield from user.click_sidebar(KEEP_BUTTON)
    yield from user.wait_until(lambda: "Kept Design" in bpy.data.objects, "Keep")
    assert bpy.context.view_layer.objects.active["genome"] == genome
    assert "numba" not in sys.modules
