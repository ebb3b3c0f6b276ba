"""Starting from what is in the scene: presets on an own site, markers and the first sun."""

import math
from itertools import combinations

import bpy
import pytest
from scenes import add, box, ops, select, snapshot, state_of

from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

FAR = (150, 90, 60)


def roles():
    objects = bpy.context.scene.objects
    return {obj.name: role for obj in objects if (role := obj.shape_evolution.role) != "NONE"}


def far_plot():
    return add(bpy.ops.mesh.primitive_plane_add, "BOUNDARY", "Mine", size=60, location=FAR)


def turned_origin(scene):
    origin = add(bpy.ops.object.empty_add, "NONE", "Origin", location=FAR)
    origin.rotation_euler.z, scene.shape_evolution.origin = math.radians(30), origin


def test_a_preset_keeps_an_own_site_its_place_and_its_north_until_asked(scene, capfd):
    plot, settings = far_plot(), scene.shape_evolution
    turned_origin(scene)
    path = settings.sun_path
    path.use, path.latitude, path.longitude, path.north = True, 47, 8, 12
    before = state_of(plot)
    for name in ("city_site", "tower", "sixty_flats"):
        ops.load_preset(name=name)
        assert roles() == {"Mine": "BOUNDARY"}
        assert (path.use, path.latitude, path.longitude, path.north) == (True, 47, 8, 12)
    assert settings.blocks.goals.flats.target == 60 and "Gardens' sun" in settings.site_note

    ops.load_preset(name=settings.offered_site, with_site=True)
    assert len(roles()) == 5 and state_of(plot) == before and not settings.offered_site
    assert path.north == pytest.approx(30)
    assert "North has turned from 12° to 30°" in capfd.readouterr().out
    ops.load_preset(name="city_site")
    assert roles() == {"Mine": "BOUNDARY"}


def test_a_preset_adds_only_what_it_cannot_do_without(scene):
    far_plot()
    path = scene.shape_evolution.sun_path
    path.north, path.latitude = 90, 40
    ops.load_preset(name="pavilion")
    assert sorted(roles().values()) == ["ATTRACTOR"] * 3 + ["BOUNDARY"]
    assert all(math.dist(scene.objects[name].location, FAR) < 30 for name in roles())

    ops.load_preset(name="canopy")
    assert sorted(roles().values()) == ["BOUNDARY", "SHADE", "SUN", "SUN", "SUN"]
    # North is −X, so the noon sun stands towards +X.
    suns = {sun.name: sun.towards for sun in scene_brief(bpy.context).site.suns}
    assert suns["Noon Sun"] == pytest.approx((0.302, 0, 0.953), abs=1e-3)

    ops.load_preset(name="sixty_flats")
    assert list(roles()) == ["Mine"] and (path.use, path.north, path.latitude) == (True, 90, 40)
    ops.load_preset(name="l_shaped_plan")
    assert roles() == {"Mine": "BOUNDARY", "Outline": "OUTLINE"}


@pytest.mark.parametrize("first", ["city_site", "tower"])
def test_what_is_added_to_a_presets_site_makes_no_site_of_ones_own(first):
    ops.load_preset(name=first)
    ops.add_site_object(role="ATTRACTOR")
    ops.load_preset(name="family_house")
    assert sorted(roles().values()) == ["ATTRACTOR", "BOUNDARY", "SUN"] and "Lot" in roles()


def test_reshaping_a_presets_plot_makes_its_whole_site_ones_own():
    ops.load_preset(name="city_site")
    bpy.data.objects["Plot"].scale.x = 1.2
    before = roles()
    for name in ("family_house", "low_rise"):
        ops.load_preset(name=name)
        assert roles() == before


def test_plain_empties_and_sun_lights_get_their_roles_in_one_click(scene):
    names = "A", "B", "Group", "Instance", "Origin", "Aim", "Picture"
    empties = {name: add(bpy.ops.object.empty_add, "NONE", name) for name in names}
    box("NONE", (0, 0, 0), (1, 1, 1)).parent = empties["Group"]
    empties["Instance"].instance_type = "COLLECTION"
    empties["Instance"].instance_collection = bpy.data.collections.new("Trees")
    empties["Picture"].empty_display_type = "IMAGE"
    scene.shape_evolution.origin = empties["Origin"]
    lamp = add(bpy.ops.object.light_add, "NONE", "Lamp", type="POINT")
    lamp.constraints.new("TRACK_TO").target = empties["Aim"]
    add(bpy.ops.object.light_add, "NONE", "Daylight", type="SUN")
    ops.use_markers()
    assert roles() == {"A": "ATTRACTOR", "B": "ATTRACTOR", "Daylight": "SUN"}
    with pytest.raises(RuntimeError, match="No empty or Sun light is waiting"):
        ops.use_markers()


@pytest.mark.parametrize("cursor", [(0, 0, 0), (160, 95, 70)])
def test_new_markers_stand_by_a_far_plot_and_apart(scene, cursor):
    far_plot()
    scene.cursor.location, spots = cursor, []
    for _ in range(4):
        ops.add_site_object(role="ATTRACTOR")
        spots.append(bpy.context.object.location.copy())
    assert spots[0][:] == ((164, 90, 80) if cursor == (0, 0, 0) else cursor)
    assert min(math.dist(*pair) for pair in combinations(spots, 2)) == pytest.approx(5)


@pytest.mark.parametrize("way", ["add", "menu", "offer"])
def test_the_first_sun_makes_flats_sunlit(way):
    if way == "add":
        ops.add_site_object(role="SUN")
    else:
        select(add(bpy.ops.object.light_add, "NONE", type="SUN", rotation=(1, 0, 0)))
        ops.set_role(role="SUN") if way == "menu" else ops.use_markers()
    ops.use_goal(metric="sunlit")
    ops.evolve(generations=3)
    assert snapshot()["designs"][0]["metrics"]["sunlit"] > 0


def test_suns_that_are_added_alike_count_alike_and_given_hours_stay(scene):
    scene.shape_evolution.blocks.design.min_sun_hours = 6
    ops.add_site_object(role="SUN")
    ops.add_site_object(role="SUN")
    timed = add(bpy.ops.object.light_add, "NONE", "Timed", type="SUN")
    timed.shape_evolution.hours = 0.5
    ops.set_role(role="SUN")
    add(bpy.ops.object.light_add, "SUN", "Written", type="SUN")
    assert [sun.hours for sun in scene_brief(bpy.context).site.suns] == [6, 6, 0.5, 1]
