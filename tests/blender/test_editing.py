"""Modelling beside a run: edits, undo, Edit Mode and the selection."""

import bmesh
import bpy
import numpy as np
from mathutils import Matrix
from pytest import approx
from scenes import champion, kept, ops, rest, select, snapshot, world_points
from sites import (
    SQUARE,
    bounds,
    collection,
    cuboid,
    face,
    instance,
    new,
    site,
)

from shape_evolution.shape_evolution_addon.scene import display, sun_maps
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def test_a_paused_run_hears_of_changes_deep_in_the_site_and_then_rests(scene):
    kit = collection("Kit")
    part = new("Part", cuboid((0, 0, 0), (2, 2, 2)), home=kit)
    instance("Copy", kit, "OBSTACLE", location=(30, 0, 0)).hide_set(True)
    group = new("Group", role="CONTEXT")
    child = new("Child", cuboid((0, 30, 0), (2, 32, 2)), parent=group)
    cube = new("Box", None, "OBSTACLE", empty_display_type="CUBE", location=(-30, 0, 0))
    ops.evolve(generations=0)
    for change in (
        lambda: setattr(child, "location", (1, 0, 0)),
        lambda: setattr(part, "scale", (1, 1, 3)),
        lambda: (part.data.transform(Matrix.Scale(2, 4)), part.data.update()),
        lambda: new("More", cuboid((5, 0, 0), (6, 1, 1)), home=kit),
        lambda: setattr(kit, "instance_offset", (0, 2, 0)),
        lambda: setattr(cube, "empty_display_size", 4),
        lambda: setattr(child, "parent", new("Inner", parent=group, location=(0, 5, 0))),
    ):
        rest()
        before = scene_brief(bpy.context).digest
        rest()
        change()
        rest()
        assert scene.shape_evolution.runs[0].text["scene_digest"] != before
        assert scene.shape_evolution.runs[0].text["scene_digest"] == scene_brief(bpy.context).digest


def test_undo_and_redo_take_a_hidden_site_and_its_run_along(scene):
    house = new("House", cuboid((20, 0, 0), (24, 4, 4)), "CONTEXT", hide_viewport=True)
    house.modifiers.new("Row", "ARRAY")
    bpy.ops.ed.undo_push()
    ops.evolve(generations=0)
    bpy.ops.ed.undo_push()
    house.modifiers[0].count = 3
    ops.step()
    bpy.ops.ed.undo_push()
    for move, generation, east in ((bpy.ops.ed.undo, 0, 28), (bpy.ops.ed.redo, 1, 32)):
        move()
        rest()
        assert (snapshot()["generation"], bounds(site().context)[0][1][0]) == (generation, east)
        assert champion() == snapshot()["designs"][0]["genome"] and len(bpy.data.scenes) == 1


def test_operators_work_from_edit_mode_and_lose_no_edit(scene):
    slant = new("Slant", scale=(2, 1, 1))
    houses = [
        new(name, cuboid((0, 0, 0), (4, 4, 4)), "CONTEXT", parent=slant, location=(x, 30, 0))
        for name, x in (("A", 0), ("B", 10))
    ]
    houses[1].rotation_euler.z = np.pi / 4
    ops.add_site_object(role="SUN")
    select(*houses)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    for house in houses:
        shape = bmesh.from_edit_mesh(house.data)
        bmesh.ops.scale(shape, verts=shape.verts, vec=(1, 1, 2))
        next(each for each in shape.faces if each.normal.y < -0.5).select = True
        bmesh.update_edit_mesh(house.data)
    ops.protect_faces()
    assert bounds(site().windows) == [[[0, 30, 0], [8, 30, 8]], [[20, 30, 0], [25.657, 32.828, 8]]]
    ops.map_sun()
    assert world_points(sun_maps.standing(scene)[0])[:, 2].max() == approx(8.02)
    ops.evolve(generations=1)
    assert kept()["genome"] == champion() and world_points(houses[0])[:, 2].max() == 8


def test_a_selection_is_coloured_once_whatever_else_is_in_it(scene):
    ops.add_site_object(role="SUN")
    group = new("Group", role="CONTEXT")
    sheet = new("Sheet", face(SQUARE), "SHADE", parent=group)
    select(sheet)
    ops.map_sun()
    count = len(sun_maps.standing(scene)[0].data.polygons)
    select(group, sheet, bpy.data.objects["Sun"])
    ops.map_sun()
    assert len(sun_maps.standing(scene)[0].data.polygons) == count


def test_a_selected_design_that_becomes_the_champion_shows_once_and_stays_selected(scene):
    ops.evolve(generations=2)
    select(chosen := display.shown_objects(scene)[5])
    genome = chosen["genome"]
    ops.score_by_hand(score=1000)
    genomes = [obj["genome"] for obj in display.shown_objects(scene)]
    assert genomes[0] == genome and genomes.count(genome) == 1
    assert display.selected_places(scene) == [0]
