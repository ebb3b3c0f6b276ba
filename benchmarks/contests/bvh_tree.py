"""Blender's BVHTree on each job in a folder. It runs in a Python that has bpy, and no more."""

import sys
import time
from pathlib import Path

import bpy  # noqa: F401  (it brings mathutils)
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree


def answer(path: Path) -> None:
    job = dict(np.load(path))
    points, triangles = job["points"].tolist(), job["triangles"].tolist()
    lit = np.zeros(job["is_facing"].shape, np.bool_)
    started = time.process_time()
    cast = BVHTree.FromPolygons(points, triangles, all_triangles=True).ray_cast
    for way, is_facing, is_lit in zip(job["ways"], job["is_facing"], lit, strict=True):
        starts, ray = (job["spots"][is_facing] + job["clearance"] * way).tolist(), Vector(way)
        is_lit[is_facing] = [cast(start, ray)[2] is None for start in starts]
    np.savez(path, seconds=time.process_time() - started, lit=lit)


if __name__ == "__main__":
    for path in Path(sys.argv[1]).glob("*.npz"):
        answer(path)
