"""Remake the pictures in docs/, with only the renders of any presets named.

It needs Blender 4.2+, Xvfb and ImageMagick.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import demo_scene
import extension
import wheels
import window
from environment import ROOT, find_blender

import shape_evolution

_GALLERIES = {
    "canopy": "canopies",
    "solar_tower": "towers",
    "pavilion": "pavilions",
    "family_house": "houses",
    "l_shaped_plan": "plans",
    "sixty_flats": "scheme",
}


def _render_gallery(preset: str, path: Path) -> None:
    bpy.ops.wm.read_homefile()
    demo_scene.load_example(preset)
    if any(obj.shape_evolution.role == "WINDOW" for obj in bpy.data.objects):
        bpy.context.scene.shape_evolution.gallery.size = 0  # the neighbours are the subject
    bpy.ops.shape_evolution.evolve()
    meshes = [obj for obj in bpy.data.objects if obj.type == "MESH" and not obj.hide_render]
    demo_scene.render(path, meshes, (1800, 900))


if __name__ == "__main__":
    blender = find_blender() or sys.exit("Found no Blender 4.2 or later: set BLENDER to one.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        archive = extension.build(wheels.this_platform(), folder)
        profile = window.install(blender, archive, folder / "profile")
        window.play(blender, profile, ROOT / "tools" / "picture_scenario.py", folder)
        shape_evolution.register()
        for preset, name in _GALLERIES.items():
            if preset in (sys.argv[1:] or _GALLERIES):
                _render_gallery(preset, folder / f"{name}.png")
        shape_evolution.unregister()
        for shot in [*folder.glob("*.xwd"), *folder.glob("*.png")]:
            target = ROOT / "docs" / "images" / f"{shot.stem}.jpg"
            subprocess.run(["convert", shot, "-quality", "88", target], check=True)
            print(target.relative_to(ROOT))
