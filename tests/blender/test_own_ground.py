"""The user's own site, turned, sloping and far away, with no origin set and no setting touched."""

import math

import bpy
import numpy as np
import pytest
import shapely
from hillsides import LANGUAGES, Hillside
from scenes import box, champion, kept, ops, select, snapshot, world_points

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.shape_evolution_addon.scene import display, runs
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

pytestmark = pytest.mark.slow
HILL, ON_A_MAP = Hillside(), Hillside((691000.0, 5400000.0, 412.0), 20, (-0.1, 0.05))


def draw(scene, hill):
    """As a survey comes in: small coordinates, on objects that stand far away."""
    ground, plot = hill.ground(), np.insert(hill.outline, 2, hill.level(hill.outline).min(), axis=1)
    for name, role, points, faces in (
        ("Hill", "CONTEXT", ground.vertices, ground.faces()),
        ("Plot", "BOUNDARY", plot, [range(len(plot))]),
    ):
        data = bpy.data.meshes.new(name)
        data.from_pydata((points - hill.at).tolist(), [], faces)
        scene.collection.objects.link(obj := bpy.data.objects.new(name, data))
        obj.location, obj.shape_evolution.role = hill.at, role
    scene.shape_evolution.gallery.size = 2


def exact_points(obj):
    """In double precision, where `world_points` has single."""
    bpy.context.view_layer.update()
    meshes = [each for each in (obj, *obj.children) if each.type == "MESH"]
    points = np.array([(*vertex.co, 1) for each in meshes for vertex in each.data.vertices])
    return (points @ np.array(obj.matrix_world, float).T)[:, :3], points[:, :3]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_kept_design_is_on_the_plot_and_the_ground_with_small_coordinates(scene, language):
    draw(scene, ON_A_MAP)
    ops.choose_language(language=language)
    scene.shape_evolution.search.population = 20
    ops.evolve(generations=2)
    assert "found on 'Plot'" in snapshot()["notes"][0] and scene.shape_evolution.origin is None
    for obj in display.shown_objects(scene)[1:]:
        points = exact_points(obj)[0]
        on_hill = points[np.abs(points[:, :2] - ON_A_MAP.at[:2]).max(axis=1) < 70]
        assert (on_hill[:, 2] > ON_A_MAP.level(on_hill) - 0.1).all()
    for obj in (display.shown_objects(scene)[0], kept()):
        points, local = exact_points(obj)
        assert np.abs(local).max() < 60
        assert shapely.contains_xy(
            shapely.Polygon(ON_A_MAP.outline).buffer(1), *points[:, :2].T
        ).all()
        assert -0.6 < (points[:, 2] - ON_A_MAP.level(points)).min() < 0.1


def test_a_house_on_a_maps_grid_keeps_its_right_angles(scene):
    ops.choose_language(language="houses")
    bpy.ops.mesh.primitive_plane_add(size=28, location=(691000, 5400000, 0), rotation=(0, 0, 0.35))
    bpy.context.object.shape_evolution.role = "BOUNDARY"
    ops.evolve(generations=1)
    house = kept()
    floor = min(house.data.polygons, key=lambda face: face.center.z)
    corners = [house.data.vertices[n].co for n in floor.vertices]
    angles = [
        (corners[n - 2] - corners[n - 1]).angle(corners[n] - corners[n - 1])
        for n in range(len(corners))
    ]
    assert np.sin(2 * np.array(angles)) == pytest.approx(0, abs=1e-4)
    assert house.rotation_euler.z == pytest.approx(0.35, abs=1e-5)


@pytest.mark.parametrize("language", ["blocks", "houses", "forms", "surfaces"])
def test_taking_the_origin_over_moves_nothing_and_then_it_leads(scene, language):
    draw(scene, HILL)
    ops.choose_language(language=language)
    scene.shape_evolution.search.population = 20
    ops.evolve(generations=2)
    genome, before = champion(), world_points(scene.objects["Champion"])
    ops.take_over_origin()
    ops.refresh()
    assert champion() == genome and not snapshot()["notes"]
    assert world_points(scene.objects["Champion"]) == pytest.approx(before, abs=0.02)
    origin = scene.shape_evolution.origin
    origin.location.x -= 2
    ops.refresh()
    assert scene.objects["Champion"].location[:] == origin.location[:]


def test_blocks_on_a_plot_start_with_flats_on_the_ground_and_follow_the_goal(scene):
    draw(scene, HILL)
    ops.evolve(generations=150)
    goal, area = scene.shape_evolution.blocks.goals.flats, shapely.Polygon(HILL.outline).area
    assert goal.use and goal.target == pytest.approx(area / 49, abs=2)
    assert (
        snapshot()["designs"][0]["metrics"]["flats"] == goal.target and not snapshot()["warnings"]
    )
    goal.target = 75
    scene.shape_evolution.pace = "FULL"
    ops.resume(generations=500)
    assert snapshot()["designs"][0]["metrics"]["flats"] == 75


def test_a_goal_that_was_set_first_is_kept_and_a_setting_keeps_the_papers_blocks(scene):
    box("BOUNDARY", (-30, -20, 0), (30, 20, 15))
    blocks = scene.shape_evolution.blocks
    ops.use_goal(metric="flats")
    blocks.goals.flats.target, blocks.design.length = 33, 20
    ops.evolve(generations=0)
    assert not blocks.design.ground_floor and blocks.goals.flats.weight == 1
    ops.suit_plot()
    assert blocks.design.length == 20
    assert blocks.design.ground_floor and blocks.goals.flats.weight > 1
    assert blocks.goals.flats.target == 33


