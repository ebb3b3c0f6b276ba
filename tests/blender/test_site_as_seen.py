"""However a site is built, it reads as the plainly built site that looks the same."""

import math

import bmesh
import bpy
import numpy as np
import pytest
from mathutils import Euler, Matrix
from pytest import approx
from scenes import ops, select
from sites import (
    SQUARE,
    add_nodes,
    assert_alike,
    bounds,
    collection,
    cuboid,
    curve,
    datablocks,
    every_role,
    face,
    figures,
    instance,
    mesh,
    new,
    rescale,
    site,
    volume,
)

from shape_evolution.core.errors import UserError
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


def test_a_curve_or_a_text_counts_once_with_or_without_nodes():
    slab = new("1", curve(SQUARE, dimensions="2D", fill_mode="BOTH", extrude=2), "CONTEXT")
    text = new("2", bpy.data.curves.new("Text", "FONT"), "CONTEXT")
    text.data.body, text.data.extrude = "O", 1
    pipe = new("3", curve(SQUARE, bevel_depth=0.5), "CONTEXT")
    counts = [len(obj.to_mesh().polygons) for obj in (slab, text, pipe)]
    for _ in range(2):
        assert [solid.mesh.face_count for solid in site().context] == counts
        assert volume(site().context[0].mesh) == approx(10 * 8 * 4)
        for obj in (slab, text, pipe):
            add_nodes(obj, "Transform")
    kit = collection("Kit")
    new("Slab", slab.data, home=kit)
    instance("4", kit, "CONTEXT")
    assert volume(site().context[3].mesh) == approx(10 * 8 * 4)


def test_nodes_may_make_curves_or_points():
    for role in ("BOUNDARY", "SEED"):
        (rectangle,) = add_nodes(new(role, mesh([]), role), "CurvePrimitiveQuadrilateral")
        rectangle.inputs["Width"].default_value = 30
        rectangle.inputs["Height"].default_value = 20
    cloud = new("Cloud", face(SQUARE), "ATTRACTOR", location=(0, 0, 9))
    cloud.shape_evolution.use_vertices = True
    add_nodes(cloud, "MeshToPoints")
    on = site()
    assert bounds(on.boundaries) == [[[-15, -10, 0], [15, 10, 10_000]]]
    assert set(on.seeds[0].outline) == {(x, y, 0) for x in (-15, 15) for y in (-10, 10)}
    assert [point.at for point in on.attractors] == [(x, y, 9) for x, y, _ in SQUARE]


def test_a_seed_is_the_line_of_a_curve_however_thick_it_is_drawn():
    seed = new("Seed", curve(SQUARE, bevel_depth=0.2), "SEED")
    seed.data.splines[0].points[1].radius = 3
    assert (site().seeds[0].outline, site().seeds[0].masses) == (tuple(SQUARE), (1, 3, 1, 1))
    add_nodes(seed, "Transform")[0].inputs["Translation"].default_value.z = 2
    assert site().seeds[0].outline == tuple((x, y, 2) for x, y, _ in SQUARE)
    assert site().seeds[0].masses == (1, 3, 1, 1)
    seed.modifiers.clear()
    seed.data = curve(SQUARE, "NURBS")
    thin = site().seeds
    seed.data.extrude = 1
    assert site().seeds == thin


def test_a_plot_line_may_be_thickened_to_show_but_a_fat_ring_is_a_solid():
    new("1", curve(SQUARE, bevel_depth=0.1), "BOUNDARY")
    new("2", curve(SQUARE, bevel_depth=2), "BOUNDARY")
    new("Lawn", curve(SQUARE, bevel_depth=0.1), "GARDEN")
    assert [high[2] for _, high in bounds(site().boundaries)] == [10_000, 2]
    assert abs(site().gardens[0].mesh.area_vectors()).sum() == approx(80)


def test_hidden_metaballs_still_make_one_shape():
    for x in (0, 9):
        ball = new("Ball", bpy.data.metaballs.new("Ball"), location=(x, 0, 0))
        ball.data.elements.new()
    bpy.data.objects["Ball"].shape_evolution.role = "OBSTACLE"
    seen = bounds(site().obstacles)
    bpy.data.objects["Ball"].hide_viewport = True
    assert bounds(site().obstacles) == seen and seen[0][1][0] > 9


