"""A Japanese interface that translates new names, with a hidden site and Alt-D in mid-run."""

import bpy


def play(user):
    view = bpy.context.preferences.view
    view.language = "ja_JP"
    view.use_translate_interface = view.use_translate_new_dataname = True
    with user.in_viewport():
        bpy.ops.mesh.primitive_cube_add()
    assert not bpy.context.object.name.isascii()
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])

    ops, scene = bpy.ops.shape_evolution, bpy.context.scene
    ops.load_preset()
    scene.shape_evolution.search.population = 20
    scene.shape_evolution.search.generations = 1_000_000
    # Only a stand-in can give this one's shape, and only through nodes of our own.
    with user.in_viewport():
        bpy.ops.mesh.primitive_plane_add(size=6, location=(0, 60, 0))
        bpy.ops.node.new_geometry_nodes_modifier()
    plot = bpy.context.object
    nodes = plot.modifiers[0].node_group
    ends = {node.type: node for node in nodes.nodes}
    rim = nodes.nodes.new("GeometryNodeMeshToCurve")
    nodes.links.new(ends["GROUP_INPUT"].outputs[0], rim.inputs[0])
    nodes.links.new(rim.outputs[0], ends["GROUP_OUTPUT"].inputs[0])
    plot.shape_evolution.role, plot.hide_viewport = "OBSTACLE", True
    (obstacle,) = user.module("scene.reading").scene_brief(bpy.context).site.obstacles
    assert obstacle.mesh.bounds()[0].tolist() == [-3, 57, 0]

    with user.in_viewport():
        ops.add_site_object(role="ATTRACTOR")
        bpy.ops.ed.undo_push(message="Set up")
        ops.evolve("INVOKE_DEFAULT")
    yield from user.wait_until(lambda: user.snapshot, "the first generation", 300)
    for material in bpy.data.objects["Champion"].data.materials:
        (shader,) = (node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
        assert shader.inputs[0].default_value[:] == material.diffuse_color[:]

    # The stand-ins come and go while the attractor is in the hand, and undo survives them.
    yield from user.point_at_viewport()
    yield from user.press("G")
    yield from user.move(user.viewport.x + 260, user.viewport.y + user.viewport.height - 200)
    yield from user.wait_until(lambda: user.snapshot["marks"], "the drag to count")
    yield from user.press("LEFTMOUSE")
    yield from user.press("Z", ctrl=True)
    yield from user.generations_pass()
    assert len(bpy.data.scenes) == 1

    # No design is replaced, with the undo step that it needs, until the copy has been put down.
    bpy.data.objects["Attractor"].select_set(False)
    bpy.data.objects["Design 02"].select_set(True)
    yield from user.press("D", alt=True)
    count = len(bpy.data.objects)
    assert "Design 02.001" in bpy.data.objects
    yield from user.generations_pass()
    assert len(bpy.data.objects) == count and "Design 02.002" not in bpy.data.objects
    yield from user.press("LEFTMOUSE")
    yield from user.wait_until(lambda: len(bpy.data.objects) == count + 1, "a new design")
