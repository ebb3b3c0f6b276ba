"""The bpy module has no timers, so these tests tick the session as a window's timer does."""

import time

import bpy
import pytest

from shape_evolution.shape_evolution_addon.session import State, session

ops = bpy.ops.shape_evolution


@pytest.fixture(autouse=True)
def no_worker():
    session.shut_down()
    yield
    session.shut_down()


def is_preparing():
    session.tick(bpy.context)
    return session.state is State.COMPILING


def test_nothing_starts_until_the_user_turns_to_the_add_on_nor_ever_in_a_script():
    assert not is_preparing()
    ops.load_preset(name="five_rooms")
    assert session.worker.current is None


def test_evolve_joins_the_preparation_and_finds_the_same_designs():
    def champion():
        ops.evolve(generations=2)
        return bpy.data.objects["Champion"]["genome"]

    ops.load_preset(name="five_rooms")
    assert is_preparing()
    preparing, genome = session.worker.current, champion()
    assert session.worker.current is preparing
    assert not is_preparing()
    session.worker.shut_down()
    assert champion() == genome


def test_only_another_language_takes_the_place_of_unfinished_work():
    ops.load_preset(name="five_rooms")
    assert is_preparing()
    first = session.worker.current
    ops.load_preset(name="courtyard_plan")
    assert is_preparing() and session.worker.current is first
    ops.load_preset(name="pavilion")
    assert is_preparing() and not first.is_alive


def test_a_scene_that_cannot_run_yet_is_prepared_for_in_silence(scene):
    ops.load_preset(name="tower")
    scene.shape_evolution.language = "plans"
    assert is_preparing()
    while is_preparing():
        time.sleep(0.02)
    assert session.worker.current.is_alive
    assert not session.notice and not scene.shape_evolution.runs
