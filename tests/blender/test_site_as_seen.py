"""However a site is built, it reads as the plainly built site that looks the same."""

import math

import bmesh
import bpy
import numpy as np
import pytest
from mathutils import Euler, Matrix
from pytest import approx
from scenes import select
from sites import (
    SQUARE,
    add_nodes,
    assert_alike,
    collection,
    cuboid,
    datablocks,
    every_role,
    figures,
    instance,
    new,
    rescale,
    site,
    volume,
)

from shape_evolution.shape_evolution_addon.scene.coordinates import design_placement
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

TURN = Euler((0.3, -0.5, 0.9)).to_matrix().to_4x4()


def test_the_plain_site_has_the_figures_that_it_was_drawn_with():
    every_role()
    on = site()
    assert [sun.towards for sun in on.suns] == [approx((0.6, 0, 0.8)), approx((0, -0.8, 0.6))]
    assert [point.at for point in on.attractors] == [(0, 0, 9), (2, 0, 9), (0, 3, 11), (9, 2, 14)]
    assert [volume(solid.mesh) for solid in on.solids] == approx([47520, 27360, 81, 360])
    assert on.gardens[0].mesh.area_vectors().sum(axis=0).tolist() == [0, 0, 48]
    assert on.seeds[0].outline == tuple(SQUARE)
    assert sorted(scene_brief(bpy.context).design["outline"]) == sorted(
        [x, y] for x, y, _ in SQUARE
    )


def undo_in_data(obj, matrix):
    """Change the data so that, under this matrix, it looks as it did under none."""
    obj.data.transform(matrix.inverted())
    if obj.type == "MESH" and matrix.is_negative:
        obj.data.flip_normals()
    for spline in getattr(obj.data, "splines", ()):
        spline.points.foreach_set("radius", [1] * len(spline.points))


def scaled(scale):
    def build(objects, _home):
        for obj in objects:
            if obj.type in ("MESH", "CURVE"):
                obj.matrix_basis = Matrix.LocRotScale((3, -7, 2), TURN.to_quaternion(), scale)
                undo_in_data(obj, obj.matrix_basis)
            else:
                obj.scale = *scale[:2], abs(scale[2])

    return build


def sheared(objects, _home):
    parent = new("Parent", location=(5, 1, -2), scale=(-2, 0.5, 3))
    for obj in objects:
        obj.parent = parent
        if obj.type in ("MESH", "CURVE"):
            obj.matrix_basis = TURN
            undo_in_data(obj, parent.matrix_basis @ TURN)
        else:
            obj.matrix_parent_inverse = parent.matrix_basis.inverted()


def constrained(objects, home):
    for obj in objects:
        target = new("Target", home=home, matrix_basis=obj.matrix_basis, hide_viewport=True)
        obj.constraints.new("COPY_TRANSFORMS").target = target
        obj.location, obj.rotation_euler = (70, 70, 70), (1, 2, 3)


def animated(objects, _home):
    for obj in objects:
        obj.keyframe_insert("location", frame=9)
        obj.location.x += 50
        obj.keyframe_insert("location", frame=1)
    bpy.context.scene.frame_set(9)


def shifted_by_nodes(*others):
    def build(objects, _home):
        for obj in objects:
            if obj.type in ("MESH", "CURVE"):
                undo_in_data(obj, Matrix.Translation((0, 40, 0)))
                add_nodes(obj, *others, "Transform")[-1].inputs["Translation"].default_value.y = 40

    return build


def shape_keyed(objects, _home):
    for obj in (obj for obj in objects if obj.type == "MESH"):
        undo_in_data(obj, Matrix.Translation((0, 0, 5)))
        obj.shape_key_add()
        key = obj.shape_key_add()
        key.value = 1
        for point in key.data:
            point.co.z += 5


WAYS = {
    "plain": lambda *_: None,
    "uneven": scaled((2, 0.25, 5)),
    "mirrored": scaled((-2, 1, 0.5)),
    "inverted": scaled((-1, -1, -1)),
    "sheared": sheared,
    "constrained": constrained,
    "animated": animated,
    "nodes": shifted_by_nodes(),
    "instances": shifted_by_nodes("GeometryToInstance"),
    "shape keys": shape_keyed,
}


def hidings(objects, home):
    """Each way of putting things out of sight, in turn."""
    layer = bpy.context.view_layer.layer_collection.children[home.name]
    for owners, switch in (
        (objects, "hide_viewport"),
        ([layer], "exclude"),
        ([layer], "hide_viewport"),
        ([home], "hide_viewport"),
    ):
        for hidden in (True, False):
            for owner in owners:
                setattr(owner, switch, hidden)
            if hidden:
                yield
    for obj in objects:
        obj.hide_set(True)
    yield


@pytest.mark.parametrize("way", WAYS)
def test_every_role_is_read_as_it_is_seen_and_hiding_changes_nothing(way):
    home = collection("Site", in_scene=True)
    objects = every_role(home)
    expected = figures()
    WAYS[way](objects, home)
    # Disabled before Blender has evaluated them, as in a file that was saved so.
    for _ in hidings(objects, home):
        before = datablocks()
        assert_alike(figures(), expected)
        assert datablocks() == before
    for obj in objects:
        obj.hide_set(False)
    assert_alike(figures(), expected)


