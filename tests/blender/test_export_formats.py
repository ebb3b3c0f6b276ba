"""The sidebar's export reaches every format in the core's registry."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from scenes import champion, gallery, ops, select

import shape_evolution
from shape_evolution.core.kernels.cache import user_cache
from shape_evolution.shape_evolution_addon.scene import display

NEW_FORMAT = """
def write(path, design):
    path.write_text(design.figures["genome"])
"""
REGISTRY_LINE = """
FORMATS.append(Format(".genes", "Genes", "The genome as text", "genes"))
"""
SCRIPT = """
import bpy, shape_evolution

shape_evolution.register()
bpy.context.scene.shape_evolution.search.population = 12
bpy.ops.shape_evolution.evolve(generations=0)
bpy.ops.shape_evolution.export_design(filepath="best", format="GENES")
print("champion:", bpy.data.objects["Champion"]["genome"], flush=True)
shape_evolution.unregister()
"""


def test_a_new_format_is_one_module_and_one_line(tmp_path):
    """The worker is another process, so the format goes into a copy of the source."""
    root, copy = Path(shape_evolution.__file__).parent, tmp_path / "shape_evolution"
    for folder in ("core", "presets", "shape_evolution_addon"):
        shutil.copytree(root / folder, copy / folder)
    shutil.copy(root / "__init__.py", copy)
    formats = copy / "core" / "exports" / "formats"
    (formats / "genes.py").write_text(NEW_FORMAT)
    with (formats / "__init__.py").open("a") as registry:
        registry.write(REGISTRY_LINE)
    environment = {**os.environ, "SHAPE_EVOLUTION_CACHE": str(user_cache())}
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, text=True, timeout=600
    )
    assert f"champion: {(tmp_path / 'best.genes').read_text()}\n" in printed


def test_the_name_s_ending_chooses_the_format_and_the_selection_the_design(scene, tmp_path):
    ops.evolve(generations=1)
    ops.export_design(filepath=str(tmp_path / "best.JSON"), format="OBJ")
    assert json.loads((tmp_path / "best.JSON").read_text())["genome"] == champion()
    select(display.shown_objects(scene)[3])
    ops.export_design(filepath=str(tmp_path / "v1.2"), format="JSON")
    assert json.loads((tmp_path / "v1.2.json").read_text())["genome"] == gallery()[2]
    ops.export_design(filepath=str(tmp_path / "third"))
    assert "\nf " in (tmp_path / "third.obj").read_text()
    scene.shape_evolution.runs[0].name = "Scheme B"
    ops.export_design(filepath=str(tmp_path / "run.html"))
    assert "<h1>Scheme B</h1>" in (tmp_path / "run.html").read_text("utf-8")


def test_a_format_that_does_not_suit_the_language_is_refused(tmp_path):
    with pytest.raises(RuntimeError, match="click Evolve first"):
        ops.export_design(filepath=str(tmp_path / "plan.dxf"))
    ops.evolve(generations=0)
    with pytest.raises(RuntimeError, match="have no drawing"):
        ops.export_design(filepath=str(tmp_path / "plan.dxf"))
    assert not (tmp_path / "plan.dxf").exists()
