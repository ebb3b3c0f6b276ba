"""The storeys' outlines, as objects: closed curves, faces or wire loops, one above another."""

from typing import Any

import bpy
import numpy as np

from ...core.errors import UserError
from ...core.geometry.right_angles import square_up
from ...core.schema import Settings
from ...core.site.entries import Seed
from .evaluation import evaluate
from .loops import read_loop
from .placed import Placed, placed_objects

_LEVEL = 0.5  # m between two outlines that are on different storeys


def outline_objects(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [each.obj for each in _placed_outlines(scene)]


def read_outlines(scene: bpy.types.Scene) -> dict[str, Any]:
    """Return the design settings that the outlines give. The lowest is the ground floor."""
    drawn = []
    for item in evaluate(scene, _placed_outlines(scene)):
        subject, corners = item.placed.subject, np.array(read_loop(item)["outline"])
        if np.ptp(corners[:, 2]) > _LEVEL:
            raise UserError(f"{subject} is not level: lay it flat.")
        drawn.append((round(float(corners[:, 2].min()), 4), subject, corners[:, :2]))
    if not drawn:
        return {}
    levels, subjects, outlines = zip(*sorted(drawn, key=lambda each: each[:2]), strict=True)
    for n in np.flatnonzero(np.diff(levels) < _LEVEL).tolist():
        raise UserError(
            f"{subjects[n]} and o{subjects[n + 1][1:]} are on one level: raise one to make it a "
            "storey, or take its role away."
        )
    square_up(outlines, subjects)  # so that a refusal names the object
    ground, *upper = (outline.tolist() for outline in outlines)
    return {"outline": ground, "upper_outlines": upper, "level": levels[0]}


def outline_loops(design: Settings) -> list[Seed]:
    return [
        Seed(
            f"Outline {floor}" if floor else "Outline",
            tuple((x, y, design["level"] + floor * design["storey_height"]) for x, y in outline),
            (1.0,) * len(outline),
        )
        for floor, outline in enumerate((design["outline"], *design["upper_outlines"]))
    ]


def _placed_outlines(scene: bpy.types.Scene) -> list[Placed]:
    return [each for each in placed_objects(scene) if each.role == "OUTLINE"]
