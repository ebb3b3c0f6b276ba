"""Files as people keep them: other units, libraries, several scenes, odd names, copies and undo."""

import time

import bmesh
import bpy
import numpy as np
import pytest
from mathutils import Matrix
from pytest import approx
from scenes import champion, frame, kept, ops, select, state_of, world_points
from sites import (
    SQUARE,
    add_nodes,
    assert_alike,
    bounds,
    collection,
    cuboid,
    every_role,
    face,
    figures,
    instance,
    new,
    rescale,
    site,
)

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.site.model import SHAPE_KEYS
from shape_evolution.shape_evolution_addon import resting, session
from shape_evolution.shape_evolution_addon.following import start_request
from shape_evolution.shape_evolution_addon.operators.site import ADDABLE
from shape_evolution.shape_evolution_addon.scene import display, sun_maps
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def rest():
    """Do what a window's timer does, until it has nothing left to do."""
    session.preparer.is_wanted = False
    bpy.context.view_layer.update()
    for _ in range(200):
        session.follower._next_look = 0
        if resting._tick() is None:
            return
        session.link.settle(bpy.context.scene)
        time.sleep(0.01)
        bpy.context.view_layer.update()
    raise AssertionError("The scene never comes to rest")


def fresh(unit=1):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.unit_settings.scale_length = unit
    bpy.context.scene.shape_evolution.gallery.size = 2
    return bpy.context.scene


def extents(unit):
    """Of every object, in metres."""
    bpy.context.view_layer.update()
    found = {}
    for obj in bpy.context.scene.objects:
        half = obj.empty_display_size * (obj.data is None and obj.shape_evolution.role != "NONE")
        corners = obj.bound_box if obj.data else [(-half,) * 3, (half,) * 3]
        points = np.pad(corners, ((0, 0), (0, 1)), constant_values=1) @ np.array(obj.matrix_world).T
        found[obj.name] = unit * np.array([points.min(axis=0), points.max(axis=0)])[:, :3]
    return found


@pytest.mark.parametrize(
    ("preset", "unit"),
    [
        ("tower", 0.001),
        ("canopy", 0.3048),
        ("pavilion", 0.01),
        ("bungalow", 0.3048),
        ("l_shaped_plan", 0.001),
    ],
)
def test_all_that_is_made_has_the_same_size_in_any_unit(preset, unit):
    def made(unit):
        settings = fresh(unit).shape_evolution
        ops.load_preset(name=preset)
        settings.search.population = 12
        ops.evolve(generations=0)
        kept()
        ops.add_site_object(role="SUN")
        ops.add_site_object(role="BOUNDARY")
        return extents(unit)

    assert_alike(made(unit), made(1))


def test_a_scaffold_and_a_sun_map_follow_the_units():
    def made(unit):
        fresh(unit)
        cube = new("Cube", cuboid((30, 0, 0), (34, 4, 4)))
        rescale([cube], 1 / unit)
        ops.add_site_object(role="SUN")
        select(cube)
        ops.map_sun()
        bpy.context.scene.shape_evolution.search.population = 12
        ops.evolve(generations=0)
        return kept(scaffold=True).data.bevel_depth * unit, extents(unit)["Sun on Cube"]

    thickness, box = made(0.001)
    assert thickness == approx(made(1)[0], rel=1e-4)
    assert box == approx(np.array([[29.98, -0.02, -0.02], [34.02, 4.02, 4.02]]), abs=1e-3)


@pytest.mark.parametrize("role", ADDABLE)
def test_a_new_site_object_can_be_read_and_stands_clear_of_the_origin(scene, role):
    scene.shape_evolution.language = "plans"
    scene.unit_settings.scale_length = 0.001
    ops.add_site_object(role=role)
    brief = scene_brief(bpy.context)
    if role == "OUTLINE":
        assert np.ptp(brief.design["outline"], axis=0).tolist() == [12, 9]
    else:
        assert len(brief.site.present - {"solids", "none_suns"}) == 1
    assert bpy.context.object.data or bpy.context.object.location.length >= 4000


def test_the_designs_follow_the_origin_and_the_units_on_an_empty_site(scene):
    origin = scene.shape_evolution.origin = new("Origin")
    ops.evolve(generations=0)
    rest()
    shown = display.shown_objects(scene)
    before = list(map(world_points, shown))
    origin.location, scene.unit_settings.scale_length = (5000, 0, 0), 0.01
    rest()
    for obj, points in zip(shown, before, strict=True):
        assert world_points(obj) == approx(100 * points + (5000, 0, 0), abs=0.01)
    assert "" not in display.drawn_stamps(scene, checked=True)
    scene.shape_evolution.origin = shown[3]
    with pytest.raises(RuntimeError, match="'Design 03' is a design that is still evolving"):
        ops.evolve()


