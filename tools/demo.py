"""Open the given Blender on the example site. Given none, evolve the site and show the result."""

import subprocess
import sys
from pathlib import Path

import extension
import pythons
import wheels
import window
from environment import ROOT

_FOLDER = ROOT / "build" / "demo"


def _in_window(blender: str) -> int:
    archive = extension.build(wheels.this_platform())
    environment = window.install(blender, archive, _FOLDER / "profile")
    print("Click Evolve in the sidebar's Shape Evolution tab.", flush=True)
    command = [blender, "--python", str(ROOT / "tools" / "demo_scene.py")]
    return subprocess.run(command, env=environment, cwd=ROOT, check=False).returncode


def _through_bpy(folder: Path) -> int:
    import bpy
    import demo_scene

    import shape_evolution

    print("Found no Blender 4.2+ with a display, so evolving through the bpy module.")
    print("The first time, compiling takes about half a minute.", flush=True)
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
    print(f"Wrote {folder / 'demo.blend'} and {folder / 'demo.png'}")
    return 0


def _on_command_line(folder: Path) -> int:
    from shape_evolution.core.cli.main import main

    print("Found no Blender 4.2+ with a display, and no bpy, so using the command.", flush=True)
    if not (status := main(["run", "city_site", "--out", str(folder)])):
        print(f"Open {folder / 'report.html'} in a browser.")
    return status


if __name__ == "__main__":
    if blender := sys.argv[1:]:
        sys.exit(_in_window(*blender))
    sys.exit(
        (_through_bpy if pythons.can_import("bpy", sys.executable) else _on_command_line)(_FOLDER)
    )
