"""A copy of the source, to edit as a developer would and to run in a process of its own."""

import json
import os
import shutil
import subprocess
import sys

from manual import ROOT

GIRTH = """
from .design import Design


def measure(design: Design) -> dict[str, float]:
    low, high = design.skin.bounds()
    return {"girth": 2 * float((high - low)[:2].sum())}
"""
GIRTH_LINE = (
    '    "girth": (Metric("girth", "Girth", "Round its box", "m", 50.0, {"aim": "min"}),),\n'
)


class EditedCopy:
    def __init__(self, folder):
        self.root = folder / "shape_evolution"
        for name in ("core", "presets", "shape_evolution_addon", "tools"):
            shutil.copytree(ROOT / name, self.root / name)
        for name in ("__init__.py", "blender_manifest.toml"):
            shutil.copy(ROOT / name, self.root)

    def edit(self, name, old, new):
        text = (self.root / name).read_text("utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), "utf-8")

    def add_girth(self):
        """A measure is one module and one line."""
        (self.root / "core/measures/girth.py").write_text(GIRTH)
        self.edit("core/measures/registry.py", '    "sun": (', GIRTH_LINE + '    "sun": (')

    def answer(self, script):
        """The JSON on the last line that a script prints."""
        paths = os.pathsep.join(map(str, [self.root.parent, self.root / "tools"]))
        done = subprocess.run(
            [sys.executable, "-c", script],
            cwd=self.root.parent,
            env={**os.environ, "PYTHONPATH": paths},
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert done.returncode == 0, done.stderr
        return json.loads([line for line in done.stdout.splitlines() if line[:1] in "{["][-1])
