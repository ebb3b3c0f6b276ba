"""Blender autosaves in mid-run, and the breaks that let it change neither Esc, undo nor designs."""

import time

import bpy


def play(user):
    paths, evolve = bpy.context.preferences.filepaths, user.module("operators.evolve")
    paths.temporary_directory, paths.auto_save_time = str(user.folder), 1  # the least there is
    settings = bpy.context.scene.shape_evolution
    yield from user.start_long_run()
    settings.gallery.size = 2
    for early in user.folder.glob("*autosave.blend"):  # made while the kernels compiled
        early.unlink()
    yield from user.wait_until(lambda: list(user.folder.glob("*autosave.blend")), "autosave", 240)
    (saved,) = user.folder.glob("*autosave.blend")
    saved, saved_by = saved.rename(user.folder / "saved.blend"), user.snapshot["generation"]
    yield from user.generations_pass()

    # From here on the breaks come one after another, and Esc falls into one.
    evolve.monotonic = lambda: 1e6 * time.monotonic()
    yield from user.generations_pass(10)
    yield from user.wait_until(lambda: not user.window.modal_operators, "a break")
    assert user.is_evolving
    yield from user.press("ESC")
    yield from user.wait_until(lambda: not user.is_evolving, "the pause")
    reached, designs = user.snapshot["generation"], user.snapshot["designs"]

    # The steps are the pause, the smaller gallery and the first designs.
    for _ in range(3):
        assert user.snapshot
        yield from user.press("Z", ctrl=True)
    yield from user.wait_until(lambda: not user.snapshot, "undo to take the run away")
    bpy.ops.shape_evolution.evolve(generations=reached)
    assert user.snapshot["designs"][0]["genome"] == designs[0]["genome"]

    # A break may come before the first designs, as it does while kernels compile.
    with user.in_viewport():
        bpy.ops.shape_evolution.evolve("INVOKE_DEFAULT", generations=1, seed=7)
    yield from user.wait_until(lambda: not user.is_evolving, "a short run")
    assert user.snapshot["generation"] == 1 and bpy.context.scene.shape_evolution.search.seed == 7

    bpy.ops.wm.open_mainfile(filepath=str(saved))
    yield from user.rest()
    assert 0 < user.snapshot["generation"] <= saved_by and bpy.data.objects["Champion"]