def test_a_window_or_a_garden_may_be_a_line_that_is_not_level():
    new("Pane", curve([(0, 20, 1), (2, 20, 1), (2, 20, 4), (0, 20, 4)]), "WINDOW")
    new("Slope", curve([(0, 30, 0), (5, 30, 0), (5, 34, 3), (0, 34, 3)]), "GARDEN")
    assert abs(site().windows[0].mesh.area_vectors()).tolist() == [[0, 6, 0]]
    assert np.linalg.norm(site().gardens[0].mesh.area_vectors(), axis=1).sum() == approx(25)


def test_children_on_faces_count_and_a_hidden_emitter_does_not():
    row = new("Row", face(SQUARE), "OBSTACLE", instance_type="FACES", location=(20, 0, 0))
    new("Tree", cuboid((-1, -1, 0), (1, 1, 6)), parent=row)
    row.show_instancer_for_viewport = False
    assert bounds(site().obstacles) == [[[20, 0, 0], [22, 2, 6]]]


def test_a_group_leaves_out_cutters_stray_lines_and_what_has_its_own_role():
    model = new("Model", role="CONTEXT")
    wall = new("Wall", cuboid((0, 10, 0), (8, 12, 4)), parent=model)
    cutter = new("Cutter", cuboid((6, 5, -1), (9, 15, 9)), parent=model, hide_viewport=True)
    wall.modifiers.new("Cut", "BOOLEAN").object = cutter
    new("Kerb", mesh([(0, 0, 0), (0, 50, 0)], edges=[(0, 1)]), parent=model)
    trees = new("Trees", role="OBSTACLE", parent=model)
    new("Oak", cuboid((20, 0, 0), (21, 1, 9)), parent=trees)
    assert bounds(site().solids) == [[[20, 0, 0], [21, 1, 9]], [[0, 10, 0], [6, 12, 4]]]


def test_a_group_leaves_out_a_collection_of_cutters():
    model, cutters = new("Model", role="CONTEXT"), collection("Cutters", in_scene=True)
    wall = new("Wall", cuboid((0, 10, 0), (8, 12, 4)), home=cutters, parent=model)
    new("Cutter", cuboid((6, 5, -1), (9, 15, 9)), home=cutters, parent=model)
    cut = wall.modifiers.new("Cut", "BOOLEAN")
    cut.operand_type, cut.collection = "COLLECTION", cutters
    assert bounds(site().context) == [[[0, 10, 0], [6, 12, 4]]]


def _square(x, y, z, side):
    return [(x, y, z), (x + side, y, z), (x + side, y + side, z), (x, y + side, z)]


@pytest.mark.parametrize("role", ["CONTEXT", "OBSTACLE", "BOUNDARY"])
def test_a_plot_line_among_buildings_is_no_slab(role):
    model = new("Model", role=role)
    new("House", cuboid((30, 0, 0), (38, 8, 6)), parent=model)
    new("Plot Line", curve(_square(-20, -20, 0.5, 40)), parent=model)
    assert bounds(site().solids) == [[[30, 0, 0], [38, 8, 6]]]


def test_a_contour_over_the_ground_is_no_roof():
    kit = collection("Survey")
    new("Ground", face(_square(-50, -50, 0, 100)), home=kit)
    new("Contour", curve(_square(-20, -20, 9, 40)), home=kit)
    instance("Model", kit, "CONTEXT")
    assert bounds(site().context) == [[[-50, -50, 0], [50, 50, 0]]]


@pytest.mark.parametrize("role", ["CONTEXT", "OBSTACLE"])
def test_footprints_rise_together_whether_faces_or_lines(role):
    model = new("Footprints", role=role)
    model.shape_evolution.height = 5
    new("Face", face(_square(10, 0, 0, 2)), parent=model)
    new("Line", curve(_square(20, 0, 0, 3)), parent=model)
    assert [volume(solid.mesh) for solid in site().solids] == approx([(4 + 9) * 5])


