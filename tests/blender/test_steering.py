import bpy
import numpy as np
import plain_blocks as plain
import pytest
from pytest import approx
from scenes import add, box, champion, gallery, kept, ops, rest, select, snapshot, world_points


@pytest.fixture(autouse=True)
def run(scene):
    ops.evolve(generations=10)


def test_step_and_resume_go_on_from_where_the_run_stands(scene):
    ops.step()
    assert snapshot()["generation"] == 11
    ops.resume(generations=30)
    resumed = gallery()
    ops.resume()
    assert snapshot()["generation"] == 40 and len(scene.shape_evolution.runs) == 1
    with pytest.raises(RuntimeError, match="at generation 40 already"):
        ops.resume(generations=5)
    ops.evolve(generations=30)
    assert gallery() == resumed


def test_edits_to_the_scene_reach_a_paused_run(scene):
    wall = box("BOUNDARY", (-6, -40, 0), (6, 40, 70))
    ops.step()
    assert all(np.ptp(world_points(obj)[:, 0]) < 16 for obj in bpy.data.objects if "genome" in obj)
    bpy.data.objects.remove(wall)
    add(bpy.ops.object.empty_add, "ATTRACTOR", location=(20, 0, 10))
    scene.shape_evolution.blocks.design.length = 30
    ops.resume(generations=150)
    assert (
        min(plain.gap(cell, (20, 0, 10)) for cell in plain.build(map(int, champion().split()))) == 0
    )
    assert len(champion().split()) == 30 and snapshot()["marks"] == [10, 11]


def test_a_change_that_leaves_no_room_is_refused_and_the_run_outlives_it():
    before, shed = gallery(), box("OBSTACLE", (-1, -1, 0), (1, 1, 3), name="Shed")
    with pytest.raises(RuntimeError, match="blocked by obstacle 'Shed'"):
        ops.resume()
    assert gallery() == before
    shed.location.x = 200
    ops.resume()
    assert snapshot()["generation"] == 20


def test_a_required_goal_is_set_in_the_sidebar(scene):
    goal = scene.shape_evolution.blocks.goals.flats
    goal.use, goal.kind, goal.min, goal.required = True, "AT_LEAST", 45, True
    ops.refresh()
    assert snapshot()["designs"][0]["unmet"] == ["flats"]
    assert "not at least 45 flats" in snapshot()["warnings"][0]


def test_breeding_keeps_the_picks_in_their_places_and_replaces_the_rest():
    with pytest.raises(RuntimeError, match="No design is picked"):
        ops.breed()
    before = gallery()
    select(bpy.data.objects["Design 02"], bpy.data.objects["Design 11"])
    ops.breed(wildness=0.2)
    assert [place for place in range(12) if gallery()[place] in before] == [1, 10]
    assert (gallery()[1], gallery()[10]) == (before[1], before[10])


def test_a_taste_is_learnt_from_clicks_stored_in_the_file_and_forgotten(scene, tmp_path):
    full_score = snapshot()["full_score"]
    for _ in range(6):
        designs = [bpy.data.objects[f"Design {place:02}"] for place in range(1, 13)]
        select(*sorted(designs, key=lambda obj: -world_points(obj)[:, 2].max())[:2])
        ops.breed()
    learnt = snapshot()["taste"]
    assert "taller" in learnt and snapshot()["full_score"] == 1.5 * full_score
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "taste.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "taste.blend"))
    ops.step()
    assert (snapshot()["taste"], snapshot()["rounds"]) == (learnt, 6)
    bpy.ops.ed.undo_push()
    ops.forget_taste()
    bpy.ops.ed.undo_push()
    assert (snapshot()["taste"], snapshot()["rounds"]) == ([], 0)
    assert snapshot()["full_score"] == full_score
    bpy.ops.ed.undo()
    rest()
    ops.step()
    assert snapshot()["taste"] == learnt


def test_a_score_by_hand_and_a_favourite():
    select(bpy.data.objects["Design 12"])
    underdog = bpy.context.object["genome"]
    ops.score_by_hand(score=50)
    assert champion() == underdog
    ops.score_by_hand(clear=True)
    assert champion() != underdog
    full_score = snapshot()["full_score"]
    ops.favour()
    assert (snapshot()["favourites"], snapshot()["full_score"]) == (1, 1.5 * full_score)
    ops.favour(clear=True)
    assert snapshot()["full_score"] == full_score


def test_a_kept_design_and_a_saved_run_go_into_another_run(scene, tmp_path):
    ops.resume(generations=100)
    best = kept()
    ops.export_run(directory=str(tmp_path))
    for put_in in (
        lambda: ops.inject(copies=3),
        lambda: ops.inject(genome=best["genome"].replace(" ", ", ")),
        lambda: ops.mix_run(run=scene.shape_evolution.runs[0].name),
        lambda: ops.mix_folder(filepath=str(tmp_path / "run.json")),
    ):
        ops.evolve(generations=0, seed=5)
        assert snapshot()["designs"][0]["score"] < best["score"]
        put_in()
        assert snapshot()["designs"][0]["score"] == approx(best["score"])


def test_one_slider_turns_every_gallery_design_on_the_spot(scene):
    def plan(name):
        points = world_points(bpy.data.objects[name])[:, :2]
        return (points.min(0) + points.max(0)) / 2, np.ptp(points, axis=0)

    names = [f"Design {place:02}" for place in range(1, 13)]
    before, on_site = list(map(plan, names)), plan("Champion")
    scene.shape_evolution.gallery.turn = np.pi / 2
    for name, (middle, size) in zip(names, before, strict=True):
        assert np.allclose(plan(name), (middle, size[::-1]), atol=1e-3)
    assert np.allclose(plan("Champion"), on_site)
    ops.step()
    assert len(bpy.data.objects) == 13


def test_the_gallery_shows_the_best_on_request_and_the_list_selects(scene):
    settings, varied = scene.shape_evolution, [design["score"] for design in snapshot()["designs"]]
    settings.gallery.mode = "BEST"
    ops.refresh()
    best = [design["score"] for design in snapshot()["designs"]]
    assert best == sorted(best, reverse=True) and sum(best) > sum(varied)
    settings.shown_index = 4
    assert [obj.name for obj in bpy.context.selected_objects] == ["Design 04"]
    assert settings.shown_index == 4
