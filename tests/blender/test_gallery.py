"""Where the designs stand, and what hides what."""

from itertools import combinations

import bpy
import numpy as np
import pytest
from scenes import kept, ops, state_of, world_points
from shapely import MultiPoint
from sites import cuboid, new

from shape_evolution.shape_evolution_addon.scene import display


def plan_of(obj):
    return MultiPoint(world_points(obj)[:, :2]).convex_hull


@pytest.mark.parametrize("preset", ["city_site", "tower", "solar_tower", "family_house"])
def test_no_design_hides_another_from_view_all(scene, preset):
    scene.shape_evolution.origin = origin = bpy.data.objects.new("Origin", None)
    scene.collection.objects.link(origin)
    origin.location, origin.rotation_euler.z = (150, 90, 60), 2
    ops.load_preset(name=preset)
    scene.shape_evolution.search.population = 40
    ops.evolve(generations=5)
    ops.frame(gallery=True)
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    view = area.spaces.active.region_3d
    outlines = []
    for obj in display.shown_objects(scene):
        seen = (world_points(obj) - view.view_location) @ np.array(view.view_rotation.to_matrix())
        outlines.append(MultiPoint(seen[:, :2] / (view.view_distance - seen[:, 2:])).convex_hull)
    assert len(outlines) > 8
    assert not any(one.intersects(other) for one, other in combinations(outlines, 2))


@pytest.mark.parametrize("parts", [False, True])
def test_the_champion_makes_way_for_a_kept_design(scene, parts):
    ops.evolve(generations=1)
    mine = kept(parts=parts)
    pieces = [obj for obj in (mine, *mine.children) if obj.type == "MESH"]
    before = list(map(state_of, pieces))
    ops.resume(generations=2)
    shown = display.shown_objects(scene)
    assert shown[0].visible_get() and all(obj.visible_get() for obj in pieces)
    assert list(map(state_of, pieces)) == before
    for other in (*pieces, *shown[1:]):
        assert not plan_of(shown[0]).intersects(plan_of(other))
    ops.hide_kept()
    assert shown[0].location[:] == (0, 0, 0) and not any(obj.visible_get() for obj in pieces)


@pytest.mark.parametrize(("east", "roofs"), [(90, 0), (900, 21)])
def test_it_stands_beyond_a_village_but_over_the_roofs_of_a_town(scene, east, roofs):
    new("Plot", cuboid((-20, -20, 0), (20, 20, 15)), "BOUNDARY")
    new("Terrace", cuboid((25, 30, 0), (east, 40, 21)), "CONTEXT")
    new("Tower", cuboid((-90, 0, 0), (-60, 30, 200)), "CONTEXT")
    ops.evolve(generations=1)
    low = np.concatenate([world_points(obj) for obj in display.shown_objects(scene)[1:]]).min(0)
    assert low[2] == pytest.approx(roofs, abs=0.01)
    assert 20 < low[0] < 90 if roofs else low[0] > east
