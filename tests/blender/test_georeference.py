import math

import bpy
import numpy as np
import pytest
from bpy.props import PointerProperty, StringProperty
from scenes import ops
from sites import new

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.site.map_place import MapPlace
from shape_evolution.shape_evolution_addon.scene import runs
from shape_evolution.shape_evolution_addon.scene.georeference import read_place, write_place
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

PLACE = MapPlace("EPSG:2154", (352000.1234, 6787000.5678, 31.5), 90.0, 2.0)
BLENDER_GIS = {"SRID": "EPSG:3857", "crs x": 1603000.125, "crs y": 6464000.375, "latitude": 50.1}


def on_map(place, point):
    turned = complex(*point[:2]) * np.exp(1j * math.radians(place.turn)) * place.scale
    return np.add(place.at, (turned.real, turned.imag, point[2]))


def test_a_place_keeps_every_digit_in_a_file(scene, tmp_path):
    assert read_place(scene) is None and scene_brief(bpy.context).site.map is None
    write_place(scene, PLACE)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "site.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "site.blend"))
    assert read_place(bpy.context.scene) == scene_brief(bpy.context).site.map == PLACE


def test_a_briefs_place_is_that_of_the_origin_object(scene, tmp_path):
    scene.unit_settings.scale_length = 0.5
    write_place(scene, PLACE)
    scene.shape_evolution.origin = new("Origin", location=(20, 40, 6), rotation_euler=(0, 0, 0.5))
    ops.export_brief(filepath=str(tmp_path / "brief.toml"))
    place = load_file(tmp_path / "brief.toml").site.map
    assert place.at == pytest.approx((351960.1234, 6787020.5678, 34.5), abs=1e-4, rel=0)
    assert (place.turn, place.scale) == pytest.approx((90 + math.degrees(0.5), 2))


@pytest.mark.parametrize("origin", ["", "origin = { at = [150, -90, 6], turn = 27 }"])
@pytest.mark.parametrize("has_origin_object", [False, True])
def test_an_imported_briefs_objects_stay_where_they_are_on_the_map(
    scene, tmp_path, origin, has_origin_object
):
    (tmp_path / "brief.toml").write_text(
        f"""language = "blocks"
        [site]
        {origin}
        map = {{ crs = "EPSG:2154", at = [352000.1234, 6787000.5678, 31.5], turn = 90, scale = 2 }}
        boundaries = [{{ outline = [[135, -115], [180, -92], [165, -64], [121, -87]] }}]
        attractors = [{{ at = [160, -80, 10], name = "Mark" }}]"""
    )
    if has_origin_object:
        scene.shape_evolution.origin = new("Mine", location=(7, 8, 9), rotation_euler=(0, 0, -1))
    ops.import_brief(filepath=str(tmp_path / "brief.toml"))
    expected = pytest.approx((352160.1234, 6787320.5678, 41.5), abs=1e-3, rel=0)
    assert on_map(read_place(scene), bpy.data.objects["Mark"].location[:]) == expected
    site = scene_brief(bpy.context).site
    assert on_map(site.map, site.attractors[0].at) == expected

    ops.load_preset(with_site=True)
    assert read_place(scene) is None


def test_a_preset_leaves_the_place_of_the_users_own_site(scene):
    write_place(scene, PLACE)
    ops.load_preset(with_site=True)
    assert read_place(scene) == PLACE


def test_blender_gis_is_followed_and_never_changed(scene):
    stored = {"scene_digest": scene_brief(bpy.context).digest, "has_whole_digest": True}
    write_place(scene, PLACE)
    for key, value in BLENDER_GIS.items():
        scene[key] = value
    theirs = MapPlace("EPSG:3857", (1603000.125, 6464000.375, 0))
    assert read_place(scene) == theirs
    assert runs.is_made_for(stored, scene_brief(bpy.context))

    write_place(scene, theirs._replace(scale=1.56))
    assert read_place(scene).scale == 1.56
    assert {key: scene[key] for key in BLENDER_GIS} == BLENDER_GIS and "scale" not in scene
    scene["crs x"], scene["scale"] = 1604000.0, 10
    assert read_place(scene) == ("EPSG:3857", (1604000, 6464000.375, 0), 0, 10)


@pytest.mark.parametrize(
    "fault", [{"SRID": "EPSG:4326"}, {"crs x": "east"}, {"crs y": math.nan}, {"scale": 0}]
)
def test_a_georeference_that_is_broken_or_in_degrees_is_passed_over(scene, fault):
    for key, value in (BLENDER_GIS | fault).items():
        scene[key] = value
    assert scene_brief(bpy.context).site.map is None


def test_bonsais_origin_is_taken_from_metres_to_its_maps_feet(scene):
    class BIMGeoreferenceProperties(bpy.types.PropertyGroup):
        model_crs: StringProperty()
        model_origin_si: StringProperty(default="0.0,0.0,0.0")
        model_project_north: StringProperty(default="0")

    bpy.utils.register_class(BIMGeoreferenceProperties)
    bpy.types.Scene.BIMGeoreferenceProperties = PointerProperty(type=BIMGeoreferenceProperties)
    try:
        assert read_place(scene) is None
        values = scene.BIMGeoreferenceProperties
        values.model_crs, values.model_project_north = "EPSG:2263", "-15.0"
        values.model_origin_si = "300000.0,60000.0,12.0"
        crs, at, turn, scale = read_place(scene)
    finally:
        del bpy.types.Scene.BIMGeoreferenceProperties
        bpy.utils.unregister_class(BIMGeoreferenceProperties)
    assert (crs, turn, scale) == ("EPSG:2263", 15, pytest.approx(3937 / 1200))
    assert at == pytest.approx((984250, 196850, 12))
