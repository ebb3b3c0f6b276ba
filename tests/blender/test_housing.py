import csv

import bpy
import numpy as np
import pytest
from scenes import add, box, kept, ops, select, snapshot, state_of, world_points

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.brief.presets import load_preset


def exported(tmp_path):
    ops.export_brief(filepath=str(tmp_path / "brief.toml"))
    return load_file(tmp_path / "brief.toml")


def schedule(tmp_path):
    ops.export_schedule(filepath=str(tmp_path / "flats"))
    with (tmp_path / "flats.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_preset_comes_back_from_the_scene_whole(tmp_path):
    ops.load_preset(name="sixty_flats")
    again, original = exported(tmp_path), load_preset("sixty_flats")
    assert again.goals == original.goals and again.shaping_design == original.shaping_design
    assert again.site.windows[0].mesh.face_count == original.site.windows[0].mesh.face_count
    assert [g.entry["min_hours"] for g in again.site.gardens] == [2] * len(original.site.gardens)


def test_selected_flats_and_a_floor_are_locked_while_the_goals_change(scene, tmp_path):
    ops.load_preset(name="sixty_flats")
    scene.shape_evolution.search.population = 40
    ops.evolve(generations=15)
    ground = [row["flat"] for row in schedule(tmp_path) if row["floor"] == "0"]
    parts = {part.name.split(".")[0]: part for part in kept(parts=True).children}
    chosen = [parts["Flat 07"], parts["Flat 20"]]
    select(*chosen)
    scene.shape_evolution.steering.floors = "0"
    ops.lock()
    held = [*chosen, *(parts[f"Flat {number:0>2}"] for number in ground)]

    scene.shape_evolution.blocks.goals.flats.target = 25
    ops.use_goal(metric="floor_area", use=False)
    ops.resume(generations=40)
    select(*[obj for obj in scene.objects if obj.shape_evolution.role == "BOUNDARY"])
    now = [
        world_points(part).mean(axis=0)
        for part in kept(parts=True).children
        if part.name.startswith("Flat")
    ]
    assert len(now) < 45
    assert all(np.isclose(now, world_points(part).mean(axis=0)).all(axis=1).any() for part in held)
    ops.unlock()
    assert exported(tmp_path).design["locked"] == ""


def test_a_lock_on_nothing_or_on_no_such_flat_is_refused(scene):
    ops.evolve(generations=1)
    for given, words in (
        ({}, "Give the flats"),
        ({"flats": "999"}, "no flat 999"),
        ({"floors": "top"}, "'top'"),
    ):
        with pytest.raises(RuntimeError, match=words):
            ops.lock(**given)
    assert scene.shape_evolution.blocks.design.locked == ""


def test_a_neighbours_chosen_face_is_protected_and_the_neighbour_is_untouched(scene, tmp_path):
    house = box("CONTEXT", (-5, 20, 0), (5, 30, 6), "House")
    with pytest.raises(RuntimeError, match="role Windows first"):
        ops.use_guidance(name="NEIGHBOURS")
    for face in house.data.polygons:
        face.select = face.normal.y < -0.5
    before = state_of(house)
    ops.protect_faces()
    ops.use_guidance(name="NEIGHBOURS")
    brief = exported(tmp_path)
    assert brief.site.windows[0].mesh.bounds() == pytest.approx(np.array([[-5, 20, 0], [5, 20, 6]]))
    assert brief.goals["neighbour_sun"].min == 80 and state_of(house) == before
    ops.evolve(generations=30)
    assert snapshot()["designs"][0]["metrics"]["neighbour_sun"] >= 80


def test_midwinter_guidance_follows_the_hemisphere(scene, tmp_path):
    scene.shape_evolution.sun_path.latitude = -34
    ops.use_guidance(name="MIDWINTER")
    brief = exported(tmp_path)
    assert (brief.goals["sunlit"].min, brief.design["min_sun_hours"]) == (70, 2)
    assert brief.site.suns[0].time.startswith("2027-06-21T09:05")
    assert sum(sun.hours for sun in brief.site.suns) == pytest.approx(6)


def test_an_empty_or_a_mesh_is_a_landmark_and_empties_are_entrances(scene):
    add(bpy.ops.object.empty_add, "LANDMARK", location=(90, 0, 30))
    box("LANDMARK", (-95, -5, 0), (-90, 5, 40))
    for x in (-12, 16):
        add(bpy.ops.object.empty_add, "ENTRANCE", location=(x, 0, 0))
    ops.evolve(generations=20)
    values = snapshot()["designs"][0]["metrics"]
    assert "landmark_views" in snapshot()["goals"] and values["landmark_views"] > 0
    points = world_points(kept())
    assert set(points[points[:, 2] == 0, 0].tolist()) == {-14, -10, 14, 18}
