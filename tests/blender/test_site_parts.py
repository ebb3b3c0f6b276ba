"""Which parts of a curve, a group or an instance count for its role."""

import bpy
import numpy as np
import pytest
from pytest import approx
from scenes import ops, select
from sites import (
    SQUARE,
    add_nodes,
    bounds,
    collection,
    cuboid,
    curve,
    face,
    instance,
    mesh,
    new,
    site,
    volume,
)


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
