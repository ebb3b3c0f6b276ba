import json
from pathlib import Path

import bpy
import numpy as np
import pytest
from disks import contents, no_file_over
from scenes import champion, kept, ops, select, snapshot, world_points

from shape_evolution.shape_evolution_addon.scene import display, runs
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief
from shape_evolution.shape_evolution_addon.session import session

SAMPLES = Path(__file__).parents[1] / "samples" / "format_1"


def test_an_export_has_the_runs_name_and_a_full_disk_leaves_it_whole(scene, tmp_path):
    scene.shape_evolution.search.champions = 1
    ops.evolve(generations=1)
    scene.shape_evolution.runs[0].name = "<Åsa's> ../scheme"
    ops.export_run(directory=str(tmp_path))
    assert "<h1>&lt;Åsa&#39;s&gt; ../scheme</h1>" in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads((tmp_path / "result.json").read_text())["name"] == "<Åsa's> ../scheme"
    before = contents(tmp_path)
    ops.step()
    with (
        no_file_over(len(before["report.html"]) // 2, session.worker.current.process.pid),
        pytest.raises(RuntimeError, match="The files that were there are unchanged"),
    ):
        ops.export_run(directory=str(tmp_path))
    assert contents(tmp_path) == before
    with pytest.raises(RuntimeError, match="not saved yet"):
        ops.export_run(directory="//")


def test_settings_that_are_too_much_together_are_refused_and_the_run_stays(scene):
    ops.evolve(generations=1)
    before, settings = champion(), scene.shape_evolution
    settings.search.population, settings.blocks.design.length = 100_000, 600
    for operator in (ops.step, ops.evolve):
        with pytest.raises(RuntimeError, match="too much to work out"):
            operator()
    assert champion() == before


def test_a_stored_blend_of_format_1_opens_and_goes_on():
    bpy.ops.wm.open_mainfile(filepath=str(SAMPLES / "scene.blend"))
    assert {text["format"] for text in bpy.data.texts} == {1}
    ops.resume(generations=5)
    assert snapshot()["generation"] == 5
    select(bpy.data.objects["Cell 02 Seed 1"])
    assert len(kept()["genome"].split()) == 12
    select(bpy.data.objects["Cell 02 Seed 1"])
    bpy.context.scene.shape_evolution.study_text["format"] = 2
    with pytest.raises(RuntimeError, match="The study has format 2"):
        ops.use_study_brief()


@pytest.mark.parametrize("language", ["blocks", "surfaces", "forms", "houses"])
def test_a_stored_run_among_empties_keeps_its_shapes_and_follows_a_drag(language):
    bpy.ops.wm.open_mainfile(filepath=str(SAMPLES / "empties.blend"))
    scene = bpy.context.window.scene = bpy.data.scenes[language]
    genome, run = champion(), runs.active_id(scene)
    assert runs.is_made_for(runs.active(scene), scene_brief(bpy.context))
    box = np.ptp(world_points(display.shown_objects(scene)[0]), axis=0)
    ops.refresh()
    assert champion() == genome
    assert np.ptp(world_points(display.shown_objects(scene)[0]), axis=0) == pytest.approx(box)
    scene.objects[f"Pull {language}"].location.x += 1
    bpy.context.view_layer.update()
    ops.resume(generations=4)
    assert (runs.active_id(scene), snapshot()["generation"]) == (run, 4)


def test_a_damaged_snapshot_is_drawn_afresh(scene):
    ops.evolve(generations=1)
    before, text = champion(), runs.active(scene)
    damaged = text.pop("frame 1").replace(b'"viewed"', b'"viewer"')
    text["frame 1"], text["revision"] = damaged, "as if from another session"
    assert snapshot() is None
    ops.refresh()
    assert (snapshot()["viewed"], champion()) == (1, before)
