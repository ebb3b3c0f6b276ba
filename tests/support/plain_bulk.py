"""The space under a design, and its distance from a point, by Blender's own ray casts."""

import bpy  # noqa: F401  # mathutils comes with it
import numpy as np
from mathutils.bvhtree import BVHTree


def tree_of(vertices, faces):
    return BVHTree.FromPolygons(np.asarray(vertices).tolist(), faces)


def distance(mesh, point):
    return tree_of(mesh.vertices, list(mesh.faces)).find_nearest(point)[3]


def twin_overlaps(meshes, cells=64):
    """Return each mesh's overlap with the one most like it, or like its mirror image."""
    points = np.concatenate([mesh.vertices for mesh in meshes])
    low, high = points.min(axis=0), points.max(axis=0)
    xs, ys = (low[a] + (np.arange(cells) + 0.47) * (high - low)[a] / cells for a in range(2))
    maps = np.zeros((len(meshes), cells, cells))
    for heights, mesh in zip(maps, meshes, strict=True):
        tree = tree_of(mesh.vertices, list(mesh.faces))
        for i, j in np.ndindex(cells, cells):
            hit = tree.ray_cast((xs[i], ys[j], high[2] + 1), (0, 0, -1))[0]
            heights[i, j] = hit.z - min(low[2], 0) if hit else 0
    images = np.stack([maps, maps[:, ::-1], maps[:, :, ::-1]])[:, None]
    both, either = (f(maps[:, None], images).sum(axis=(3, 4)) for f in (np.minimum, np.maximum))
    return ((both / np.maximum(either, 1e-9)).max(axis=0) * (1 - np.eye(len(meshes)))).max(axis=1)
