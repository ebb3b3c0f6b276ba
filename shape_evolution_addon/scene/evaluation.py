"""Where each site object stands and what it is made of, in the site's coordinates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...core.errors import EntryRef, UserError
from ...core.schema import Floats
from ...core.site.roles import ROLES, Kind
from .coordinates import NOT_A_PLACE, check_origin, world_to_site
from .placed import Groups, Placed, contributors, instanced_collection, roles_among
from .shapes import Piece, is_as_drawn, is_thickened_line, read_shapes


class Evaluated(NamedTuple):
    placed: Placed
    matrix: Floats  # (4, 4) from the object's own coordinates to the site's
    pieces: list[Piece]


def evaluate(scene: bpy.types.Scene, wanted: Sequence[Placed]) -> list[Evaluated]:
    """Read each object, less any whose every part has a role of its own and so counts for it."""
    check_origin(scene)
    groups, to_site = Groups(scene), world_to_site(scene)
    members = [groups.members(each) for each in wanted]
    objects = {obj for each in wanted for obj in (each.obj, *each.instancers)}.union(*members)
    pairs = zip(wanted, members, strict=True)
    lines = {obj for each, own in pairs for obj in own if _is_meant_as_line(obj, each)}
    shapes = read_shapes(objects, lines)

    items: list[Evaluated] = []
    for placed, own in zip(wanted, members, strict=True):
        outer = to_site
        for instancer in placed.instancers:
            offset = np.eye(4)
            offset[:3, 3] = -instanced_collection(instancer).instance_offset
            outer = outer @ shapes[instancer].matrix @ offset
        pieces = [
            piece._replace(matrix=outer @ piece.matrix)
            for obj in own
            for piece in _without_roles(scene, obj, shapes[obj].pieces, placed)
        ]
        matrix = outer @ shapes[placed.obj].matrix
        if not np.isfinite(matrix).all():
            position = sum(each.placed.role == placed.role for each in items)
            about = EntryRef(ROLES[placed.role].site_key, position, placed.name)
            raise UserError(f"{placed.subject} {NOT_A_PLACE}.", [about])
        if pieces or placed.is_marker or not groups.holds_roles(placed):
            items.append(Evaluated(placed, matrix, pieces))
    return items


def moved(points: Floats, matrix: Floats) -> Floats:
    """Return points (n, 3) moved by a matrix (4, 4)."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def rounded(points: Floats) -> Floats:
    """Round metres so that Blender's own rounding is lost, and an exported OBJ loses no more."""
    return points.round(5) + 0.0  # which turns −0.0 into 0.0


def finite(points: Floats, subject: str) -> Floats:
    """Return the points rounded, or raise UserError if any is not a number."""
    if not np.isfinite(points).all():
        raise UserError(f"{subject} has vertices that are not finite numbers.")
    return rounded(points)


def _is_meant_as_line(obj: Any, whole: Placed) -> bool:
    """Return whether its bevel and extrusion must be taken away to see what was meant."""
    if whole.kind in (Kind.LOOP, Kind.LINE):
        return obj != whole.obj or not is_as_drawn(obj)
    return (whole.role == "BOUNDARY" or whole.kind is Kind.SHEET) and is_thickened_line(obj)


def _without_roles(
    scene: bpy.types.Scene, obj: Any, pieces: list[Piece], whole: Placed
) -> list[Piece]:
    """Leave out what, in an instanced collection, is a site object in its own right."""
    if whole.role == "NONE" or not instanced_collection(obj):
        return pieces
    taken = contributors(scene, (each for each in roles_among([obj]) if each.instancers))
    return [piece for piece in pieces if piece.source not in taken]
