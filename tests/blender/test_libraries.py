"""Objects and scenes that are linked from other files."""

import bpy
import pytest
from scenes import fresh, ops, select
from sites import (
    assert_alike,
    bounds,
    collection,
    cuboid,
    every_role,
    figures,
    instance,
    new,
    site,
)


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
