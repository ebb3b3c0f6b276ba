"""Remake the pictures in docs/. It needs Blender 4.2+, Xvfb and ImageMagick."""

import subprocess
import sys
import tempfile
from pathlib import Path

import extension
import wheels
import window
from environment import ROOT, find_blender

if __name__ == "__main__":
    blender = find_blender() or sys.exit("Found no Blender 4.2 or later: set BLENDER to one.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        archive = extension.build(wheels.this_platform(), folder)
        profile = window.install(blender, archive, folder / "profile")
        window.play(blender, profile, ROOT / "tools" / "picture_scenario.py", folder)
        (ROOT / "docs" / "images").mkdir(exist_ok=True)
        for shot in folder.glob("*.xwd"):
            target = ROOT / "docs" / "images" / f"{shot.stem}.jpg"
            subprocess.run(["convert", shot, "-quality", "88", target], check=True)
            print(target.relative_to(ROOT))
