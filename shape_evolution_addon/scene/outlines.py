"""The storeys' outlines, as objects: closed curves, faces or wire loops, one above another."""

from typing import Any

import bpy
import numpy as np

from ...core.brief.model import Brief
from ...core.errors import UserError
from ...core.geometry.right_angles import square_up
from ...core.site.entries import Seed
from .evaluation import evaluate
from .loops import read_loop
from .placed import placed_objects

_LEVEL = 0.5  # m between two outlines that are on different storeys


def outline_objects(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [each.obj for each in placed_objects(scene, "OUTLINE")]


def read_outlines(scene: bpy.types.Scene) -> dict[str, Any]:
    """Return the design settings that the outlines give. The lowest is the ground floor."""
    drawn = []
    for item in evaluate(scene, placed_objects(scene, "OUTLINE")):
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


def outline_loops(brief: Brief) -> list[Seed]:
    """Return each storey's outline at its level, if the brief's language has outlines."""
    design = brief.design
    outlines = (design["outline"], *design["upper_outlines"]) if brief.language.has_outline else ()
    return [
        Seed(
            f"Outline {floor}" if floor else "Outline",
            tuple((x, y, design["level"] + floor * design["storey_height"]) for x, y in outline),
            (1.0,) * len(outline),
        )
        for floor, outline in enumerate(outlines)
    ]
