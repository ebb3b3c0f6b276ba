import bmesh
import bpy
import ezdxf
import numpy as np
import pytest
from dwelling import OUTLINES
from mathutils import Vector
from scenes import gallery, inventory, kept, ops, select, snapshot, state_of, world_points

from shape_evolution.core.brief.files import load_file
from shape_evolution.shape_evolution_addon.scene import display

pytestmark = pytest.mark.slow


def draw_outline(corners, name="My Outline", closed=True):
    curve = bpy.data.curves.new(name, "CURVE")
    spline = curve.splines.new("POLY")
    spline.points.add(len(corners) - 1)
    spline.use_cyclic_u = closed
    for point, (x, y) in zip(spline.points, corners, strict=True):
        point.co = x, y, 0, 1
    obj = bpy.data.objects.new(name, curve)
    bpy.context.scene.collection.objects.link(obj)
    obj.shape_evolution.role = "OUTLINE"
    bpy.context.scene.shape_evolution.language = "plans"
    return obj


def test_houses_breed_by_picks_alone_and_one_leads_to_its_plans(scene):
    ops.load_preset(name="house_by_picks")
    ops.evolve()
    shown, first = display.shown_objects(scene), gallery()
    select(shown[2], shown[7])
    ops.breed(wildness=0.7)
    assert len(set(gallery())) == 12 and set(gallery()) & set(first) == {first[1], first[6]}

    place = max(range(13), key=lambda n: snapshot()["designs"][n]["metrics"]["floor_area"])
    select(shown[place])
    house = kept()
    before = state_of(house)
    ops.plan_inside()
    assert snapshot()["language"] == "plans" and len(scene.shape_evolution.runs) == 2
    area = snapshot()["designs"][0]["metrics"]["floor_area"]
    assert area == pytest.approx(house["metrics"]["floor_area"]) and state_of(house) == before


@pytest.mark.slow
def test_a_courtyard_house_leads_to_plans_round_its_court(scene):
    ops.load_preset(name="bungalow")
    ops.evolve(generations=0)
    place = next(n for n, text in enumerate(gallery(), 1) if text.startswith("courtyard"))
    area = snapshot()["designs"][place]["metrics"]["floor_area"]
    select(display.shown_objects(scene)[place])
    ops.plan_inside()
    champion = snapshot()["designs"][0]
    assert champion["metrics"]["floor_area"] == pytest.approx(area) and not champion["unmet"]
    ops.edit_list(action="EDIT")  # the court is no second storey, which would bring a WC
    assert scene.objects["Court"] and len(scene.shape_evolution.plans.entries) == 6


def test_a_house_kept_under_another_brief_is_not_mistaken_for_one_of_this_run(scene):
    ops.load_preset(name="family_house")
    ops.evolve(generations=2)
    house = kept()
    scene.shape_evolution.houses.design.inhabitants = 9
    ops.evolve(generations=2)
    select(house)
    with pytest.raises(RuntimeError, match="'Kept Design' was kept from another run"):
        ops.plan_inside()


def test_a_kept_flat_leads_to_its_own_plans():
    ops.load_preset(name="views_balconies")
    ops.evolve(generations=60)
    flat = next(part for part in kept(parts=True).children if part.name == "Flat 03")
    select(flat)
    ops.plan_inside()
    low, high = world_points(flat).min(axis=0), world_points(flat).max(axis=0)
    floor = world_points(next(part for part in kept().children if part.name == "Rooms"))
    assert floor.min(axis=0) == pytest.approx(low, abs=0.02)
    assert floor.max(axis=0)[:2] == pytest.approx(high[:2], abs=1e-4)


