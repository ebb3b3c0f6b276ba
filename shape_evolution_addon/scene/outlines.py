"""The storeys' outlines, as objects: closed curves, faces or wire loops, one above another."""

from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ...core.brief.model import Brief
from ...core.errors import UserError
from ...core.geometry.right_angles import square_up
from ...core.site.entries import Seed
from .coordinates import units_per_metre
from .evaluation import evaluate
from .loops import read_loop
from .placed import placed_objects

_LEVEL = 0.5  # m between two outlines that are on different storeys


def outline_objects(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [each.obj for each in placed_objects(scene, "OUTLINE")]


def storey_count(scene: bpy.types.Scene) -> int:
    """Return how many levels have an outline. It evaluates nothing, so a panel may ask."""
    levels = [
        (obj.matrix_world @ Vector(np.mean(obj.bound_box, axis=0))).z
        for obj in outline_objects(scene)
    ]
    return int((np.diff(sorted(levels), prepend=-np.inf) >= _LEVEL * units_per_metre(scene)).sum())


def read_outlines(scene: bpy.types.Scene) -> dict[str, Any]:
    """Return the design settings that the outlines give. The lowest is the ground floor.

    One inside that, on its level, is a court.
    """
    drawn = []
    for item in evaluate(scene, placed_objects(scene, "OUTLINE")):
        subject, corners = item.placed.subject, np.array(read_loop(item)["outline"])
        if np.ptp(corners[:, 2]) > _LEVEL:
            raise UserError(f"{subject} is not level: lay it flat.")
        drawn.append((round(float(corners[:, 2].min()), 4), subject, corners[:, :2]))
    if not drawn:
        return {}
    drawn.sort(key=lambda each: each[:2])
    court = {}
    if len(drawn) > 1 and drawn[1][0] - drawn[0][0] < _LEVEL:
        for inner, outer in ((0, 1), (1, 0)):
            within, around = drawn[inner][2], drawn[outer][2]
            if (within.min(axis=0) > around.min(axis=0)).all() and (
                within.max(axis=0) < around.max(axis=0)
            ).all():
                court = {"court": drawn.pop(inner)[2].tolist()}
                break
    levels, subjects, outlines = zip(*drawn, strict=True)
    for n in np.flatnonzero(np.diff(levels) < _LEVEL).tolist():
        raise UserError(
            f"{subjects[n]} and o{subjects[n + 1][1:]} are on one level: raise one to make it a "
            "storey, or take its role away."
        )
    square_up(outlines, subjects)  # so that a refusal names the object
    ground, *upper = (outline.tolist() for outline in outlines)
    return {"outline": ground, "upper_outlines": upper, "level": levels[0], **court}


def outline_loops(brief: Brief) -> list[Seed]:
    """Return each storey's outline at its level, and any court's, if the language has outlines."""
    design = brief.design
    outlines = (design["outline"], *design["upper_outlines"]) if brief.language.has_outline else ()
    named = [(f"Outline {n}" if n else "Outline", n, each) for n, each in enumerate(outlines)]
    named += [("Court", 0, design["court"])] if outlines and "court" in design else []
    return [
        Seed(
            name,
            tuple((x, y, design["level"] + floor * design["storey_height"]) for x, y in outline),
            (1.0,) * len(outline),
        )
        for name, floor, outline in named
    ]
