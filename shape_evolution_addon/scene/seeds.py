"""What the user chooses on a seed itself: a curve's corners, and a solid's start face."""

from typing import Any

import bmesh

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ..properties.site_object import site_properties
from .placed import Placed
from .shapes import is_modified


def control_points(obj: Any) -> list[Any]:
    splines = obj.data.splines if obj.type == "CURVE" else ()
    return [point for spline in splines for point in (*spline.points, *spline.bezier_points)]


def start_face(placed: Placed, seen: Mesh) -> int:
    obj, face = placed.obj, int(site_properties(placed.obj).face)
    if face and obj.type == "MESH" and is_modified(obj) and seen.face_count != _own_faces(obj):
        raise UserError(
            f"The modifiers of '{placed.name}' renumber its faces: apply them and choose the "
            "start face again, or set it to 0."
        )
    return face


def _own_faces(obj: Any) -> int:
    return len(bmesh.from_edit_mesh(obj.data).faces if obj.data.is_editmode else obj.data.polygons)
