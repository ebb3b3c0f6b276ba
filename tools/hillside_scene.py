"""A site such as a user brings: an awkward plot, turned, 170 m out and 60 m up a hill."""

import math
from typing import Any

import bpy
import numpy as np

_AT, _TURN = (150, -90), math.radians(27)
_PLOT = ((-30, -20), (32, -20), (27, 8), (4, 11), (0, 27), (-26, 22))
_NEIGHBOURS = ((-44, -4, 14, 22), (22, 26, 18, 12), (46, -8, 12, 16))  # x, y, width and depth


def ground_level(x: Any, y: Any) -> Any:
    x, y = x - _AT[0], y - _AT[1]
    return 60 + 0.05 * x + 0.11 * y + 0.6 * np.sin(x / 14) * np.cos(y / 17)


def _on_ground(x: float, y: float) -> tuple[float, float, float]:
    cosine, sine = math.cos(_TURN), math.sin(_TURN)
    x, y = _AT[0] + cosine * x - sine * y, _AT[1] + sine * x + cosine * y
    return x, y, float(ground_level(x, y))


def draw_hillside() -> None:
    bpy.ops.mesh.primitive_grid_add(
        x_subdivisions=40, y_subdivisions=40, size=130, location=(*_AT, 0)
    )
    hill = bpy.context.object
    for vertex in hill.data.vertices:
        vertex.co.z = ground_level(vertex.co.x + _AT[0], vertex.co.y + _AT[1])
    hill.name, hill.shape_evolution.role = "Hill", "CONTEXT"
    hill.data.materials.append(grass := bpy.data.materials.new("Grass"))
    grass.diffuse_color = (0.25, 0.33, 0.18, 1)
    for x, y, width, depth in _NEIGHBOURS:
        bpy.ops.mesh.primitive_cube_add(size=1, location=_on_ground(x, y), rotation=(0, 0, _TURN))
        house = bpy.context.object
        house.name, house.scale, house.shape_evolution.role = (
            "Neighbour",
            (width, depth, 16),
            "CONTEXT",
        )
    house.select_set(False)
    line = bpy.data.curves.new("Plot", "CURVE")
    line.dimensions, line.bevel_depth = "3D", 0.15
    spline = line.splines.new("POLY")
    spline.points.add(len(_PLOT) - 1)
    spline.use_cyclic_u = True
    for point, corner in zip(spline.points, _PLOT, strict=True):
        x, y, z = _on_ground(*corner)
        point.co = x, y, z + 0.5, 1
    bpy.context.scene.collection.objects.link(plot := bpy.data.objects.new("Plot", line))
    plot.shape_evolution.role = "BOUNDARY"
