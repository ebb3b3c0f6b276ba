import bmesh
import bpy
import numpy as np
import pytest
from pytest import approx
from scenes import add, champion, gallery, inventory, kept, ops, select, snapshot, world_points

from shape_evolution.core.brief.files import load_file
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def load(name):
    ops.load_preset(name=name)
    settings = bpy.context.scene.shape_evolution
    settings.search.population = 16
    return settings


def curve(corners, closed=True):
    data = bpy.data.curves.new("Rim", "CURVE")
    data.dimensions, data.bevel_depth = "3D", 0.1
    spline = data.splines.new("POLY")
    spline.points.add(len(corners) - 1)
    spline.points.foreach_set("co", [x for corner in corners for x in (*corner, 1)])
    spline.use_cyclic_u = closed
    obj = bpy.data.objects.new("Rim", data)
    bpy.context.scene.collection.objects.link(obj)
    obj.shape_evolution.role = "SEED"
    return obj


def test_a_grammar_grows_to_any_step_and_is_kept_as_a_clean_mesh():
    settings = load("squares")
    ops.grow()
    settings.growth_step = 3
    surface = kept()
    assert len(surface.data.polygons) == 64 and "Grown Design" not in bpy.data.objects
    assert np.ptp(world_points(surface), axis=0) == approx([1.5**3, 1.5**3, 0])
    assert not surface.data.validate() and not settings.runs
    surface.modifiers.new("Solidify", "SOLIDIFY")
    surface.modifiers.new("Subdivision", "SUBSURF").levels = 1
    solid = bmesh.new()
    solid.from_object(surface, bpy.context.evaluated_depsgraph_get())
    assert all(edge.is_manifold and edge.is_contiguous for edge in solid.edges)
    assert len(solid.faces) == 4 * (2 * 64 + 32)


def test_a_scaffold_has_a_strand_for_each_line_of_the_grid():
    load("squares")
    ops.grow()
    assert sorted(len(spline.points) for spline in kept(scaffold=True).data.splines) == [
        17
    ] * 30 + [64]


def test_a_drawn_curve_seeds_growth_with_its_masses_and_supports():
    design = load("squares").surfaces.design
    design.scale, design.steps, design.gravity = (1, 1, 1), 1, 1
    rim = curve([(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)])
    rim.location, rim.data.splines[0].points[1].radius = (10, 0, 5), 4
    ops.add_site_object(role="SUPPORT", location=(10, 0, 5))
    ops.add_site_object(role="ATTRACTOR", location=(12, 0, 9))
    bpy.context.object.shape_evolution.strength, bpy.context.object.shape_evolution.exponent = 2, 0
    ops.grow()
    assert world_points(kept())[:2] == approx(np.array([(10, 0, 5), (12, 0, 5 + 2 / 4 - 1)]))


@pytest.mark.parametrize(
    ("operator", "corners"),
    [
        (bpy.ops.curve.primitive_bezier_circle_add, 12),
        (bpy.ops.curve.primitive_nurbs_circle_add, None),  # Blender's versions differ
        (bpy.ops.mesh.primitive_circle_add, 32),
        (bpy.ops.mesh.primitive_grid_add, 40),
    ],
)
def test_other_closed_shapes_are_seeds_too(operator, corners):
    load("squares")
    seed = add(operator, "SEED")
    corners = corners or len(seed.to_mesh().vertices)
    assert len(scene_brief(bpy.context).site.seeds[0].outline) == corners
    ops.grow()
    assert len(kept().data.polygons) > 50


@pytest.mark.parametrize(
    ("corners", "closed", "message"),
    [
        ([(0, 0, 0), (2, 0, 0), (2, 2, 0)], False, "Seed 'Rim' is open or branches at"),
        ([(0, 0, 0), (2, 2, 0), (2, 0, 0), (0, 2, 0)], True, "Seed 'Rim' crosses itself"),
    ],
)
def test_a_bad_seed_is_named_and_nothing_changes(corners, closed, message):
    load("squares")
    curve(corners, closed)
    before = inventory()
    for operator in (ops.grow, ops.evolve):
        with pytest.raises(RuntimeError, match=message):
            operator()
    assert inventory() == before


def test_a_designs_grammar_is_shown_edited_saved_and_put_back(tmp_path):
    settings = load("canopy")
    ops.evolve(generations=1)
    select(bpy.data.objects["Design 03"])
    faces = snapshot()["designs"][3]["metrics"]["faces"]
    ops.show_script()
    ops.save_script(filepath=str(tmp_path / "mine.txt"))
    select(bpy.data.objects["Square"])
    ops.grow()
    assert bpy.data.objects["Grown Design"]["metrics"]["faces"] == faces

    axiom = "Edge0 + Edge0 + Edge0"
    edited = "\n".join([axiom, "Edge0 -> Edge0 Edge0", "Angle 30", "Symmetric", "BranchAngle 15"])
    assert "Symmetric" in (tmp_path / "mine.txt").read_text()
    (tmp_path / "mine.txt").write_text(edited, encoding="utf-16")
    ops.open_script(filepath=str(tmp_path / "mine.txt"))
    ops.inject_script()
    assert snapshot()["designs"][1]["metrics"]["faces"] == 1
    assert "Grown Design" not in bpy.data.objects

    settings.surfaces.script.from_string(edited.replace("Angle 30", "Angle 31"))
    with pytest.raises(RuntimeError, match=r"mine.txt: line 3, column 7: the symmetric BNF cannot"):
        ops.inject_script()


def test_picks_saving_and_the_report_work_as_for_any_language(tmp_path):
    load("membrane")
    ops.evolve(generations=2)
    select(bpy.data.objects["Design 02"])
    pick = gallery()[1]
    ops.breed()
    assert pick in gallery()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "run.blend"))
    ops.resume(generations=6)
    straight = champion()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "run.blend"))
    ops.resume(generations=6)
    assert champion() == straight
    ops.export_run(directory=str(tmp_path))
    assert "Angle 30" in (tmp_path / "champion_01.grammar").read_text()
    assert "Angle 30" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_another_bnf_or_language_starts_a_new_run_and_keeps_the_old():
    settings = load("shell")
    ops.evolve(generations=1)
    first = champion()
    settings.surfaces.design.bnf = "default"
    ops.step()
    assert champion().startswith("default:")
    settings.language = "blocks"
    for obj in list(bpy.data.collections["Shape Evolution Site"].objects):
        bpy.data.objects.remove(obj)
    ops.step()
    assert len(settings.runs) == 3 and "flats" in snapshot()["designs"][0]["metrics"]
    settings.run_index = 0
    ops.refresh()
    assert champion() == first


@pytest.mark.parametrize("name", ["canopy", "membrane", "squares"])
def test_a_preset_comes_back_out_of_the_scene_and_leaves_nothing_behind(name, tmp_path):
    load(name)
    ops.export_brief(filepath=str(tmp_path / "out.toml"))
    exported, standing = load_file(tmp_path / "out.toml"), scene_brief(bpy.context)
    for part in ("shaping_design", "script", "goals"):
        assert getattr(exported, part) == getattr(standing, part)
    assert exported.site.present == standing.site.present
    ops.load_preset(name="tower")
    assert not (bpy.data.objects or bpy.data.curves or bpy.data.meshes)
