"""Import Site and Pick Plot, on a level street of three parcels whose sizes are known."""

import json
import subprocess
import sys

import bpy
import numpy as np
import pyproj
import pytest
from scenes import box, fresh, inventory, ops, world_points

from shape_evolution.shape_evolution_addon.scene.georeference import read_place
from shape_evolution.shape_evolution_addon.scene.town import parts

LATITUDE, LONGITUDE = 48.2, 16.37
EARTH = pyproj.Geod(ellps="WGS84")
# Each is 20 m by 30 m, and has a house of 10 m by 10 m that starts 5 m in from its corner.
WESTS = (0, 20, 40)


def degrees(x, y, latitude=LATITUDE):
    return EARTH.fwd(LONGITUDE, latitude, np.degrees(np.arctan2(x, y)), np.hypot(x, y))[:2]


def area(x, y, width, depth, latitude=LATITUDE, **fields):
    corners = (x, y), (x + width, y), (x + width, y + depth), (x, y + depth), (x, y)
    shape = {"type": "Polygon", "coordinates": [[degrees(*each, latitude) for each in corners]]}
    return {"type": "Feature", "properties": fields, "geometry": shape}


def line(*points, **fields):
    shape = {"type": "LineString", "coordinates": [degrees(*each) for each in points]}
    return {"type": "Feature", "properties": fields, "geometry": shape}


