import sys
import webbrowser
from pathlib import Path
from urllib.request import urlopen

import bpy
import pytest
from command import answer
from scenes import add, champion, gallery, inventory, kept, ops, select, snapshot

from shape_evolution.shape_evolution_addon.scene import display
from shape_evolution.shape_evolution_addon.session import session

pytestmark = pytest.mark.slow


def test_saving_quitting_and_reopening_gives_the_designs_of_an_unbroken_run(tmp_path):
    ops.load_preset()
    ops.evolve(generations=130)
    unbroken = champion(), gallery()
    ops.evolve(generations=47)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    session.worker.shut_down()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    ops.resume(generations=130)
    assert (champion(), gallery()) == unbroken and snapshot()["marks"] == []


def test_blender_and_the_command_line_take_turns_at_one_run(tmp_path):
    whole = answer("run", "city_site", "--out", tmp_path / "whole", "--generations", 30)
    answer("run", "city_site", "--out", tmp_path / "first", "--generations", 10)
    ops.import_run(filepath=str(tmp_path / "first" / "run.json"))
    assert "Neighbours" in bpy.data.objects
    ops.resume(generations=20)
    ops.export_run(directory=str(tmp_path / "second"), population=True)
    assert len(list((tmp_path / "second" / "population").glob("*.obj"))) == 200
    assert (
        answer("resume", tmp_path / "second", "--generations", 30)["champions"]
        == whole["champions"]
    )


def test_a_run_comes_home_without_doubling_the_users_site(scene, tmp_path):
    add(bpy.ops.object.empty_add, "ATTRACTOR", location=(9.1, 0, 9))
    add(bpy.ops.mesh.primitive_plane_add, "BOUNDARY", size=50)
    ops.evolve(generations=3)
    ops.export_run(directory=str(tmp_path))
    ops.import_run(filepath=str(tmp_path))
    assert len(bpy.data.objects) == 15
    bpy.data.objects["Attractor"].location.x = -9
    ops.step()
    assert snapshot()["marks"] == [3]


def test_looking_back_keeping_from_the_past_and_branching(scene):
    ops.evolve(generations=7)
    then = champion()
    ops.resume(generations=60)
    now, runs = champion(), scene.shape_evolution.runs
    runs[0].generation = 7
    ops.refresh()
    assert champion() == kept()["genome"] == then != now
    ops.branch()
    assert (len(runs), snapshot()["generation"], champion()) == (2, 7, then)
    ops.resume(generations=60)
    assert champion() == now
    with pytest.raises(RuntimeError, match="only generation 60"):
        ops.branch(generation=61)


def test_an_old_run_is_not_changed_by_a_look_and_can_have_its_brief_back(scene):
    settings = scene.shape_evolution
    ops.load_preset(name="tower")
    ops.evolve(generations=5)
    tower = champion()
    ops.load_preset()
    ops.evolve(generations=5)
    assert settings.runs.keys() == ["Tower 1", "City Site 1"]
    settings.run_index = 0
    ops.refresh()
    assert champion() == tower and snapshot()["marks"] == []
    ops.restore_brief()
    assert settings.title == "Tower" and "Plot" not in bpy.data.objects
    settings.run_index = 1
    ops.follow_scene()
    assert snapshot()["marks"] == [5] and "sun_exposure" not in snapshot()["goals"]


def test_deleting_runs_leaves_nothing_behind_but_what_was_kept():
    ops.evolve(generations=2, seed=1)
    first = champion()
    ops.evolve(generations=2, seed=2)
    kept()
    ops.delete_run()
    assert champion() == first and len(bpy.data.texts) == 1
    ops.delete_run()
    assert not bpy.data.texts and len(bpy.data.meshes) == len(bpy.data.objects) == 2


@pytest.mark.parametrize("kind", ["FULL_COPY", "LINK_COPY", "EMPTY"])
def test_a_copy_of_the_scene_takes_its_run_its_own_way(scene, kind):
    ops.evolve(generations=3)
    first = champion()
    bpy.ops.scene.new(type=kind)
    assert bpy.context.scene != scene
    ops.resume(generations=60)
    assert snapshot()["generation"] == 60 and len(bpy.context.scene.objects) == 13
    bpy.context.window.scene = scene
    ops.refresh()
    assert (snapshot()["generation"], champion(), len(scene.objects)) == (3, first, 13)


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda text: text.__setitem__("format", 2), "has format 2"),
        (lambda text: text["parts"].pop("chapter 0"), "damaged"),
        (lambda text: text["parts"].__setitem__("state", 5), "damaged"),
    ],
)
def test_a_newer_or_damaged_run_is_refused_and_left_untouched(harm, words):
    ops.evolve(generations=2)
    session.worker.shut_down()
    text = bpy.data.texts[0]
    harm(text)
    before = text["parts"].to_dict(), text["format"], inventory()
    for operator in (ops.resume, ops.step, ops.keep):
        with pytest.raises(RuntimeError, match=words):
            operator()
    assert (text["parts"].to_dict(), text["format"], inventory()) == before
    assert ops.evolve(generations=1) == {"FINISHED"}