def test_a_role_for_a_whole_hierarchy_counts_each_part_once():
    model = new("Model")
    storey = new("Storey", parent=model)
    select(model, storey, new("Wall", cuboid((0, 10, 0), (8, 12, 4)), parent=storey))
    ops.set_role(role="CONTEXT")
    assert [solid.name for solid in site().context] == ["Wall"]


def test_an_excluded_pattern_counts_only_where_it_is_instanced():
    kit = collection("Kit", in_scene=True)
    new("Oak", cuboid((0, 0, 0), (1, 1, 9)), "OBSTACLE", kit)
    new("Shed", cuboid((2, 0, 0), (4, 1, 2)), home=kit)
    instance("East", kit, "CONTEXT", location=(30, 0, 0))
    instance("West", kit, location=(-30, 0, 0))
    assert [each.name for each in site().obstacles] == ["Oak", "Oak in East", "Oak in West"]
    bpy.context.view_layer.layer_collection.children["Kit"].exclude = True
    assert [low[0] for low, _ in bounds(site().solids)] == [30, -30, 32]
    assert bounds(site().context) == [[[32, 0, 0], [34, 1, 2]]]


def a_forest():
    forest = new("Odd", mesh([(n, 0, 0) for n in range(2500)]), "CONTEXT", instance_type="VERTS")
    new("Tree", mesh([(n, n % 2, 0) for n in range(2500)], [(0, 1, 2)]), parent=forest)


def only_points():
    add_nodes(new("Odd", face(SQUARE), "OBSTACLE"), "MeshToPoints")


def origin_elsewhere():
    other = bpy.data.scenes.new("Other")
    bpy.context.scene.shape_evolution.origin = new("Odd", home=other.collection)


def origin_unplaced():
    origin = bpy.context.scene.shape_evolution.origin = new("Odd", hide_viewport=True)
    origin.constraints.new("COPY_LOCATION").target = new("Target")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: new("Odd", bpy.data.cameras.new("Eye"), "CONTEXT"), "has no faces"),
        (lambda: instance("Odd", collection("Nothing"), "GARDEN"), "has no faces"),
        (lambda: new("Odd", face(SQUARE), "BOUNDARY", scale=(0, 0, 0)), "has no size"),
        (lambda: new("Odd", None, "REPELLER", location=(math.nan, 0, 0)), "is not a number"),
        (lambda: new("Odd", cuboid((0, 0, 0), (1, 1, 1)), "SEED"), "has no rims"),
        (lambda: new("Odd", None, "SEED"), "must be a closed curve"),
        (lambda: new("Odd", None, "ATTRACTOR", location=(1e12, 0, 0)), "at must be"),
        (
            lambda: new("Odd", face([(n, n % 2, 0) for n in range(10_001)]), "CONTEXT"),
            "A face of it",
        ),
        (only_points, "has no faces"),
        (a_forest, "has 6,252,500 vertices"),
        (origin_elsewhere, "is not in this scene"),
        (origin_unplaced, "is excluded or disabled"),
    ],
)
def test_what_has_no_sensible_reading_is_refused_by_name(make, words):
    make()
    with pytest.raises(RuntimeError, match=f"'Odd':? .*{words}"):
        ops.evolve()


@pytest.mark.parametrize("values", [{"scale": (0, 0, 0)}, {"location": (math.nan, 0, 0)}])
def test_a_refusal_of_an_object_s_shape_or_place_carries_the_object(values):
    new("First", face(SQUARE), "BOUNDARY")
    new("Odd", face(SQUARE), "BOUNDARY", **values)
    with pytest.raises(UserError) as caught:
        scene_brief(bpy.context)
    assert caught.value.about == (("boundaries", 1, "Odd"),)


@pytest.mark.parametrize("name", ["Odd", "site.context[7]", "'mesh 1'"])
def test_a_refusal_carries_its_object_whatever_that_is_called(name):
    new("!", face(SQUARE), "CONTEXT")
    new(name, face([(n, n % 2, 0) for n in range(10_001)]), "CONTEXT")
    with pytest.raises(UserError) as caught:
        scene_brief(bpy.context)
    assert caught.value.about == (("context", 1, name),)
    assert str(caught.value).startswith(f"'{name}': A face of it has 10,001 corners")
