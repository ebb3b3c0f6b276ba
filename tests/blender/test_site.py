import math

import bpy
import numpy as np
import pytest
from pytest import approx
from scenes import add, box, kept, ops, select, world_points

from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def site():
    return scene_brief(bpy.context).site


def test_one_click_gives_every_selected_object_a_role():
    first, second, third = (box("NONE", (n, 9, 0), (n + 1, 10, 1)) for n in range(3))
    select(first, second)
    ops.set_role(role="CONTEXT")
    assert [o.shape_evolution.role for o in (first, second, third)] == [
        "CONTEXT",
        "CONTEXT",
        "NONE",
    ]


def test_added_objects_stand_at_the_cursor_and_bring_their_goals(scene):
    scene.cursor.location = (3, -2, 0)
    for role in ("SUN", "ATTRACTOR", "REPELLER", "BOUNDARY"):
        ops.add_site_object(role=role)
        assert bpy.context.object.location[:] == (3, -2, 0)
    brief = scene_brief(bpy.context)
    assert {"sun_exposure", "attractor_distance", "repeller_nearness"} <= brief.goals.keys()
    assert brief.site.attractors[0].at == (3, -2, 0) and brief.site.suns[0].is_up


def test_sun_lights_and_arrows_drawn_either_way_give_the_same_vector():
    tilt = math.radians(60)
    add(bpy.ops.object.light_add, "SUN", type="SUN", rotation=(tilt, 0, 0))
    for turn in (tilt, tilt + math.pi):
        add(bpy.ops.object.empty_add, "SUN", type="SINGLE_ARROW", rotation=(turn, 0, 0))
    assert [sun.towards for sun in site().suns] == [approx((0, -(3**0.5) / 2, 0.5), abs=1e-5)] * 3


@pytest.mark.parametrize(
    "make",
    [
        lambda: add(bpy.ops.curve.primitive_bezier_circle_add, "BOUNDARY", radius=17),
        lambda: add(bpy.ops.mesh.primitive_circle_add, "BOUNDARY", radius=17, fill_type="NGON"),
        lambda: add(bpy.ops.mesh.primitive_circle_add, "BOUNDARY", radius=17),
        lambda: add(bpy.ops.mesh.primitive_cylinder_add, "BOUNDARY", radius=17, depth=200),
    ],
    ids=["curve", "face", "wire", "solid"],
)
def test_a_round_plot_holds_the_design_however_it_is_drawn(make):
    make()
    bpy.context.scene.shape_evolution.blocks.design.length = 48  # the paper's lattice, unturned
    add(bpy.ops.object.empty_add, "ATTRACTOR", location=(40, 0, 10))
    ops.evolve(generations=40)
    points = world_points(kept())
    assert np.hypot(points[:, 0], points[:, 1]).max() <= 17 and points[:, 0].max() == 14


def test_an_open_curve_is_refused_by_name():
    add(bpy.ops.curve.primitive_bezier_curve_add, "BOUNDARY", name="Sketch")
    with pytest.raises(RuntimeError, match="Boundary 'Sketch' is open or branches at"):
        ops.evolve()


def test_modifiers_and_instances_count(scene):
    box("CONTEXT", (10, 0, 0), (12, 2, 5), name="A").modifiers.new("Row", "ARRAY").count = 3
    source = bpy.data.collections.new("Tree")
    trunk = box("NONE", (0, 0, 0), (1, 1, 9))
    scene.collection.objects.unlink(trunk)
    source.objects.link(trunk)
    add(
        bpy.ops.object.collection_instance_add,
        "CONTEXT",
        "B",
        collection="Tree",
        location=(-9, 0, 0),
    )
    bounds = [solid.mesh.bounds().tolist() for solid in site().context]
    assert bounds == [[[10, 0, 0], [16, 2, 5]], [[-9, 0, 0], [-8, 1, 9]]]


def test_designs_grow_from_the_origin_object_in_the_scenes_units(scene):
    scene.unit_settings.scale_length = 0.001
    quarter_turn = (0, 0, math.pi / 2)
    origin = add(bpy.ops.object.empty_add, "NONE", location=(5e5, 2e5, 0), rotation=quarter_turn)
    scene.shape_evolution.origin = origin
    low, high = (5e5 - 7e3, 2e5 - 3e4, 0), (5e5 + 7e3, 2e5 + 3e4, 6e4)
    box("BOUNDARY", low, high)
    ops.evolve(generations=5)
    points = world_points(kept())
    assert (points >= low).all() and (points <= np.add(high, 1)).all()
    assert np.ptp(points[:, 0]) == approx(12_000, abs=1)


def test_a_deleted_origin_counts_no_more(scene):
    scene.shape_evolution.origin = add(bpy.ops.object.empty_add, "NONE", location=(50, 0, 0))
    bpy.ops.object.delete()
    add(bpy.ops.object.empty_add, "ATTRACTOR", location=(1, 2, 3))
    assert site().attractors[0].at == (1, 2, 3)


def test_objects_that_blender_does_not_evaluate_are_read_all_the_same(tmp_path):
    house = box("CONTEXT", (10, 0, 0), (12, 2, 5), name="House")
    house.parent = add(bpy.ops.object.empty_add, "NONE", "Street", location=(0, 30, 0))
    house.hide_viewport = house.parent.hide_viewport = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert site().context[0].mesh.bounds().tolist() == [[10, 30, 0], [12, 32, 5]]
    bpy.data.objects["House"].modifiers.new("Row", "ARRAY")
    assert site().context[0].mesh.bounds().tolist() == [[10, 30, 0], [14, 32, 5]]


def test_a_bare_empty_stands_for_its_children_or_for_a_place_in_the_sky():
    street = add(bpy.ops.object.empty_add, "CONTEXT")
    for x in (10, 20):
        box("NONE", (x, 0, 0), (x + 2, 2, 5)).parent = street
    add(bpy.ops.object.empty_add, "SUN", location=(0, -40, 30))
    assert site().context[0].mesh.bounds().tolist() == [[10, 0, 0], [22, 2, 5]]
    assert site().suns[0].towards == approx((0, -0.8, 0.6))


def test_a_surveyed_outline_is_a_plan_whatever_its_levels():
    for role, x in (("BOUNDARY", 0), ("CONTEXT", 40)):
        ring = add(bpy.ops.mesh.primitive_circle_add, role, radius=17, location=(x, 0, 0))
        for vertex in ring.data.vertices:
            vertex.co.z = vertex.index % 3
    assert [solid.mesh.bounds()[1, 2] for solid in site().solids] == [10_000] * 2
    assert ops.evolve(generations=0) == {"FINISHED"}


def test_every_control_has_a_tooltip(scene):
    def visible(struct):
        for prop in struct.properties:
            if (
                prop.is_runtime
                and prop.type == "POINTER"
                and prop.fixed_type.base.identifier == "PropertyGroup"
            ):
                yield from visible(prop.fixed_type)
            elif (
                prop.is_runtime
                and prop.type not in ("COLLECTION", "POINTER")
                and not prop.is_hidden
            ):
                yield prop

    operators = [getattr(ops, name).get_rna_type() for name in dir(ops)]
    structs = [
        scene.shape_evolution.bl_rna,
        box("NONE", (0, 0, 0), (1, 1, 1)).shape_evolution.bl_rna,
    ]
    controls = [prop for struct in structs + operators for prop in visible(struct)]
    items = [item for prop in controls if prop.type == "ENUM" for item in prop.enum_items]
    assert len(controls) > 100
    assert [c.identifier for c in controls + items + operators if not c.description] == []
