"""Having Blender evaluate what is hidden, disabled or excluded, without touching it.

A copy of each object stands in a scene of its own for a moment. The copies share their meshes.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .placed import instances_children

_MARK = "shape_evolution_stand_ins"


@contextmanager
def evaluated(
    objects: Collection[Any], lines: Collection[Any], curves_as_wires: bool
) -> Iterator[tuple[Any, dict[Any, Any]]]:
    """Yield a depsgraph, and the object that each copy in it stands for.

    Curve objects among `lines` lose their thickness.
    """
    now: Any = bpy.context.scene
    scene: Any = bpy.data.scenes.new("Shape Evolution Stand-ins")
    made: list[Any] = []

    def stand_in(obj: Any) -> Any:
        made.append(copy := obj.copy())
        copy.hide_viewport = False
        scene.collection.objects.link(copy)
        for child in obj.children if instances_children(obj) else ():
            twin = stand_in(child)
            twin.parent, twin.parent_type = copy, child.parent_type
            twin.matrix_parent_inverse = child.matrix_parent_inverse
        return copy

    try:
        scene[_MARK] = True
        scene.frame_current, scene.frame_subframe = now.frame_current, now.frame_subframe
        scene.render.fps, scene.render.fps_base = now.render.fps, now.render.fps_base
        copies = {stand_in(obj): obj for obj in objects}
        for obj in _other_metaballs(objects, now):
            stand_in(obj)
        if curves_as_wires:
            made.append(nodes := _wiring_nodes())
        for copy, obj in copies.items():
            if obj in lines and has_thickness(obj):
                data = copy.data = obj.data.copy()
                made.append(data)
                data.bevel_depth, data.extrude, data.bevel_object = 0, 0, None
            if curves_as_wires:
                copy.modifiers.new("Wires", "NODES").node_group = nodes
        scene.view_layers[0].update()
        yield scene.view_layers[0].depsgraph, copies
    finally:
        bpy.data.scenes.remove(scene)
        bpy.data.batch_remove(made)


def is_their_scene(scene: bpy.types.Scene) -> bool:
    return bool(scene.get(_MARK))


def has_thickness(obj: Any) -> bool:
    is_curve = obj.type in ("CURVE", "FONT")
    return is_curve and bool(obj.data.bevel_depth or obj.data.extrude or obj.data.bevel_object)


def _other_metaballs(objects: Collection[Any], scene: bpy.types.Scene) -> list[Any]:
    """Return those whose names differ from these only in number, as they all make one shape."""

    def family(obj: Any) -> str | None:
        return re.sub(r"\.\d+$", "", obj.name) if obj.type == "META" else None

    families = set(map(family, objects)) - {None}
    return [obj for obj in scene.objects if family(obj) in families and obj not in objects]


def _wiring_nodes() -> Any:
    """Make nodes that mesh the curves of Geometry Nodes, which Python has no other way to."""
    group: Any = bpy.data.node_groups.new("Shape Evolution Wires", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    last = group.nodes.new("NodeGroupInput")
    for kind in ("GeometryNodeRealizeInstances", "GeometryNodeCurveToMesh", "NodeGroupOutput"):
        node = group.nodes.new(kind)
        group.links.new(last.outputs[0], node.inputs[0])
        last = node
    return group
