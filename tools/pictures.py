"""Remake every picture in docs/images; or only those named, where `window` means all of Blender's.

It needs Blender 4.2+, Xvfb and ImageMagick.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import contact_sheet
import demo_scene
import extension
import hillside_scene
import wheels
import window
from environment import ROOT, find_blender

import shape_evolution
from shape_evolution.core.languages import SPECS

_IMAGES = ROOT / "docs" / "images"
_PROFILE = ROOT / "build" / "pictures"  # kept, so that kernels compile once
_SCREEN, _RENDER, _TILE = (1440, 810), (1400, 700), (464, 348)
_RENDERS = {  # the preset, and how many designs stand beside the champion
    "blocks": ("city_site", 6),
    "scheme": ("sixty_flats", 0),
    "plans": ("l_shaped_plan", 4),
}
_SHEETS = {  # a preset, or a language among three empties, and the seed
    "empties": ("surfaces", 1),
    "canopies": ("funnel_canopy", 1),
    "towers": ("solar_tower", 1),
    "pavilions": ("forms", 3),
    "carved": ("sunny_square", 2),
    "houses": ("family_house", 2),
}
_STUDY = """
name = "How many flats fit"
brief = "city_site"
seeds = 2
search.generations = 100
grid.design.length = [24, 36, 48]
"""


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def _photograph_window(folder: Path) -> None:
    blender = find_blender() or sys.exit("Found no Blender 4.2 or later: set BLENDER to one.")
    (folder / "study.toml").write_text(_STUDY, encoding="utf-8")
    command = Path(sys.executable).with_name("shape-evolution")
    _run(command, "study", folder / "study.toml", "--out", folder / "study", "--workers", "1")
    profile = window.install(blender, extension.build(wheels.this_platform(), folder), _PROFILE)
    window.play(blender, profile, ROOT / "tools" / "picture_scenario.py", folder, _SCREEN)

    *stills, last = sorted(folder.glob("evolving *.xwd"))
    timed = ["-delay", "22", *stills, "-delay", "300", last]
    _run("convert", *timed, "-loop", "0", "-quality", "60", _IMAGES / "evolving.webp")
    for still in (*stills, last):
        still.unlink()


def _render(preset: str, gallery_size: int, path: Path) -> None:
    bpy.ops.wm.read_homefile()
    demo_scene.load_example(preset)
    bpy.context.scene.shape_evolution.gallery.size = gallery_size
    bpy.ops.shape_evolution.evolve()
    meshes = [obj for obj in bpy.data.objects if obj.type == "MESH" and not obj.hide_render]
    demo_scene.render(path, meshes, _RENDER)


def _render_hillside(path: Path) -> None:
    """Picture each language's champion with no setting touched, side by side."""
    bpy.ops.wm.read_homefile()
    bpy.data.batch_remove(list(bpy.data.objects))
    hillside_scene.draw_hillside()
    bpy.context.scene.shape_evolution.gallery.size = 0
    views = [path.with_name(f"{language}.tga") for language in SPECS]
    bpy.context.scene.render.image_settings.file_format = "TARGA"
    for language, view in zip(SPECS, views, strict=True):
        bpy.ops.shape_evolution.choose_language(language=language)
        bpy.ops.shape_evolution.evolve()
        demo_scene.render(view, [bpy.data.objects["Champion"]], _TILE)
    _run("montage", *views, "-tile", "3x", "-geometry", "+2+2", path)


def _store(folder: Path) -> None:
    for shot in [*folder.glob("*.xwd"), *folder.glob("*.png")]:
        _run("convert", shot, "-quality", "88", _IMAGES / f"{shot.stem}.jpg")
        print(f"{shot.stem}.jpg", flush=True)
        shot.unlink()


if __name__ == "__main__":
    known = ["window", "hillside", *_RENDERS, *_SHEETS]
    if not set(wanted := sys.argv[1:] or known) <= set(known):
        sys.exit(f"Name any of: {', '.join(known)}.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if "window" in wanted:
            _photograph_window(folder)
            _store(folder)
        shape_evolution.register()
        try:
            if "hillside" in wanted:
                _render_hillside(folder / "hillside.png")
                _store(folder)
            for name in filter(_RENDERS.__contains__, wanted):
                _render(*_RENDERS[name], folder / f"{name}.png")
                _store(folder)
            for name in filter(_SHEETS.__contains__, wanted):
                contact_sheet.evolve_and_render(*_SHEETS[name], folder / f"{name}.png")
                _store(folder)
        finally:
            shape_evolution.unregister()
