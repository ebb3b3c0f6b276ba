"""The state machine, driven as a window's modal operator and timer drive it."""

import bpy
import pytest
from scenes import box, champion, kept, ops, rest, snapshot

from shape_evolution.core.errors import UserError
from shape_evolution.core.worker import requests
from shape_evolution.shape_evolution_addon.scene import runs
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief
from shape_evolution.shape_evolution_addon.session import machine, session
from shape_evolution.shape_evolution_addon.session.states import TRANSITIONS, State


def start(generations=100_000):
    bpy.context.scene.shape_evolution.search.generations = generations
    session.start(bpy.context.scene, requests.Start(scene_brief(bpy.context)))


def advance_while(state):
    """Return the state that follows."""
    assert session.state is state
    while session.state is state:
        bpy.context.view_layer.update()
        session.advance(bpy.context, patience=1.0)
    return session.state


def run():
    start()
    assert advance_while(State.STARTING) is State.RUNNING


def test_every_state_can_be_reached_and_can_be_left_with_the_file():
    assert set(TRANSITIONS) == set().union(*TRANSITIONS.values()) == set(State)
    assert all(State.IDLE in following for following in TRANSITIONS.values())


def test_nothing_else_can_set_the_state_and_a_move_out_of_turn_is_refused():
    for name in ("state", "loop", "notice"):
        with pytest.raises(AttributeError):
            setattr(session, name, None)
    with pytest.raises(RuntimeError, match="IDLE cannot be followed by RUNNING"):
        session._enter(State.RUNNING)
    assert session.state is State.IDLE


def test_a_run_goes_from_idle_to_its_end_and_back():
    assert session.state is State.IDLE
    start(generations=3)
    assert not ops.evolve.poll() and not ops.keep.poll() and ops.pause.poll()
    assert advance_while(State.STARTING) is State.RUNNING
    assert not ops.evolve.poll() and ops.keep.poll()
    assert advance_while(State.RUNNING) is State.PAUSED and snapshot()["generation"] == 3
    assert ops.evolve.poll() and not ops.pause.poll() and session.loop is None
    ops.delete_run()
    assert session.state is State.IDLE


def test_pause_waits_for_the_generation_that_is_under_way():
    run()
    ops.pause()
    assert advance_while(State.PAUSING) is State.PAUSED and snapshot()["generation"] == 1


def test_pause_before_the_first_designs_leaves_nothing(scene):
    start()
    ops.pause()
    assert session.state is State.IDLE
    rest()
    assert session.state is State.IDLE and not scene.objects and not scene.shape_evolution.runs


def test_keeping_leaves_a_run_going_and_a_step_pauses_it():
    run()
    loop = session.loop
    kept()
    assert session.state is State.RUNNING and session.loop is loop
    ops.step()
    assert session.state is State.PAUSED and snapshot()["generation"] == 2


def test_a_refusal_ends_a_start_but_not_a_run_that_is_going():
    shed = box("OBSTACLE", (-1, -1, 0), (1, 1, 3), name="Shed")
    start()
    with pytest.raises(UserError, match="blocked by obstacle 'Shed'"):
        advance_while(State.STARTING)
    assert session.state is State.IDLE

    shed.location.x = 50
    run()
    shed.location.x = 0
    while not session.notice:
        bpy.context.view_layer.update()
        session.advance(bpy.context, patience=1.0)
    assert "Shed" in session.notice and session.state is State.RUNNING


def test_a_drag_does_not_wait_for_the_generations_under_way(scene, monkeypatch):
    monkeypatch.setattr(machine, "_SHORTEST_SLICE", 3600.0)
    monkeypatch.setattr(machine, "_LONGEST_SLICE", 3600.0)
    scene.shape_evolution.pace = "FULL"
    shed = box("OBSTACLE", (49, -1, 0), (51, 1, 3), name="Shed")
    start(generations=10**6)
    advance_while(State.STARTING)
    for _ in range(2):
        earlier = runs.active(scene)["scene_digest"]
        shed.location.x += 1
        while runs.active(scene)["scene_digest"] != scene_brief(bpy.context).digest:
            bpy.context.view_layer.update()
            session.advance(bpy.context, patience=0.1)
    assert session.state is State.RUNNING and snapshot()["generation"] < 10**6
    # The run went on after the first drag, so only the second can be taken back.
    runs.take_back_changes(runs.active(scene))
    assert runs.active(scene)["scene_digest"] == earlier
    session.worker.shut_down()


def test_undo_takes_a_run_away_in_mid_run_and_redo_brings_all_of_it_back():
    bpy.ops.ed.undo_push()
    run()
    session.push_undo_if_due()
    while snapshot()["generation"] < 3:
        session.advance(bpy.context, patience=1.0)
    bpy.ops.ed.undo()
    rest()
    assert session.state is State.UNDONE and snapshot() is None
    bpy.ops.ed.redo()
    assert session.state is State.PAUSED and snapshot()["generation"] == 3


def test_undoing_an_edit_leaves_the_run_going():
    run()
    session.push_undo_if_due()
    bpy.context.scene.cursor.location.x = 5
    bpy.ops.ed.undo_push()
    while snapshot()["generation"] < 3:
        session.advance(bpy.context, patience=1.0)
    bpy.ops.ed.undo()
    assert session.state is State.RUNNING and snapshot()["generation"] == 3


def test_opening_a_file_ends_the_run_and_takes_the_state_from_the_file(tmp_path):
    run()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "run.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    assert session.state is State.IDLE
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "run.blend"))
    assert session.state is State.PAUSED


def test_turning_to_another_scene_pauses_the_run_and_draws_nothing_there(scene):
    run()
    bpy.ops.scene.new(type="NEW")
    assert advance_while(State.RUNNING) is State.IDLE
    rest()
    assert not bpy.context.scene.objects
    bpy.context.window.scene = scene
    rest()
    assert session.state is State.PAUSED
    kept()
    ops.resume(generations=3)
    resumed = champion()
    ops.evolve(generations=3)
    assert champion() == resumed