def test_a_run_outlives_its_worker():
    ops.evolve(generations=20)
    unbroken = gallery()
    ops.evolve(generations=10)
    process = session.worker.current.process
    process.kill()
    process.wait()
    ops.resume(generations=20)
    assert gallery() == unbroken


def test_the_report_button_hands_the_browser_a_report(tmp_path, monkeypatch):
    opened = tmp_path / "opened.txt"
    (tmp_path / "browser.py").write_text(
        f"import sys; open({str(opened)!r}, 'w').write(sys.argv[1])"
    )
    monkeypatch.setenv("BROWSER", f"{sys.executable} {tmp_path / 'browser.py'} %s")
    ops.evolve(generations=2)
    ops.report()
    with urlopen(opened.read_text()) as page:
        assert champion() in page.read().decode()


def test_a_report_is_where_a_snap_can_see_it_and_is_named_if_it_will_not_open(
    tmp_path, monkeypatch, capfd
):
    (seen := tmp_path / "José" / "snap" / "firefox" / "common").mkdir(parents=True)
    ops.evolve(generations=1)
    asked = []
    monkeypatch.setenv("HOME", str(tmp_path / "José"))
    monkeypatch.setattr(webbrowser, "open", asked.append)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        ops.report()
    (page,) = map(Path, asked)
    assert page.is_file() and page.parents[1] == seen
    assert f"No browser would open. The report is at {page}" in capfd.readouterr().out


def test_houses_from_the_command_line_can_be_bred_by_picks(tmp_path):
    answer("run", "house_by_picks", "--out", tmp_path)
    ops.import_run(filepath=str(tmp_path / "run.json"))
    select(display.shown_objects(bpy.context.scene)[2])
    ops.breed()
    assert snapshot()["generation"] == 1


def test_a_preset_of_ones_own_serves_another_file(scene):
    add(bpy.ops.object.empty_add, "REPELLER", location=(3, 4, 5))
    scene.shape_evolution.blocks.measures.kind_0 = "flats"
    ops.save_preset(name="Our office")
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.load_preset(name="our_office")
    settings = bpy.context.scene.shape_evolution
    assert (settings.search.population, settings.blocks.measures.kind_0) == (40, "flats")
    assert bpy.data.objects["Repeller"].location[:] == (3, 4, 5)


def test_edits_that_were_meant_for_the_next_run_leave_the_last_one_as_it_was(scene):
    ops.evolve(generations=10)
    first = champion()
    scene.shape_evolution.blocks.design.length = 12
    ops.refresh()
    assert len(champion().split()) == 12
    ops.evolve(generations=2)
    scene.shape_evolution.run_index = 0
    ops.refresh()
    assert champion() == first


def test_a_change_that_is_taken_back_loses_nothing_even_across_a_save(scene, tmp_path):
    ops.evolve(generations=10)
    first = champion()
    scene.shape_evolution.blocks.design.length = 4
    ops.refresh()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "run.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "run.blend"))
    bpy.context.scene.shape_evolution.blocks.design.length = 48
    ops.refresh()
    assert champion() == first


def test_restoring_a_brief_puts_a_dragged_object_back_and_makes_no_copy(scene):
    ops.load_preset()
    ops.add_site_object(role="ATTRACTOR", location=(8, 0, 8))
    for _ in range(2):
        ops.evolve(generations=2)
    names = sorted(bpy.data.objects.keys())
    for name in ("Plot", "Attractor"):
        bpy.data.objects[name].location.x += 4
    ops.step()
    scene.shape_evolution.run_index = 0
    ops.refresh()
    ops.restore_brief()
    assert sorted(bpy.data.objects.keys()) == names and scene.shape_evolution.followed
    assert [bpy.data.objects[name].location.x for name in ("Plot", "Attractor")] == [0, 8]