def test_what_the_add_on_places_stands_on_the_slope(scene):
    draw(scene, HILL)
    ops.add_site_object(role="SUPPORT")
    foot = np.array(bpy.context.object.location)
    assert foot[2] == pytest.approx(HILL.level(foot), abs=0.05)
    ops.load_preset(name="l_shaped_plan")
    design = scene_brief(bpy.context).design
    assert design["level"] == pytest.approx(HILL.level(np.array(design["outline"])).max(), abs=0.1)


def test_a_script_hears_the_runs_warnings(scene, capfd):
    ops.choose_language(language="plans")
    box("OBSTACLE", (1, 1, 0), (2, 2, 9), "Mast")
    ops.evolve(generations=1)
    assert capfd.readouterr().out.count("crosses or enters the obstacle 'Mast'") == 1


def test_sun_hours_are_mapped_where_the_design_stands(scene):
    """A wall of context stands between the plot and a low sun, so only a wrong place is lit."""
    draw(scene, HILL)
    ops.choose_language(language="houses")
    bpy.ops.object.light_add(type="SUN", rotation=(math.radians(75), 0, 0))
    bpy.context.object.shape_evolution.role = "SUN"
    ops.evolve(generations=0)
    means = []
    for top in (51, 150):
        wall = box("CONTEXT", (50, -150, 50), (250, -148, top))
        for design in (scene.objects["Champion"], kept()):
            select(design)
            ops.map_sun()
            skin = scene.shape_evolution.sun_maps[0].object
            assert np.abs(world_points(skin).mean(axis=0) - HILL.at).max() < 40
            means.append(skin["mean_hours"])
        bpy.data.objects.remove(wall)
    assert means[0] == pytest.approx(means[1], rel=0.05) and means[0] > 0.1
    assert means[2:] == [0, 0]


def test_a_sun_that_is_a_place_in_the_sky_is_seen_from_the_found_origin(scene):
    draw(scene, HILL)
    x, y, z = scene_brief(bpy.context).origin.at
    bpy.ops.object.light_add(type="POINT", location=(x, y - 40, z + 30))
    bpy.context.object.shape_evolution.role = "SUN"
    assert scene_brief(bpy.context).site.suns[0].towards == pytest.approx((0, -0.8, 0.6), abs=1e-4)


@pytest.mark.parametrize("origin", [None, {"at": [690990, 5400000, 413], "turn": 35}])
def test_an_imported_brief_stands_where_it_says(scene, tmp_path, origin):
    brief = ON_A_MAP.brief("forms", site={"origin": origin} if origin else {})
    save_brief(brief, tmp_path / "brief.toml")
    ops.import_brief(filepath=str(tmp_path / "brief.toml"))
    assert exact_points(scene.objects["Plot"])[0][:, :2] == pytest.approx(
        ON_A_MAP.outline, abs=1e-3
    )
    assert bool(scene.shape_evolution.origin) == bool(origin)
    ops.evolve(generations=0)
    stood = scene.objects["Champion"]
    assert stood.location[:] == pytest.approx(
        load_file(tmp_path / "brief.toml").origin.at, abs=0.01
    )
    assert math.degrees(stood.rotation_euler.z) == pytest.approx(brief.origin.turn, abs=1e-3)


def test_plans_for_a_house_stand_where_it_stood_and_add_only_their_outlines(scene):
    draw(scene, HILL)
    ops.choose_language(language="houses")
    ops.evolve(generations=1)
    house = world_points(kept())
    ops.plan_inside()
    roles = sorted(obj.shape_evolution.role for obj in scene.objects)
    assert [role for role in roles if role != "NONE"] == [
        "BOUNDARY",
        "CONTEXT",
        "OUTLINE",
        "OUTLINE",
    ]
    select(scene.objects["Champion"])
    walls = world_points(next(obj for obj in kept().children if obj.name.startswith("Walls 0")))
    assert walls[:, 2].min() == pytest.approx(house[:, 2].min(), abs=0.01)
    assert (
        shapely.MultiPoint(house[:, :2])
        .convex_hull.buffer(0.3)
        .contains(shapely.MultiPoint(walls[:, :2]))
    )


def test_only_an_older_run_may_be_known_by_its_first_format_digest(scene):
    bpy.ops.mesh.primitive_plane_add(size=40, location=(300, 0, 0))
    bpy.context.object.shape_evolution.role = "BOUNDARY"
    brief, text = scene_brief(bpy.context), runs.add(scene, "Run")
    text["scene_digest"] = brief.digest
    assert runs.is_made_for(text, brief)
    text["scene_digest"] = brief.first_format_digest
    assert not runs.is_made_for(text, brief)
    del text["has_whole_digest"]
    assert runs.is_made_for(text, brief)


def test_blocks_come_down_to_empties_on_the_ground_and_still_suit_a_later_plot(scene):
    places = [(20, 3, 0), (-9, 18, 0), (-8, -18, 0)]
    for place in places:
        ops.add_site_object(role="ATTRACTOR")
        bpy.context.object.location = place
    scene.shape_evolution.pace = "FULL"
    ops.evolve()
    assert scene.shape_evolution.blocks.design.ground_floor and not snapshot()["warnings"]
    assert snapshot()["designs"][0]["metrics"]["attractor_distance"] < 1
    box("BOUNDARY", (-30, -25, 0), (30, 25, 15))
    ops.evolve(generations=0)
    assert scene.shape_evolution.blocks.design.fit_plot