@pytest.mark.parametrize("way", ["plain", "sheared", "constrained", "instances"])
def test_roles_count_inside_nested_collection_instances(way):
    inner, outer = collection("Inner", in_scene=True), collection("Outer")
    objects = every_role(inner)
    expected = figures()
    WAYS[way](objects, inner)
    bpy.context.scene.collection.children.unlink(inner)
    # Each undoes the other: (x, y, z) → (30 − x, y, z) → (x, y, z).
    inner.instance_offset = (10, 0, 0)
    instance("Mirror", inner, home=outer, location=(20, 0, 0), scale=(-1, 1, 1))
    instance("Street", outer, location=(30, 0, 0), scale=(-1, 1, 1))
    assert_alike(figures(), expected)
    assert site().context[0].name == "House in Mirror in Street"


@pytest.mark.parametrize(
    ("system", "unit"), [("METRIC", 0.001), ("IMPERIAL", 0.3048), ("METRIC", 1000), ("NONE", 1)]
)
def test_every_role_is_read_in_metres_from_a_turned_origin(scene, system, unit):
    objects = every_role()
    expected = figures()
    scene.unit_settings.system = system
    scene.unit_settings.scale_length = 7 if system == "NONE" else unit
    rescale(objects, 1 / unit)
    origin = new("Origin", location=np.divide((120, -45, 6), unit), rotation_euler=(0, 0, 2.2))
    scene.shape_evolution.origin = origin
    for obj in objects:
        obj.parent = origin
    assert_alike(figures(), expected)


def test_edit_mode_is_read_before_it_is_left():
    objects = [obj for obj in every_role() if obj.type in ("MESH", "CURVE")]
    expected = figures()
    for kind in ("MESH", "CURVE"):
        edited = [obj for obj in objects if obj.type == kind]
        for obj in edited:
            undo_in_data(obj, Matrix.Translation((0, 0, 7)))
        select(*edited)
        bpy.ops.object.mode_set(mode="EDIT")
        getattr(bpy.ops, kind.lower()).select_all(action="SELECT")
        for obj in edited:
            if kind == "MESH":
                shape = bmesh.from_edit_mesh(obj.data)
                bmesh.ops.translate(shape, verts=shape.verts, vec=(0, 0, 7))
                bmesh.update_edit_mesh(obj.data)
            for point in obj.data.splines[0].points if kind == "CURVE" else ():
                point.co.z += 7
        assert_alike(figures(), expected)
        assert bpy.context.mode == f"EDIT_{kind}"
        bpy.ops.object.mode_set(mode="OBJECT")


def test_a_background_scene_is_part_of_the_site(scene):
    every_role()
    expected = figures()
    bpy.ops.scene.new(type="NEW")
    bpy.context.scene.shape_evolution.language = "plans"
    bpy.context.scene.background_set = scene
    assert_alike(figures(), expected)


def test_a_mirrored_piece_does_not_cancel_the_piece_that_it_overlaps():
    pair = new("Pair", role="CONTEXT")
    new("Left", cuboid((-3, 10, 0), (5, 12, 4)), parent=pair)
    new("Right", bpy.data.objects["Left"].data, parent=pair, scale=(-1, 1, 1))
    assert volume(site().context[0].mesh) == approx(2 * 64)


def test_a_sun_follows_its_axis_through_any_scale():
    def light(name, kind="SUN", **values):
        return new(name, bpy.data.lights.new(name, kind), "SUN", **values)

    tilt = (math.pi / 4, 0, 0)
    light("1", rotation_euler=tilt, parent=new("Stretch", scale=(1, 4, 3)))
    light("2", rotation_euler=tilt, parent=new("Mirror", scale=(1, -1, 1)))
    light("3", rotation_euler=(5 * math.pi / 4, 0, 0), scale=(1, 1, -9))
    light("4", "POINT", rotation_euler=tilt, location=(3, 0, 4))
    half = 0.5**0.5
    expected = (0, -0.8, 0.6), (0, half, half), (0, -half, half), (0.6, 0, 0.8)
    assert [sun.towards for sun in site().suns] == [approx(each, abs=1e-5) for each in expected]


def test_a_marker_whose_location_was_applied_counts_where_it_is_seen():
    new("1", cuboid((19, -1, 29), (21, 1, 31)), "ATTRACTOR")
    new("2", cuboid((-1, -1, 0), (1, 1, 8)), "ATTRACTOR", location=(5, 0, 0))
    assert [point.at for point in site().attractors] == [(20, 0, 30), (5, 0, 0)]


@pytest.mark.parametrize("scale", [(-1, 1, 1), (3, -2, 1), (-1, -1, -1), (0, 1, 1)])
def test_an_origin_gives_its_place_and_its_turn_but_not_its_scale(scene, scale):
    origin = new("Origin", location=(10, 0, 0), rotation_euler=(0, 0, math.pi / 2), scale=scale)
    scene.shape_evolution.origin = origin
    new("Pull", None, "ATTRACTOR", location=(10, 3, 1))
    assert site().attractors[0].at == (3, 0, 1)
    assert design_placement(scene).determinant() == approx(1)
