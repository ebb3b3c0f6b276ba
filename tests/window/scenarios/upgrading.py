"""Install the zip over itself in mid-run, go on, then switch off and look for leftovers."""

import os
import runpy
from pathlib import Path

import bpy

traces = runpy.run_path(str(Path(__file__).parents[2] / "support" / "traces.py"))["traces"]


def noting_timers():
    """Blender cannot list them, but it can say whether one is registered."""
    noted, register = set(), bpy.app.timers.register

    def note(function, **options):
        if "shape_evolution" in function.__module__:
            noted.add(function)
        register(function, **options)

    bpy.app.timers.register = note
    return noted


def play(user):
    timers = noting_timers()
    yield from user.start_long_run()
    yield from user.generations_pass()
    assert timers and all(traces().values())
    old_timers, old_worker, reached = set(timers), user.session.worker.current, user.snapshot
    assert os.environ.get("SHAPE_EVOLUTION_CACHE", "/.user/") in " ".join(old_worker.process.args)

    (archive,) = user.folder.parent.glob("*.zip")
    bpy.ops.extensions.package_install_files(filepath=str(archive), repo="user_default")
    assert not old_worker.is_alive and not any(map(bpy.app.timers.is_registered, old_timers))
    yield from user.point_at_viewport()  # Blender clears away a dead handler at the next event
    assert not user.is_evolving and user.snapshot["generation"] == reached["generation"]
    yield from user.open_sidebar()
    with user.in_viewport():
        bpy.ops.shape_evolution.resume("INVOKE_DEFAULT")
    yield from user.wait_until(
        lambda: user.snapshot["generation"] > reached["generation"], "the run to go on", 120
    )

    bpy.ops.preferences.addon_disable(module=user.package)
    assert not any(map(bpy.app.timers.is_registered, timers))
    yield from user.wait_until(lambda: not any(traces().values()), "every trace to go")
    user.viewport.tag_redraw()  # a drawing that was left behind would now fail
    yield from user.point_at_viewport()
    assert not user.is_evolving
