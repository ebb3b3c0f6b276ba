"""A design as ordinary objects, which need no add-on and which later runs leave alone."""

from typing import Any

import bpy

from ...core.geometry.mesh import Mesh
from ...core.languages.protocol import LanguageSpec
from . import ownership
from .frame import placement, units_per_metre
from .meshes import fill_mesh, new_mesh


def keep_model(
    scene: bpy.types.Scene, model: dict[str, Any], language: LanguageSpec, in_parts: bool
) -> bpy.types.Object:
    """Stand the worker's model on the site. Returns the parent of all that it made."""
    home = ownership.collection(scene, "kept")

    def add(name: str, arrays: Any, parent: bpy.types.Object | None) -> bpy.types.Object:
        data = None
        if arrays is not None:
            data = new_mesh(name, language.materials)
            fill_mesh(data, Mesh(**arrays), units_per_metre(scene))
        obj = bpy.data.objects.new(name, data)
        obj.parent = parent
        home.objects.link(obj)
        return obj

    kept = add("Kept Design", None if in_parts else model["body"], None)
    kept.matrix_world = placement(scene)
    kept["language"] = language.key
    for key in ("genome", "score", "metrics"):
        kept[key] = model[key]
    for name, arrays in model["pieces"].items() if in_parts else ():
        add(name, arrays, kept)
    if len(model["trim"]["corners"]):
        add(f"{kept.name} Trim", model["trim"], kept)
    return kept
