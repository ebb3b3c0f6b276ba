"""Everything that a user might do to a file while it is evolving."""

import bpy


def is_whole(user):
    shown = user.module("scene.display").shown_objects(bpy.context.scene)
    stamps = [obj and obj.data["shape_evolution_stamp"] for obj in shown]
    return stamps == [design["stamp"] for design in user.snapshot["designs"]]


def goes_on_tidily(user, users_own=0):
    yield from user.generations_pass()
    yield from user.wait_until(lambda: is_whole(user), "all thirteen designs")
    assert user.is_evolving and all(mesh.users for mesh in bpy.data.meshes)
    assert sum("genome" in obj for obj in bpy.data.objects) == 13 + users_own


def stops(user):
    yield from user.wait_until(lambda: not user.is_evolving, "the run to pause")
    assert not user.session.is_in_progress


def resume(user):
    yield from user.rest()
    yield from user.click_evolve()
    yield from user.point_at_viewport()


def select(name):
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj.name == name)
    bpy.context.view_layer.objects.active = bpy.data.objects[name]


def undo_and_redo(user):
    select("Noon Sun")
    with user.in_viewport():
        bpy.ops.transform.rotate("EXEC_DEFAULT", True, value=0.4, orient_axis="Z")
    yield from user.wait_until(lambda: len(user.snapshot["marks"]) == 1, "the turned sun to count")
    yield from user.generations_pass()
    reached = user.snapshot["generation"]
    yield from user.press("Z", ctrl=True)
    yield from user.wait_until(lambda: len(user.snapshot["marks"]) == 2, "the undone sun to count")
    assert user.snapshot["generation"] >= reached
    yield from goes_on_tidily(user)

    # Undoing Evolve itself takes the run away, and redo brings it back as it last stood.
    reached = user.snapshot["generation"]
    yield from user.press("Z", ctrl=True)
    yield from stops(user)
    assert "Champion" not in bpy.data.objects and not bpy.data.texts
    yield from user.press("Z", ctrl=True, shift=True)
    yield from user.wait_until(lambda: user.snapshot and is_whole(user), "the run to come back")
    assert user.snapshot["generation"] >= reached
    yield from resume(user)
    yield from goes_on_tidily(user)


def delete_and_rename(user):
    select("Design 02")
    yield from user.press("DEL")
    yield from goes_on_tidily(user)
    yield from user.press("Z", ctrl=True)
    yield from stops(user)
    yield from user.press("Z", ctrl=True)
    yield from resume(user)
    yield from goes_on_tidily(user)

    bpy.data.collections["Shape Evolution Gallery"].name = "Options"
    yield from goes_on_tidily(user)
    bpy.data.collections.remove(bpy.data.collections["Options"])
    yield from goes_on_tidily(user)
    bpy.data.objects.remove(bpy.data.objects["Champion"])
    yield from goes_on_tidily(user)
    bpy.data.objects["Design 03"].name = "Mine"
    genome = bpy.data.objects["Mine"]["genome"]
    yield from goes_on_tidily(user, users_own=1)
    assert bpy.data.objects["Mine"]["genome"] == genome


def edit_mode(user):
    select("Champion")
    yield from user.press("TAB")
    assert bpy.context.mode == "EDIT_MESH"
    yield from user.generations_pass(10)
    yield from user.press("TAB")
    yield from goes_on_tidily(user, users_own=1)


def other_scene_and_file(user):
    first = user.window.scene
    user.window.scene = bpy.data.scenes.new("Other")
    yield from stops(user)
    assert not user.window.scene.objects
    user.window.scene = first
    yield from resume(user)
    yield from goes_on_tidily(user, users_own=1)

    path, saved_at = str(user.folder / "mid_run.blend"), user.snapshot["generation"]
    bpy.ops.wm.save_as_mainfile(filepath=path)
    yield from user.generations_pass()
    bpy.ops.wm.open_mainfile(filepath=path)
    yield from stops(user)
    assert user.snapshot["generation"] == saved_at
    yield from user.open_sidebar()
    yield from resume(user)
    yield from goes_on_tidily(user, users_own=1)


def switching_off(user):
    process = user.session.worker.current.process
    bpy.ops.preferences.addon_disable(module=user.package)
    yield from user.rest(10)
    yield from user.point_at_viewport()  # Blender clears away a dead handler at the next event
    assert process.poll() is not None and not user.is_evolving
    bpy.ops.preferences.addon_enable(module=user.package)
    yield from user.open_sidebar()
    yield from resume(user)
    yield from goes_on_tidily(user, users_own=1)


def play(user):
    yield from user.start_long_run()
    for upset in (undo_and_redo, delete_and_rename, edit_mode, other_scene_and_file, switching_off):
        yield from upset(user)
