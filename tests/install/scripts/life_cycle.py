"""Runs in a bare bpy: install, use, switch off and on, upgrade, remove. Arguments: two zips."""

import importlib.util
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

import bpy

PACKAGE = "bl_ext.user_default.shape_evolution"
ONE_OF_EACH = ("sunlit_flats", "canopy", "pavilion", "family_house", "five_rooms")
traces = runpy.run_path(str(Path(__file__).parents[2] / "support" / "traces.py"))["traces"]
ops = bpy.ops.shape_evolution


def install(archive):
    bpy.ops.extensions.package_install_files(
        filepath=archive, repo="user_default", enable_on_install=True
    )


def module(name):
    return sys.modules[f"{PACKAGE}.shape_evolution_addon.{name}"]


def champion():
    return bpy.data.objects["Champion"]["genome"]


def generation():
    return module("scene.runs").read_snapshot(bpy.context.scene)["generation"]


def load(preset):
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.load_preset(name=preset)
    bpy.context.scene.shape_evolution.search.population = 20


def assert_no_trace():
    deadline = time.monotonic() + 10  # a second compiler ends when it finds that its worker has
    while traces()["workers"] and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(traces().values()), traces()


def each_language():
    for preset in ONE_OF_EACH:
        load(preset)
        ops.evolve(generations=3, seed=1)
        ops.keep()
        kept = bpy.context.object
        meshes = [obj.data for obj in (kept, *kept.children_recursive) if obj.type == "MESH"]
        assert kept["genome"] == champion() and meshes
        assert all(mesh.polygons and not mesh.validate() for mesh in meshes)
        ops.export_run(directory=str(Path(preset).absolute()))
        assert "<svg" in Path(preset, "report.html").read_text("utf-8")
        print("kept", bpy.context.scene.shape_evolution.language)
    ops.export_drawing(filepath=str(Path("plan").absolute()), format="DXF")
    assert "HATCH" in Path("plan.dxf").read_text("utf-8")


def off_and_on_and_upgrade(newer):
    load("tower")
    ops.evolve(generations=12, seed=2)
    unbroken = champion()
    ops.evolve(generations=4, seed=2)
    running = traces()
    assert all(running.values()), running

    bpy.ops.preferences.addon_disable(module=PACKAGE)
    assert_no_trace()
    bpy.ops.preferences.addon_enable(module=PACKAGE)
    ops.resume(generations=8)
    assert generation() == 8
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("before.blend").absolute()))

    old_worker = module("session").session.worker.current.process
    assert old_worker.poll() is None
    install(newer)
    assert module("session.worker").IS_NEWER and old_worker.poll() is not None
    ops.resume(generations=12)
    assert (generation(), champion()) == (12, unbroken)
    assert {kind: len(left) for kind, left in traces().items() if kind != "workers"} == {
        kind: len(left) for kind, left in running.items() if kind != "workers"
    }
    bpy.ops.wm.open_mainfile(filepath=str(Path("before.blend").absolute()))
    ops.resume(generations=12)
    assert (generation(), champion()) == (12, unbroken)


def main(first, newer):
    print("routes:", len(Path("/proc/net/route").read_text().splitlines()[1:]))
    assert not any(map(importlib.util.find_spec, ("numba", "jinja2", "shape_evolution")))
    install(first)
    folder = Path(sys.modules[PACKAGE].__file__).parent
    installed = set(folder.rglob("*"))
    each_language()
    assert "numba" not in sys.modules
    assert {path.suffix for path in set(folder.rglob("*")) - installed} <= {"", ".pyc"}
    off_and_on_and_upgrade(newer)

    repos = [repo.module for repo in bpy.context.preferences.extensions.repos]
    bpy.ops.extensions.package_uninstall(repo_index=repos.index("user_default"), pkg_id=folder.name)
    assert_no_trace()
    assert not folder.exists() and bpy.data.objects["Champion"].data.polygons
    print("removed from", bpy.app.version_string)


try:
    main(*sys.argv[1:])
except Exception:
    traceback.print_exc()
# The bpy module crashes as it ends once any add-on with properties has been upgraded in it.
sys.stdout.flush()
os._exit(0)