def test_a_drawn_outline_is_kept_as_walls_with_openings_and_saved_to_scale(scene, tmp_path):
    outline = draw_outline(OUTLINES["L"])
    outline.location, outline.rotation_euler.z = (30, 5, 2), 0.6
    scene.shape_evolution.plans.design.storeys = 2
    ops.evolve(generations=20)
    ops.export_drawing(filepath=str(tmp_path / "plan"), format="DXF")
    assert len(ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("HATCH")) > 20
    parts = {part.name: part for part in kept().children}
    assert parts.keys() >= {"Walls 0", "Walls 1", "Floor 0", "Floor 1", "Stair", "Roof"}
    solid = bmesh.new()
    solid.from_mesh(parts["Walls 0"].data)
    assert all(edge.is_manifold for edge in solid.edges) and solid.calc_volume(signed=True) > 20

    def hits_along_the_south_wall(height):
        inward = outline.matrix_world.to_3x3() @ Vector((0, 1, 0))
        starts = (outline.matrix_world @ Vector((x, -1, height)) for x in np.arange(0.05, 13, 0.1))
        return np.mean([parts["Walls 0"].ray_cast(at, inward, distance=0.86)[0] for at in starts])

    assert hits_along_the_south_wall(2.5) == 1 and 0.2 < hits_along_the_south_wall(1.6) < 0.95


def test_the_gallery_bears_each_rooms_colour_and_lettering(scene):
    ops.load_preset(name="five_rooms")
    ops.evolve(generations=2)
    for obj in display.shown_objects(scene):
        used = {obj.data.materials[face.material_index].name for face in obj.data.polygons}
        assert used >= {f"Shape Evolution {name}" for name in ("Kitchen Floor", "Lettering")}
    assert "Caption" not in bpy.data.objects and "Caption" not in bpy.data.curves


def test_the_room_list_follows_the_inhabitants_until_it_is_edited(scene, tmp_path):
    def exported():
        ops.export_brief(filepath=str(tmp_path / "plan.toml"))
        return {room["name"]: room for room in load_file(tmp_path / "plan.toml").design["rooms"]}

    ops.load_preset(name="l_shaped_plan")
    plans = scene.shape_evolution.plans
    plans.design.inhabitants = 2
    assert "Bedroom 2" not in exported()
    ops.edit_list(action="ADD")
    plans.entries[0].name = "Séjour"
    plans.design.inhabitants = 6
    rooms = exported()
    assert len(rooms) == 5 and rooms["Kitchen"]["next_to"] == "Séjour"
    ops.edit_list(action="RESET")
    ops.import_brief(filepath=str(tmp_path / "plan.toml"))
    assert exported() == rooms
    ops.edit_list(action="REMOVE")
    assert exported()["Kitchen"]["next_to"] == ""


@pytest.mark.parametrize(
    ("corners", "closed", "words"),
    [
        (OUTLINES["L"], False, r"'My Outline' is open or branches at \(0, 0\)"),
        ([[0, 0], [12, 0], [13, 9], [0, 9]], True, "'My Outline' has a slanted side"),
        ([[0, 0], [12, 9], [12, 0], [0, 9]], True, r"'My Outline' crosses itself at \(6, 4.5\)"),
        ([[0, 0], [3, 0], [3, 4], [0, 4]], True, "too small"),
    ],
)
def test_a_bad_outline_is_named_and_nothing_changes(corners, closed, words):
    draw_outline(corners, closed=closed)
    before = inventory()
    with pytest.raises(RuntimeError, match=words):
        ops.evolve(generations=1)
    assert inventory() == before


def test_a_run_of_plans_goes_on_after_saving(scene, tmp_path):
    ops.load_preset(name="two_storey_plan")
    ops.evolve(generations=6)
    expected = snapshot()["designs"][0]["genome"]
    ops.evolve(generations=3)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "plans.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "plans.blend"))
    ops.resume(generations=6)
    assert snapshot()["designs"][0]["genome"] == expected


def test_the_sidebar_names_a_rooms_floor_and_the_brief_numbers_it(scene):
    ops.load_preset(name="two_storey_plan")
    ops.edit_list(action="EDIT")
    room = scene.shape_evolution.plans.entries[0]
    for name, number in (("FLOOR_1", 1), ("ANY", -1), ("GROUND", 0)):
        room.floor_by_name = name
        assert (room.floor, room.floor_by_name) == (number, name)


def test_picked_houses_of_wings_do_not_stop_a_run_that_turns_to_extrusions(scene):
    ops.choose_language(language="houses")
    ops.evolve(generations=1)
    select(display.shown_objects(scene)[2])
    ops.breed()
    scene.shape_evolution.houses.design.method = "extrusions"
    ops.resume(generations=4)
    assert len(gallery()) == 12 and not any(":" in text for text in gallery())
