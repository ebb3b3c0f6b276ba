"""Sun hours as a coloured skin, an object of its own, so that what it covers stays untouched."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.geometry.mesh import Mesh
from ...core.schema import Material
from ...core.worker.answers import SunHours
from ..properties.scene_settings import settings_of
from . import ownership
from .coordinates import units_per_metre
from .meshes import new_mesh
from .placed import is_among

# From dark blue to yellow, lighter at each step, so that they also read in grey.
COLOURS = (
    *((0.02, 0.02, 0.16), (0.10, 0.03, 0.38), (0.30, 0.04, 0.44), (0.58, 0.08, 0.30)),
    *((0.82, 0.18, 0.14), (0.96, 0.36, 0.06), (1.00, 0.62, 0.06), (1.00, 0.92, 0.30)),
)
_BANDS = [Material(f"sun_{n}", f"Sun {n}", colour, 1.0) for n, colour in enumerate(COLOURS)]


def band_hours(day: float) -> float:
    """Return a round number of hours for each colour, so that the day reaches the last."""
    return max(math.floor(4 * day / len(COLOURS) + 0.1), 1) / 4


def add_map(
    scene: bpy.types.Scene, name: str, answer: SunHours, matrix: Matrix, is_of_design: bool
) -> None:
    mesh, band = Mesh(**answer["mesh"]), band_hours(answer["day"])
    bands = np.minimum(mesh.labels["minutes"] / (60 * band), len(COLOURS) - 1).astype(np.int32)
    mesh = replace(mesh, labels={**mesh.labels, "material": bands})
    data = new_mesh(name, _BANDS, mesh, units_per_metre(scene))
    obj = ownership.new_object(scene, "analysis", name, data)
    obj.matrix_world, obj.hide_select = matrix, True
    obj["band_hours"], obj["mean_hours"] = band, answer["mean_hours"]
    obj["is_of_design"] = is_of_design
    settings_of(scene).sun_maps.add().object = obj
    ownership.claim(obj)


def standing(scene: bpy.types.Scene) -> Sequence[Any]:
    objects = (entry.object for entry in settings_of(scene).sun_maps)
    return [obj for obj in objects if is_among(obj, scene.objects) and "band_hours" in obj]


def clear(scene: bpy.types.Scene, only_of_designs: bool = False) -> bool:
    """Take away the maps that are still ours, and return whether any were listed."""
    listed, found = settings_of(scene).sun_maps, False
    for index in reversed(range(len(listed))):
        if not only_of_designs or (listed[index].object or {}).get("is_of_design"):
            ownership.release(scene, listed[index], "analysis")
            listed.remove(index)
            found = True
    return found
