"""Scenes in other units than metres."""

import bpy
import numpy as np
import pytest
from pytest import approx
from scenes import fresh, kept, ops, rest, select, world_points
from sites import (
    assert_alike,
    cuboid,
    new,
    rescale,
)

from shape_evolution.shape_evolution_addon.operators.site import ADDABLE
from shape_evolution.shape_evolution_addon.scene import display
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

pytestmark = pytest.mark.slow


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
