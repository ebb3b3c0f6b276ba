"""One more declaration in the registry of roles is all that Blender needs."""

import os
from pathlib import Path
from types import SimpleNamespace

import bpy
import numpy as np
from new_roles import with_new_roles, write_brief
from sites import curve, mesh, new, site

import shape_evolution
from shape_evolution.core.brief.files import load_file
from shape_evolution.shape_evolution_addon.scene.ownership import is_ours
from shape_evolution.shape_evolution_addon.scene.site_building import apply_site

ops = bpy.ops.shape_evolution


def use_in_a_scene():
    shape_evolution.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    high_canal = new("High Canal", curve([(0, -9, 0), (30, -9, 0), (30, 4, 1)]))
    high_canal.data.splines[0].use_cyclic_u, high_canal.data.bevel_depth = False, 2
    high_canal.select_set(True)
    ops.set_role(role="CANAL")
    high_canal.shape_evolution.span = 14
    fork = [(0, 20, 0), (5, 20, 0), (9, 24, 0), (9, 16, 0)]
    new("Lanes", mesh(fork, edges=[(0, 1), (1, 2), (1, 3)]), "CANAL")
    for role in ("CANAL", "TREE", "WIND"):
        ops.add_site_object(role=role)
    assert [(each.name, each.line, each.values["span"]) for each in site().entries("canals")] == [
        ("Canal", ((-20, -9, 0), (20, -9, 0)), 10),
        ("High Canal", ((0, -9, 0), (30, -9, 0), (30, 4, 1)), 14),
        *(("Lanes", tuple(line), 10) for line in (fork[0:2], fork[1:3], fork[1::2])),
    ]
    assert site().entries("trees")[0].at == (9, 9, 0)
    assert site().entries("winds")[0].towards == (-1, 0, 0)

    bpy.ops.wm.read_homefile(use_empty=True)
    apply_site(bpy.context.scene, brief := load_file(write_brief(Path())), restoring=False)
    built, meant = site(), brief.local_site
    for key, place in (("canals", "line"), ("trees", "at"), ("winds", "towards")):
        for ours, theirs in zip(built.entries(key), meant.entries(key), strict=True):
            assert (ours.name, ours.values) == (theirs.name, theirs.values)
            np.testing.assert_allclose(getattr(ours, place), getattr(theirs, place), atol=1e-4)
    for key, bounds in (("ponds", [0, -14, 0, 3, -10, 0]), ("views", [0, -24, 0, 3, -20, 9])):
        np.testing.assert_allclose(built.entries(key)[0].mesh.bounds().ravel(), bounds, atol=1e-4)
    oak = bpy.data.objects["Oak"]
    assert is_ours(bpy.context.scene, oak, "site")
    oak.shape_evolution.crown = 9
    assert not is_ours(bpy.context.scene, oak, "site")
    shape_evolution.unregister()
    print("built")


def test_one_declaration_makes_a_role_of_a_scene(tmp_path):
    assert "built" in with_new_roles(use_in_a_scene, tmp_path)


def print_site_panel():
    """Draw the panel into a popup, the only real layout that a Blender with no window gives."""
    shape_evolution.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.add_site_object(role="CANAL")
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    region = next(region for region in area.regions if region.type == "WINDOW")
    with bpy.context.temp_override(area=area, region=region):
        layout = bpy.context.window_manager.popmenu_begin__internal("").layout
        for name in ("PT_site", "MT_add"):
            drawn = getattr(bpy.types, f"SHAPE_EVOLUTION_{name}")
            drawn.draw(SimpleNamespace(layout=layout), bpy.context)
        print(layout.introspect(), flush=True)
    os._exit(0)  # with no window, Blender crashes as it closes a popup


def test_the_site_panel_draws_a_new_role(tmp_path):
    drawn = with_new_roles(print_site_panel, tmp_path)
    assert drawn.count("SiteObject.span") == 2  # in its row of the list, and below the list
    assert "'Span: 10.00'" in drawn
    assert "add_site_object(role='CANAL')" in drawn.replace("\\", "")


def print_role(path):
    shape_evolution.register()
    bpy.ops.wm.open_mainfile(filepath=path)
    obj = bpy.data.objects["Landmark"]
    print(obj.shape_evolution.role, is_ours(bpy.context.scene, obj, "site"))
    shape_evolution.unregister()


def test_a_new_role_leaves_a_saved_file_s_objects_as_they_were(tmp_path):
    ops.add_site_object(role="LANDMARK")
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "site.blend"), copy=True)
    assert "LANDMARK True" in with_new_roles(print_role, tmp_path, path)