def write(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@pytest.fixture
def files(tmp_path):
    houses = [
        area(x + 5, 5, 10, 10, name=name, height=height, eaves=6)
        for x, name, height in zip(WESTS, ("West", "Middle", "East"), (12, 9, None), strict=True)
    ]
    ring = (-10, -10), (70, -10), (70, 40), (-10, 40), (-10, -10)
    return {
        "parcels": write(tmp_path / "parcels.geojson", [area(x, 0, 20, 30) for x in WESTS]),
        "buildings": write(tmp_path / "buildings.geojson", houses),
        "streets": write(tmp_path / "streets.geojson", [line(*ring, name="Ring", width=6)]),
    }


def bring(*paths, **options):
    names = [{"name": path.name} for path in paths]
    return ops.import_site(directory=str(paths[0].parent), files=names, **options)


def under(name):
    return np.array(bpy.data.objects[name].location.xy)


def size(name):
    return np.ptp(world_points(bpy.data.objects[name]), axis=0)


def plot_size():
    return np.ptp(
        [point.co.xy for point in bpy.data.objects["Plot"].data.splines[0].points], axis=0
    )


def named(role):
    return {obj.name for obj in bpy.context.scene.objects if obj.shape_evolution.role == role}


def set_aside():
    return set(getattr(bpy.data.collections.get("Set Aside"), "objects", {}).keys())


@pytest.mark.parametrize("unit", [1, 0.001])
def test_files_become_objects_with_roles_at_true_size(files, unit):
    scene = fresh(unit)
    bring(*files.values())
    assert named("CONTEXT") == {"West", "Middle", "East"} and named("STREET") == {"Ring"}
    assert size("West") * unit == pytest.approx([10, 10, 12], abs=0.01)
    assert (under("East") - under("West")) * unit == pytest.approx((40, 0), abs=0.02)
    assert np.hypot(*under("Middle")) * unit < 30
    assert bpy.data.objects["Ring"].shape_evolution.width == 6
    sun = scene.shape_evolution.sun_path
    assert sun.use and (sun.north, sun.utc_offset) == (0, 1)
    assert (sun.latitude, sun.longitude) == pytest.approx((LATITUDE, LONGITUDE), abs=0.001)
    ops.pick_plot(location=under("West"))
    assert plot_size() * unit == pytest.approx([20, 30], abs=0.02)


def test_a_guessed_height_is_marked_and_can_be_selected(files):
    bring(*files.values())
    ops.select_guessed()
    east, west = bpy.data.objects["East"], bpy.data.objects["West"]
    assert bpy.context.selected_objects == [east]
    assert east["height_guessed"] and "height_guessed" not in west
    assert east.active_material.diffuse_color[:] != west.active_material.diffuse_color[:]


def test_what_stands_on_the_plot_is_set_aside_and_comes_back(files):
    bring(*files.values())
    ops.pick_plot(location=under("West"))
    assert set_aside() == {"West"} and named("CONTEXT") == {"Middle", "East"}
    assert named("BOUNDARY") == {"Plot"} and not bpy.data.objects["West"].visible_get()
    bpy.data.objects["Plot"].shape_evolution.height = 15
    before = inventory()
    with pytest.raises(RuntimeError, match=r"20\.0 m apart"):
        ops.pick_plot(location=under("East"), extend=True)
    assert inventory() == before
    ops.pick_plot(location=under("Middle"), extend=True)
    assert set_aside() == {"West", "Middle"} and plot_size() == pytest.approx([40, 30], abs=0.02)
    assert len(bpy.data.objects["Plot"].data.splines[0].points) == 4
    ops.pick_plot(location=under("West"), extend=True)
    assert set_aside() == {"Middle"} and "West" in bpy.data.collections["Buildings"].objects
    assert bpy.data.objects["Plot"].shape_evolution.height == 15
    ops.pick_plot(location=under("Middle"), extend=True)
    assert named("CONTEXT") == {"West", "Middle", "East"} and not named("BOUNDARY")


def test_a_plot_that_was_reshaped_is_kept_when_another_is_picked(files):
    bring(*files.values())
    ops.pick_plot(location=under("West"))
    bpy.data.objects["Plot"].data.splines[0].points[0].co.x = 77
    ops.pick_plot(location=under("East"))
    assert bpy.data.objects["Earlier Plot"].data.splines[0].points[0].co.x == 77
    assert named("BOUNDARY") == {"Plot"} and plot_size() == pytest.approx([20, 30], abs=0.02)


def test_a_plots_settings_outlive_its_import(files):
    bring(*files.values())
    ops.pick_plot(location=bpy.data.objects["Middle"].location.xy)
    bpy.data.objects["Plot"].shape_evolution.height = 17
    ops.remove_import()
    assert [(obj.name, obj.shape_evolution.height) for obj in bpy.data.objects] == [
        ("Earlier Plot", 17)
    ]


def test_setting_a_building_aside_leaves_it_in_another_scene(files):
    bring(*files.values())
    other, house = bpy.data.scenes.new("Other"), bpy.data.objects["Middle"]
    other.collection.objects.link(house)
    ops.pick_plot(location=house.location.xy)
    assert "Middle" in bpy.data.collections["Set Aside"].objects and "Middle" in other.objects


def test_with_no_parcels_a_footprint_or_the_street_block_stands_in(files):
    bring(files["buildings"], files["streets"])
    x, y = under("West")
    ops.pick_plot(location=(x, y))
    assert plot_size() == pytest.approx([10, 10], abs=0.02)
    ops.pick_plot(location=(x, y + 15))
    # The ring is 80 m by 50 m. Each side loses half of 6 m, and a pavement of 2 m.
    assert plot_size() == pytest.approx([70, 40], abs=0.05) and not named("CONTEXT")
    with pytest.raises(RuntimeError, match="choose a building or a street block"):
        ops.pick_plot(location=(x, y + 500))


def test_a_file_that_names_its_plot_needs_no_pick(files, tmp_path):
    bring(files["buildings"], write(tmp_path / "plot.geojson", [area(20, 0, 20, 30)]))
    assert named("BOUNDARY") == {"Plot"} and set_aside() == {"Middle"}


def test_importing_again_takes_a_changed_field_and_keeps_what_was_edited(files, scene):
    bring(*files.values())
    ops.pick_plot(location=under("Middle"))
    bpy.data.objects["West"].scale.z = 2
    copy = bpy.data.objects["East"].copy()
    bpy.data.collections["Buildings"].objects.link(copy)
    scene.shape_evolution.imported.layers["buildings.geojson"].height = "eaves"
    for _ in range(2):
        ops.import_again()
        assert [size(name)[2] for name in ("West", "Middle", "East")] == pytest.approx([24, 6, 6])
        assert named("CONTEXT") == {"West", "East", "East.001"} and set_aside() == {"Middle"}
    scene.shape_evolution.imported.layers["streets.geojson"].use = "none"
    ops.import_again()
    assert not named("STREET")
    ops.remove_import()
    assert set(scene.objects.keys()) == {"West", "East.001"}


def test_terrain_that_comes_later_is_put_under_the_buildings(files, tmp_path):
    bring(files["buildings"])
    before = under("East")
    # It rises by 1 in 10 to the east, far above the sea.
    spots = [
        (*degrees(x, y), 400 + x / 10) for x in range(-50, 111, 20) for y in range(-50, 91, 20)
    ]
    points = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": p}} for p in spots]
    bring(write(tmp_path / "terrain.geojson", points))
    east, west = (world_points(bpy.data.objects[name])[:, 2].min() for name in ("East", "West"))
    assert east - west == pytest.approx(4, abs=0.05) and abs(west) < 5
    assert named("GROUND") == {"Ground"} and len(named("CONTEXT")) == 3
    assert under("East") == pytest.approx(before, abs=0.02)


def test_a_second_import_lines_up_when_the_first_files_are_gone(files):
    bring(files["buildings"])
    files["buildings"].unlink()
    with pytest.raises(RuntimeError, match=r"buildings\.geojson is no longer there"):
        ops.import_again()
    bring(files["parcels"])
    ops.import_again()
    corner = world_points(bpy.data.objects["Parcels"]).min(axis=0)
    assert np.subtract(under("West"), corner[:2]) == pytest.approx([10, 10], abs=0.02)


def test_an_import_lines_up_with_blender_gis(files, scene):
    x, y = pyproj.Transformer.from_crs(4326, 32633, always_xy=True).transform(*degrees(10, 10))
    scene["SRID"], scene["crs x"], scene["crs y"] = "EPSG:32633", x - 100, y
    bring(files["buildings"])
    assert under("West") == pytest.approx((100, 0), abs=0.1)


def test_a_refusal_leaves_the_scene_as_it_was(files, tmp_path, scene):
    bring(files["parcels"])
    before = inventory(), read_place(scene), scene.shape_evolution.imported.paths
    (damaged := tmp_path / "cut.geojson").write_text(files["buildings"].read_text()[:300])
    far = write(tmp_path / "far.geojson", [area(0, 0, 9, 9, latitude=50, height=5)])
    for path, options, words in (
        (damaged, {}, r"cut\.geojson"),
        (far, {}, "km away"),
        (tmp_path / "missing.shp", {}, r"missing\.shp"),
        (files["buildings"], {"at": "Vienna"}, "not a latitude"),
    ):
        with pytest.raises(RuntimeError, match=words):
            bring(path, **options)
        assert (inventory(), read_place(scene), scene.shape_evolution.imported.paths) == before


def test_a_script_is_told_the_answers_to_a_doubt_and_can_give_one(tmp_path):
    plot = area(0, 0, 1, 1)
    corners = np.array([[0, 0], [20, 0], [20, 30], [0, 30], [0, 0]]) + np.array(
        [601_000, 5_339_000]
    )
    plot["geometry"]["coordinates"] = [corners.tolist()]
    path = write(tmp_path / "plot.geojson", [plot])
    with pytest.raises(RuntimeError, match="Give `crs`"):
        bring(path)
    assert not bpy.data.objects
    bring(path, crs="EPSG:32633")
    assert bpy.context.scene.shape_evolution.sun_path.latitude == pytest.approx(48.2, abs=0.05)


def test_many_buildings_are_joined_but_for_those_near_the_plot(tmp_path):
    count = parts.MOST_BUILDINGS + 10
    houses = [area(30 * n, 0, 10, 10, name=f"House {n}", height=9) for n in range(count)]
    bring(write(tmp_path / "buildings.geojson", houses))
    assert named("CONTEXT") == {"Buildings"}
    points = world_points(bpy.data.objects["Buildings"])
    first = points[points[:, 0] < points[:, 0].min() + 12]
    for _ in range(2):
        ops.pick_plot(location=first.mean(axis=0)[:2])
        assert set_aside() == {"House 0"}
        assert named("CONTEXT") == {"Buildings", "House 1"}
        assert (
            sum(len(obj.data.polygons) for obj in bpy.data.objects if obj.type == "MESH")
            == 6 * count
        )
        assert size("House 1") == pytest.approx([10, 10, 9], abs=0.02)
        ops.import_again()


def test_a_preset_gives_up_its_site_and_leaves_the_town(files):
    ops.load_preset(name="city_site")
    box("OBSTACLE", (0, 0, 0), (1, 1, 1), "Mine")
    bring(*files.values())
    assert named("CONTEXT") == {"West", "Middle", "East"} and not named("BOUNDARY")
    ops.pick_plot(location=under("West"))
    ops.load_preset(name="sixty_flats")
    assert named("CONTEXT") == {"Middle", "East"} and named("BOUNDARY") == {"Plot"}
    assert named("OBSTACLE") == {"Mine"}


def test_the_sample_town_gives_way_to_a_real_site(files):
    ops.import_sample_town()
    assert named("GROUND") and named("STREET") and len(named("CONTEXT")) > 30
    bring(*files.values())
    assert named("CONTEXT") == {"West", "Middle", "East"} and not named("GROUND")


def test_goals_follow_a_larger_plot_unless_they_were_changed(files, scene, tmp_path):
    def flats_asked_for():
        ops.export_brief(filepath=str(tmp_path / "brief.toml"))
        return flats.target

    flats = scene.shape_evolution.blocks.goals.flats
    bring(*files.values())
    ops.pick_plot(location=under("West"))
    on_one = flats_asked_for()
    ops.pick_plot(location=under("Middle"), extend=True)
    assert flats_asked_for() > on_one
    flats.target = 7
    ops.pick_plot(location=under("East"), extend=True)
    assert flats_asked_for() == 7


def test_importing_again_leaves_the_sun_as_the_user_set_it(files, scene):
    bring(*files.values())
    sun = scene.shape_evolution.sun_path
    sun.use, sun.north = False, 12
    ops.import_again()
    assert (sun.use, sun.north) == (False, 12)


def test_a_saved_file_can_go_on_picking(files, tmp_path):
    bring(*files.values())
    ops.pick_plot(location=under("West"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "site.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "site.blend"))
    ops.pick_plot(location=under("East"))
    ops.import_again()
    assert set_aside() == {"East"} and named("CONTEXT") == {"West", "Middle"}


@pytest.mark.slow
def test_switching_the_add_on_on_loads_no_library_for_maps():
    script = (
        "import sys, bpy, shape_evolution as se; se.register(); se.unregister();"
        "print('loaded', {'pyproj', 'shapely', 'shapefile', 'ezdxf'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert "loaded set()" in done.stdout
