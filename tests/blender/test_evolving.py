import sys

import bpy
import making
import pytest
from command import answer
from scenes import box, inventory, kept, ops, select, state_of, world_points

from shape_evolution.core.brief.presets import presets
from shape_evolution.core.search.problem import Problem
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief
from shape_evolution.shape_evolution_addon.session import session


def gallery():
    return list(bpy.data.collections["Shape Evolution Gallery"].objects)


@pytest.mark.parametrize("name", presets())
@pytest.mark.slow
def test_a_preset_evolves_in_blender_as_it_does_in_the_engine(name):
    ops.load_preset(name=name)
    ops.evolve(generations=6, seed=4)
    # Blender rounds a sun's direction, which is enough to settle a tie the other way.
    search = making.finished(scene_brief(bpy.context))
    expected = search.problem.describe(search.run.champions, 0)
    assert bpy.data.objects["Champion"]["genome"] == expected["genome"]
    original = Problem(making.preset(name))
    score = original.evaluate(original.language.read(expected["genome"])[None]).scores[0]
    assert kept()["score"] == pytest.approx(score, abs=2e-3)


def test_the_gallery_stands_beside_the_site_without_overlaps():
    ops.load_preset()
    ops.evolve(generations=5)
    plans = [world_points(obj)[:, :2] for obj in (*gallery(), bpy.data.objects["Neighbours"])]
    assert len(plans) == 13
    for n, a in enumerate(plans):
        for b in plans[:n]:
            assert ((a.min(0) > b.max(0)) | (b.min(0) > a.max(0))).any()
    assert not any(obj.data.validate() for obj in gallery())


def test_a_design_shows_each_part_in_its_own_colour():
    ops.evolve(generations=30)
    mesh = bpy.data.objects["Champion"].data
    used = {mesh.materials[face.material_index] for face in mesh.polygons}
    names = {material.name.removeprefix("Shape Evolution ") for material in used}
    assert names >= {"Flat", "Living Room", "Circulation", "Window", "Balcony"}
    assert len({material.diffuse_color[:] for material in used}) == len(used)


def test_a_second_run_reuses_the_meshes_and_leaves_none_behind(scene):
    ops.evolve(generations=2, seed=1)
    meshes, before = {mesh.session_uid for mesh in bpy.data.meshes}, inventory()
    ops.evolve(generations=2, seed=2)
    assert {mesh.session_uid for mesh in bpy.data.meshes} == meshes
    assert inventory()["Champion"] != before["Champion"]
    scene.shape_evolution.gallery.size = 3
    ops.evolve(generations=2)
    assert len(bpy.data.meshes) == len(bpy.data.objects) == 4


def test_what_the_user_made_or_worked_on_is_left_alone(scene):
    namesake = box("NONE", (0, 0, 0), (1, 1, 1), name="Champion")
    theirs = bpy.data.collections.new("Shape Evolution Gallery")
    scene.collection.children.link(theirs)
    ops.load_preset()
    ops.evolve(generations=2, seed=1)

    renamed, edited, copied, linked = (entry.object for entry in scene.shape_evolution.shown[1:5])
    renamed.name = "My favourite"
    edited.data.vertices[0].co.z += 1
    bpy.data.objects["Neighbours"].data.vertices[0].co.x -= 1
    moved, refiled = (entry.object for entry in scene.shape_evolution.shown[5:7])
    moved.location.y += 100
    refiled.users_collection[0].objects.unlink(refiled)
    theirs.objects.link(refiled)
    bpy.data.objects["Noon Sun"].shape_evolution.hours = 5
    bpy.data.objects["Morning Sun"].rotation_euler.z += 1
    precious = [namesake, renamed, edited, moved, refiled]
    precious += map(bpy.data.objects.get, ("Neighbours", "Noon Sun", "Morning Sun"))
    for original, share in ((copied, False), (linked, True)):
        select(original)
        bpy.ops.object.duplicate(linked=share)
        precious.append(bpy.context.object)
    precious.append(kept())
    before = list(map(state_of, precious))

    ops.load_preset(name="tower")
    ops.evolve(generations=2, seed=2)
    assert list(map(state_of, precious)) == before
    assert theirs.objects[:] == [refiled] and "Plot" not in bpy.data.objects


def test_a_scene_exported_as_a_brief_gives_the_same_champion(tmp_path):
    ops.load_preset()
    bpy.context.scene.shape_evolution.search.generations = 5
    ops.add_site_object(role="ATTRACTOR")
    bpy.context.object.location = (10, 4, 20)
    ops.evolve()
    genome = bpy.data.objects["Champion"]["genome"]
    ops.export_brief(filepath=str(tmp_path / "site.toml"))
    assert (
        answer("run", tmp_path / "site.toml", "--out", tmp_path)["champions"][0]["genome"] == genome
    )

    bpy.ops.wm.read_homefile(use_empty=True)
    ops.import_brief(filepath=str(tmp_path / "site.toml"))
    ops.evolve()
    assert bpy.data.objects["Champion"]["genome"] == genome


def refused(words, operator=ops.evolve, **options):
    before = inventory()
    with pytest.raises(RuntimeError, match=words) as refusal:
        operator(**options)
    assert "Traceback" not in str(refusal.value)
    assert session.notice in str(refusal.value) and not session.is_in_progress
    assert inventory() == before


def test_bad_input_is_one_sentence_and_leaves_the_scene_as_it_was(scene, tmp_path):
    refused("click Evolve first", ops.keep)
    refused("did you mean 'tower'", ops.load_preset, name="towr")
    (tmp_path / "typo.toml").write_text('language = "blocks"\n[desing]')
    refused("did you mean 'design'", ops.import_brief, filepath=str(tmp_path / "typo.toml"))

    shed = box("OBSTACLE", (-1, -1, 0), (1, 1, 3), name="Shed")
    refused("entrance.*blocked by obstacle 'Shed'")
    shed.shape_evolution.role, shed.location = "SUN", (0, 0, 0)
    refused("Sun 'Shed' has no direction")
    shed.shape_evolution.role = "NONE"
    for metric in (
        "no_view",
        "balconies",
        "circulation_share",
        "dead_ends",
        "stairs",
        "descents",
        "cantilever",
        "overhang",
    ):
        ops.use_goal(metric=metric, use=False)
    refused("no goals")


def test_a_numba_that_will_not_load(tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text("raise ImportError('wrong platform')")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    session.worker.shut_down()
    refused(r"numba will not load \(wrong platform\)")
    session.worker.shut_down()


def test_a_worker_that_dies_is_reported_and_then_replaced(monkeypatch):
    doomed = session.worker.get("blocks")
    send = doomed.send
    monkeypatch.setattr(doomed, "send", lambda *sent: (send(*sent), doomed.process.kill()))
    refused("worker process stopped unexpectedly")
    assert ops.evolve(generations=1) == {"FINISHED"}