def test_a_resting_run_hears_of_changes_deep_in_the_site_and_then_rests(scene):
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


@pytest.fixture
def library(tmp_path):
    """Links a collection from a file that holds every role."""
    street = collection("Street", in_scene=True)
    new("Barn", cuboid((40, 0, 0), (44, 4, 4)), home=street)
    every_role(street)
    expected, path = figures(), str(tmp_path / "street.blend")
    bpy.data.libraries.write(path, {street})
    fresh().shape_evolution.language = "plans"
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.collections = ["Street"]
    return wanted.collections[0], expected


def test_a_library_gives_its_roles_linked_or_instanced(library):
    street, expected = library
    bpy.context.scene.collection.children.link(street)
    assert_alike(figures(), expected)
    select(street.objects["Barn"])
    with pytest.raises(RuntimeError, match="'Barn' is linked from another file"):
        ops.set_role(role="CONTEXT")
    bpy.context.scene.collection.children.unlink(street)
    instance("Street", street)
    assert_alike(figures(), expected)


def test_a_linked_object_is_told_from_a_local_one_of_the_same_name(library):
    scene = bpy.context.scene
    scene.collection.children.link(library[0])
    new("House", cuboid((50, 0, 0), (52, 2, 2)), "CONTEXT")
    assert [solid.name for solid in site().context] == ["House", "House [street.blend]"]
    scene.shape_evolution.origin = new("Pull", location=(0, 0, 100))
    scene.collection.objects.unlink(scene.shape_evolution.origin)
    assert [low for low, _ in bounds(site().context)] == [[50, 0, 0], [-5, 24, 0]]


def test_a_role_on_an_override_lasts(library, tmp_path):
    street, scene = library[0], bpy.context.scene
    scene.collection.children.link(street)
    local = street.override_hierarchy_create(scene, bpy.context.view_layer)
    scene.collection.children.unlink(street)
    select(local.objects["Barn"])
    ops.set_role(role="CONTEXT")
    local.objects["Barn"].hide_viewport = True
    local.objects["Barn"].modifiers.new("Row", "ARRAY")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "mine.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "mine.blend"))
    assert bounds(site().context)[0] == [[40, 0, 0], [48, 4, 4]]


