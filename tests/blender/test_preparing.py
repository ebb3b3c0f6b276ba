"""The bpy module has no timers, so these tests tend the preparer as a window's timer does."""

import time

import bpy
import pytest

from shape_evolution.shape_evolution_addon import session, worker

ops = bpy.ops.shape_evolution


@pytest.fixture(autouse=True)
def no_worker():
    worker.shut_down()
    session.preparer.__init__()
    yield
    worker.shut_down()


def tend():
    return session.preparer.tend(bpy.context)


def test_nothing_starts_until_the_user_turns_to_the_add_on_nor_ever_in_a_script():
    assert not tend()
    ops.load_preset(name="five_rooms")
    assert worker.current is None


def test_evolve_joins_the_preparation_and_finds_the_same_designs():
    def champion():
        ops.evolve(generations=2)
        return bpy.data.objects["Champion"]["genome"]

    ops.load_preset(name="five_rooms")
    assert tend()
    preparing, genome = worker.current, champion()
    assert worker.current is preparing
    assert not tend()
    worker.shut_down()
    assert champion() == genome


def test_only_another_language_takes_the_place_of_unfinished_work():
    ops.load_preset(name="five_rooms")
    assert tend()
    first = worker.current
    ops.load_preset(name="courtyard_plan")
    assert tend() and worker.current is first
    ops.load_preset(name="pavilion")
    assert tend() and not first.is_alive


def test_a_scene_that_cannot_run_yet_is_prepared_for_in_silence(scene):
    ops.load_preset(name="tower")
    scene.shape_evolution.language = "plans"
    assert tend()
    while tend():
        time.sleep(0.02)
    assert worker.current.is_alive
    assert not session.notice and not scene.shape_evolution.runs
