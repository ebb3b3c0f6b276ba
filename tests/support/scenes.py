"""Building and inspecting Blender scenes."""

import time

import bpy
import numpy as np

from shape_evolution.shape_evolution_addon.scene import display
from shape_evolution.shape_evolution_addon.scene.runs import read_snapshot
from shape_evolution.shape_evolution_addon.session import session

ops = bpy.ops.shape_evolution


def fresh(unit=1):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.unit_settings.scale_length = unit
    bpy.context.scene.shape_evolution.gallery.size = 2
    return bpy.context.scene


def rest():
    """Do what a window's timer does until it has nothing left to do, but compile nothing ahead."""
    session.worker.is_wanted = False
    for _ in range(10_000):
        bpy.context.view_layer.update()
        if not session.tick(bpy.context):
            return
        time.sleep(0.01)
    raise AssertionError("The scene never comes to rest")


def add(operator, role, name=None, **options):
    operator(**options)
    obj = bpy.context.object
    obj.name = name or role.capitalize()
    obj.shape_evolution.role = role
    return obj


def box(role, low, high, name=None):
    obj = add(bpy.ops.mesh.primitive_cube_add, role, name, size=1, location=np.add(low, high) / 2)
    obj.scale = np.subtract(high, low)
    return obj


def world_points(obj):
    bpy.context.view_layer.update()
    return np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])


def kept(**options):
    ops.keep(**options)
    return bpy.context.object


def snapshot():
    return read_snapshot(bpy.context.scene)


def champion():
    return display.shown_objects(bpy.context.scene)[0]["genome"]


def gallery():
    return [obj["genome"] for obj in display.shown_objects(bpy.context.scene)[1:]]


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def inventory():
    """Return every datablock's name, and each object's place and shape."""
    bpy.context.view_layer.update()
    kinds = ("meshes", "collections", "materials", "texts")
    return {
        **{kind: sorted(getattr(bpy.data, kind).keys()) for kind in kinds},
        **{obj.name: state_of(obj) for obj in bpy.data.objects},
    }


def state_of(obj):
    shape = world_points(obj).tolist() if obj.type == "MESH" else None
    return obj.matrix_world.copy(), shape, obj.hide_render, [c.name for c in obj.users_collection]
