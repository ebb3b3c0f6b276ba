"""Copies of objects and scenes, and files with several scenes or view layers."""

import bpy
import numpy as np
import pytest
from pytest import approx
from scenes import champion, kept, ops, rest, select, state_of
from sites import (
    add_nodes,
    bounds,
    collection,
    cuboid,
    new,
    site,
)

from shape_evolution.shape_evolution_addon.scene import display
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

pytestmark = pytest.mark.slow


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
    scene.shape_evolution.search.population = 14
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
