"""A design as ordinary objects, which need no add-on and which later runs leave alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.geometry.edge_chains import edge_chains
from ...core.geometry.mesh import Mesh
from ...core.languages.protocol import LanguageSpec
from ...core.schema import Material
from . import ownership
from .coordinates import design_placement, units_per_metre
from .meshes import add_polyline, new_mesh


def keep_model(
    scene: bpy.types.Scene,
    model: dict[str, Any],
    language: LanguageSpec,
    in_parts: bool,
    as_scaffold: bool,
) -> Any:
    """Stand the worker's model on the site, and return the parent of all its objects."""

    def add(name: str, arrays: Any, parent: Any) -> Any:
        data: Any = None
        if as_scaffold:
            data = _scaffold(name, Mesh(**arrays), units_per_metre(scene))
        elif arrays is not None:
            data = _mesh(name, Mesh(**arrays), language.materials, units_per_metre(scene))
        obj = ownership.new_object(scene, "kept", name, data)
        obj.parent = parent
        return obj

    in_parts = in_parts and bool(model["pieces"]) and not as_scaffold
    kept = add("Kept Design", None if in_parts else model["body"], None)
    kept.matrix_world = design_placement(scene, model.get("origin"))
    kept["language"] = language.key
    for key in model.keys() & {"genome", "script", "score", "metrics", "imprint"}:
        kept[key] = model[key]
    for name, arrays in model["pieces"].items() if in_parts else ():
        add(name, arrays, kept)
    if len(model["trim"]["corners"]) and not as_scaffold:
        add(f"{kept.name} Trim", model["trim"], kept)
    return kept


def _mesh(name: str, mesh: Mesh, materials: Sequence[Material], scale: float) -> bpy.types.Mesh:
    """Make a mesh with a slot for only those materials that it uses."""
    used, slots = np.unique(mesh.labels.get("material", [0] * mesh.face_count), return_inverse=True)
    mesh = replace(mesh, labels={**mesh.labels, "material": slots})
    return new_mesh(name, [materials[number] for number in used], mesh, scale)


def _scaffold(name: str, mesh: Mesh, scale: float) -> bpy.types.Curve:
    curve, points = bpy.data.curves.new(name, "CURVE"), mesh.vertices * scale
    curve.use_fill_caps = True
    curve.bevel_depth = float(np.linalg.norm(np.ptp(points, axis=0))) / 400
    for chain in edge_chains(mesh):
        is_loop = chain[0] == chain[-1]
        add_polyline(curve, points[chain[is_loop:]], is_loop)
    return curve
