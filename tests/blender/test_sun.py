import bpy
import pytest
from scenes import box, inventory, kept, ops, select, state_of

from shape_evolution.core.brief.files import load_file
from shape_evolution.shape_evolution_addon.scene import display, sun_maps
from shape_evolution.shape_evolution_addon.scene.reading import site_brief


def means(scene):
    return [obj["mean_hours"] for obj in sun_maps.standing(scene)]


def test_a_design_gets_the_same_hours_in_the_gallery_and_kept(scene):
    ops.load_preset(name="sunlit_flats")
    assert not [obj for obj in scene.objects if obj.shape_evolution.role == "SUN"]
    ops.evolve(generations=2)
    shown = display.shown_objects(scene)
    select(shown[3])
    ops.map_sun()
    (alone,) = means(scene)
    select(*shown[1:5])
    ops.map_sun()
    assert len(means(scene)) == 4 and alone in means(scene)
    select(shown[3])
    design = kept()
    ops.map_sun()
    assert means(scene) == [pytest.approx(alone, rel=1e-3)] and 1 < alone < 12
    assert design.data.materials[0].name == "Shape Evolution Flat"


def test_any_mesh_is_coloured_without_being_touched(scene):
    cube = box("NONE", (0, 0, 0), (4, 4, 4), "Mine")
    with pytest.raises(RuntimeError, match="No sun is up"):
        ops.map_sun()
    path = scene.shape_evolution.sun_path
    path.use, path.latitude, path.from_hour, path.to_hour = True, 40, 9, 15
    before, objects = state_of(cube), set(inventory())
    ops.map_sun()
    # The top and the south wall have all 6 hours, and the east and west walls share them.
    assert means(scene) == [pytest.approx(18 / 6)] and state_of(cube) == before
    ops.clear_sun_maps()
    assert set(inventory()) == objects


def test_north_stays_put_when_the_origin_turns(scene, tmp_path):
    scene.shape_evolution.sun_path.use = True
    bpy.ops.object.empty_add(rotation=(0, 0, 0.5))
    scene.shape_evolution.origin = bpy.context.object
    ops.export_brief(filepath=str(tmp_path / "brief.toml"))
    assert load_file(tmp_path / "brief.toml").site.sun_path["north"] == pytest.approx(
        -28.648, abs=1e-3
    )
    ops.import_brief(filepath=str(tmp_path / "brief.toml"))
    assert scene.shape_evolution.sun_path.north == pytest.approx(0, abs=1e-4)


def test_the_offset_follows_the_longitude_until_it_is_typed(scene):
    path = scene.shape_evolution.sun_path

    def offset_at(longitude):
        path.longitude = longitude
        return path.utc_offset

    assert (offset_at(-74), offset_at(151.2)) == (-5, 10)
    path.utc_offset = 10
    assert offset_at(-118) == 10
    path.property_unset("utc_offset")
    assert offset_at(-118) == -8
    path.utc_offset = 3
    ops.load_preset(name="low_cost_homes")
    assert (offset_at(path.longitude + 0.01), offset_at(139.7)) == (-4, 9)


def test_midwinter_follows_the_hemisphere_until_a_date_is_typed(scene):
    path = scene.shape_evolution.sun_path
    ops.use_guidance(name="MIDWINTER")
    path.latitude, path.longitude = -33.9, 151.2
    suns = site_brief(bpy.context).site.suns
    assert path.dates == "2027-06-21" and sum(sun.hours for sun in suns) == pytest.approx(6)
    path.latitude = 40.7
    assert path.dates == "2027-12-21"
    path.dates = "2027-12-21"
    path.latitude = -33.9
    assert path.dates == "2027-12-21"


def test_a_file_whose_offset_never_followed_opens_as_it_was_with_a_warning(scene, tmp_path):
    path = scene.shape_evolution.sun_path
    path.use, path.longitude = True, -74
    for key in ("utc_offset", "zone"):
        path.property_unset(key)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "earlier.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "earlier.blend"))
    brief = site_brief(bpy.context)
    assert brief.site.sun_path["utc_offset"] == 0 and "UTC offset" in brief.warnings()[0]
