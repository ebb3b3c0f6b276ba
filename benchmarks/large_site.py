"""Seconds that a user waits in a town: on a hill of 20,000 faces, with a sun path.

Name languages as arguments to measure those in place of blocks.
"""

import math
import sys
import time
from statistics import median

import bpy
import numpy as np

import shape_evolution
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.polygons import extrude
from shape_evolution.shape_evolution_addon.scene.meshes import new_mesh
from shape_evolution.shape_evolution_addon.session import session

_LOT = 24.0  # m
_L_SHAPE = np.array([(-8, -8), (8, -8), (8, 1), (1, 1), (1, 8), (-8, 8)], float)
_PLOT = [(-27, -22), (25, -27), (28, 24), (-22, 27)]


def _level(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return 0.03 * x + 4 * np.sin(y / 90)


def _face(outline: np.ndarray) -> Mesh:
    return Mesh.from_faces(np.pad(outline, ((0, 0), (0, 1))), [range(len(outline))])


def _add(name: str, role: str, mesh: Mesh | None) -> bpy.types.Object:
    obj = bpy.data.objects.new(name, mesh and new_mesh(name, (), mesh))
    obj.shape_evolution.role = role
    bpy.context.scene.collection.objects.link(obj)
    return obj


def build_town(language: str, count: int, objects: int) -> bpy.types.Object:
    """Make a scene with so many neighbours in so many objects, and return its attractor."""
    bpy.ops.wm.read_homefile(use_empty=True)
    random, half = np.random.default_rng(1), math.ceil(math.sqrt(count + 9) / 2)
    lots = np.argwhere(np.ones((2 * half + 1,) * 2)) - half
    lots = _LOT * lots[np.abs(lots).max(axis=1).argsort(kind="stable")][9 : count + 9]
    houses = [
        extrude(_face(_L_SHAPE + random.uniform(-1, 1, (6, 2)) + lot), z - 1, z + height)
        for lot, z, height in zip(lots, _level(*lots.T), random.uniform(6, 22, count), strict=True)
    ]
    for n in range(objects):
        _add(f"Neighbour {n}", "CONTEXT", merge(houses[n::objects]))
    x, y = np.meshgrid(*[np.linspace(-1, 1, 143) * _LOT * (half + 1)] * 2)
    quads = np.arange(143**2).reshape(143, 143)[:-1, :-1, None] + [0, 1, 144, 143]
    points = np.stack([x, y, _level(x, y)], axis=2).reshape(-1, 3)
    _add("Hill", "CONTEXT", Mesh.from_quads(points, quads))
    _add("Plot", "BOUNDARY", _face(np.array(_PLOT, float))).shape_evolution.height = 30
    bpy.context.scene.shape_evolution.sun_path.use = True
    bpy.ops.shape_evolution.choose_language(language=language)
    attractor = _add("Attractor", "ATTRACTOR", None)
    attractor.location = (12, 9, 8)
    return attractor


def _seconds_to_evolve(**options: int) -> float:
    started = time.perf_counter()
    bpy.ops.shape_evolution.evolve(**options)
    return time.perf_counter() - started


def _seconds_to_drag(attractor: bpy.types.Object) -> float:
    time.sleep(2)
    text = bpy.context.scene.shape_evolution.runs[-1].text
    before, started = text["revision"], time.perf_counter()
    attractor.location.x -= 1
    bpy.context.view_layer.update()
    while text["revision"] == before:
        session.tick(bpy.context)
        time.sleep(0.02)  # as a window's timer would
    return time.perf_counter() - started


def row(language: str, count: int, objects: int) -> str:
    build_town(language, 8, 8)
    _seconds_to_evolve(generations=0)  # so that the worker has started
    attractor = build_town(language, count, objects)
    planned = bpy.context.scene.shape_evolution.search.generations
    first, whole = _seconds_to_evolve(generations=0), _seconds_to_evolve(generations=planned)
    drag = median(_seconds_to_drag(attractor) for _ in range(3))
    return f"| {language} | {count:,} | {objects:,} | {first:.1f} | {whole:.1f} | {drag:.2f} |"


if __name__ == "__main__":
    shape_evolution.register()
    print("| Language | Neighbours | Objects | First design | Whole run | Drag |")
    print("|---|---|---|---|---|---|")
    for name in sys.argv[1:] or ["blocks"]:
        for sizes in ((300, 300), (300, 3), (5000, 5000), (5000, 3)):
            print(row(name, *sizes), flush=True)
    shape_evolution.unregister()
