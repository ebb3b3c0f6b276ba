"""Open Blender on the example site, or with no window to be had, evolve it and render it."""

import os
import subprocess
import sys
from pathlib import Path

import extension
import wheels
import window
from environment import ROOT, find_blender

_FOLDER = ROOT / "build" / "demo"


def _in_window(blender: str) -> int:
    archive = extension.build(wheels.this_platform())
    environment = window.install(blender, archive, _FOLDER / "profile")
    print("Click Evolve in the sidebar's Shape Evolution tab.")
    command = [blender, "--python", str(ROOT / "tools" / "demo_scene.py")]
    return subprocess.run(command, env=environment, cwd=ROOT, check=False).returncode


def evolve_and_render(folder: Path) -> None:
    import bpy
    import demo_scene

    import shape_evolution

    shape_evolution.register()
    try:
        demo_scene.load_example()
        bpy.ops.shape_evolution.evolve()
        bpy.ops.shape_evolution.keep()
        folder.mkdir(parents=True, exist_ok=True)
        meshes = [obj for obj in bpy.context.scene.objects if obj.type == "MESH"]
        demo_scene.render(folder / "demo.png", meshes)
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"))
    finally:
        shape_evolution.unregister()


if __name__ == "__main__":
    has_display = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))
    )
    if has_display and (blender := find_blender()):
        sys.exit(_in_window(blender))
    print("Found no Blender 4.2+ with a display, so evolving through the bpy module.", flush=True)
    evolve_and_render(_FOLDER)
    print(f"Wrote {_FOLDER / 'demo.blend'} and {_FOLDER / 'demo.png'}")