def test_a_linked_scene_is_refused_a_run(scene, tmp_path):
    scene.name, path = "Theirs", str(tmp_path / "theirs.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    fresh()
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.scenes = ["Theirs"]
    bpy.context.window.scene = wanted.scenes[0]
    with pytest.raises(RuntimeError, match="'Theirs' is linked from another file"):
        ops.evolve()


NAMES = ["Łódź 東京 🏠", "../../up", "a\\b:c*?", " .", "CON", 'say "hi"\n', "é" * 200, "é" * 200]


def test_an_exported_scene_is_the_same_brief_to_the_last_digit_whatever_its_names(scene, tmp_path):
    objects = every_role()
    solids = [obj for obj in objects if obj.type == "MESH"]
    for obj, name in zip(solids, NAMES, strict=False):
        obj.name = name
    scene.name, scene.unit_settings.scale_length = "Szene/ü", 0.3048
    rescale(objects, 1 / 0.3048)
    scene.shape_evolution.origin = new("Origin", location=(1.1, 2.3, 0), rotation_euler=(0, 0, 0.3))
    (folder := tmp_path / "a" / "Entwürfe 1").mkdir(parents=True)
    ops.export_brief(filepath=str(folder / "site.toml"))
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {folder}

    here, there = scene_brief(bpy.context), load_file(folder / "site.toml")
    assert (here.design, here.goals, here.name) == (there.design, there.goals, there.name)
    for key in ("suns", "attractors", "repellers", "seeds", "supports", "entrances"):
        assert getattr(here.site, key) == getattr(there.site, key)
    for key in SHAPE_KEYS:
        for a, b in zip(getattr(here.site, key), getattr(there.site, key), strict=True):
            assert a.name == b.name and np.array_equal(a.triangles, b.triangles)

    count = len(scene.objects)
    ops.import_brief(filepath=str(folder / "site.toml"))
    assert len(scene.objects) == count
    fresh(0.001)
    ops.import_brief(filepath=str(folder / "site.toml"))
    found, expected = figures(), figures(here)
    assert np.sort(found.pop("attractors"), 0) == approx(
        np.sort(expected.pop("attractors"), 0), abs=1e-4
    )
    assert_alike(found, expected)


def test_a_copy_of_a_site_object_counts_and_outlives_the_preset(scene):
    ops.load_preset()
    for linked in (False, True):
        select(bpy.data.objects["Neighbours"])
        bpy.ops.object.duplicate(linked=linked)
        bpy.context.object.location.y += 100
    original, *copies = np.array(bounds(site().context))
    assert copies == [approx(np.add(original, (0, 100, 0)))] * 2
    ops.load_preset(name="multi_criteria")
    assert {"Neighbours.001", "Neighbours.002"} <= {solid.name for solid in site().context}


def test_a_copy_of_a_design_can_be_kept_or_be_context_and_a_kept_copy_stays(scene):
    ops.evolve(generations=0)
    select(bpy.data.objects["Design 02"])
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    assert kept()["genome"] == copy["genome"]
    bpy.ops.object.duplicate(linked=True)
    twin = bpy.context.object
    twin.location.y = -90
    select(copy, twin)
    ops.set_role(role="CONTEXT")
    before = state_of(copy), state_of(twin)
    ops.evolve(generations=0, seed=5)
    assert (state_of(copy), state_of(twin)) == before and len(site().context) == 2


@pytest.mark.parametrize("kind", ["EMPTY", "LINK_COPY", "FULL_COPY"])
def test_work_in_a_copy_of_the_scene_leaves_the_first_as_it_was(scene, kind):
    ops.load_preset()
    scene.shape_evolution.search.population = 12
    ops.evolve(generations=0)
    rest()
    before, digest = (
        {obj: state_of(obj)[:3] for obj in scene.objects},
        scene_brief(bpy.context).digest,
    )
    bpy.ops.scene.new(type=kind)
    rest()
    ops.load_preset(name="tower")
    bpy.context.scene.shape_evolution.search.population = 12
    ops.evolve(generations=0, seed=3)
    kept()
    other = {obj.name.partition(".")[0] for obj in bpy.context.scene.objects}
    assert len(other) == len(bpy.context.scene.objects) and "Neighbours" not in other
    bpy.context.window.scene = scene
    rest()
    assert {obj: state_of(obj)[:3] for obj in scene.objects} == before
    assert scene_brief(bpy.context).digest == digest
    ops.step()
    assert set(scene.objects) == set(before)


def test_turning_to_another_scene_pauses_the_run_and_draws_nothing_there(scene):
    running = session.begin(scene, start_request(scene_brief(bpy.context)))
    while not running.has_drawn:
        running.tick(bpy.context, patience=1.0)
    bpy.ops.scene.new(type="NEW")
    running.tick(bpy.context, patience=1.0)
    assert running.finished
    session.end()
    rest()
    assert not bpy.context.scene.objects
    bpy.context.window.scene = scene
    kept()
    ops.resume(generations=3)
    resumed = champion()
    ops.evolve(generations=3)
    assert champion() == resumed


def test_coming_back_to_a_scene_leaves_the_champion_hidden_behind_what_was_kept(scene):
    ops.evolve(generations=0)
    kept()
    rest()
    bpy.ops.scene.new(type="NEW")
    ops.evolve(generations=0)
    rest()
    bpy.context.window.scene = scene
    rest()
    assert not display.shown_objects(scene)[0].visible_get()


def test_every_view_layer_gives_the_same_brief(scene):
    home = collection("Site", in_scene=True)
    add_nodes(new("House", cuboid((20, 0, 0), (24, 4, 4)), "CONTEXT", home), "GeometryToInstance")
    ops.evolve(generations=0)
    digest = scene_brief(bpy.context).digest
    bpy.context.window.view_layer = layer = scene.view_layers.new("Bare")
    for each in layer.layer_collection.children:
        each.exclude = True
    assert scene_brief(bpy.context).digest == digest
    ops.step()
    assert kept()["genome"] == champion() and len(scene.objects) == 16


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
        assert (frame()["generation"], bounds(site().context)[0][1][0]) == (generation, east)
        assert champion() == frame()["designs"][0]["genome"] and len(bpy.data.scenes) == 1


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
