"""A site object's faces: those that it has, or those that its closed lines enclose."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils.geometry import tessellate_polygon

from ...core import limits
from ...core.errors import UserError
from ...core.geometry.mesh import Mesh, merge
from ...core.geometry.polygons import is_sheet
from ...core.site.roles import Kind
from ..properties.site_object import site_properties
from .evaluation import Evaluated, evaluate, finite, moved, rounded
from .loops import SMOOTH_PARTS, closed_loops, do_touch, joined, trace_curve
from .placed import Placed
from .shapes import Piece, is_as_drawn, is_modified
from .stand_ins import has_thickness


def read_solid(item: Evaluated) -> tuple[Mesh, bool]:
    """Return the faces in metres, and whether they were drawn as bare outlines."""
    subject = item.placed.subject
    _require_few_vertices(item.pieces, subject)
    meshes = [_faces(piece) for piece in item.pieces if piece.geometry.mesh.face_count]
    is_outline = not meshes
    lines = [p for p in item.pieces if len(p.geometry.rim) and not p.geometry.mesh.face_count]
    if lines and (is_outline or _takes_lines(item.placed, _merged(meshes, subject))):
        for piece in lines:
            # A model may hold stray lines beside its faces.
            with suppress(*[] if is_outline else [UserError]):
                meshes.append(_filled(piece, item.placed))
    if not meshes:
        raise UserError(
            f"{subject} has no faces: use a closed mesh, a flat face or a closed curve, "
            "or take its role away."
        )
    mesh = _merged(meshes, subject)
    if np.count_nonzero(np.ptp(mesh.vertices, axis=0)) < 2:
        raise UserError(f"{subject} has no size: is its scale 0?")
    return mesh, is_outline


def read_faces(scene: bpy.types.Scene, objects: Sequence[Any]) -> Mesh:
    """Return all the faces that these objects show, once, whatever their roles."""
    subject = f"'{objects[0].name}'" if len(objects) == 1 else "The selection"
    items = evaluate(scene, [Placed(obj, ignores_roles=True) for obj in objects])
    # A parent and its child may both be selected.
    pieces = {
        (piece.geometry, piece.matrix.tobytes()): piece
        for item in items
        for piece in item.pieces
        if piece.geometry.mesh.face_count
    }
    if not pieces:
        raise UserError(f"{subject} has no faces: select a mesh or a design.")
    _require_few_vertices(list(pieces.values()), subject)
    return _merged([piece.placed_mesh() for piece in pieces.values()], subject)


def read_vertices(item: Evaluated) -> Mesh:
    """Return the vertices alone, with any points and instances that Geometry Nodes make."""
    subject = item.placed.subject
    if not item.pieces:
        raise UserError(f"{subject} has no vertices to be points: untick Each Vertex.")
    _require_few_vertices(item.pieces, subject)
    mesh = _merged([piece.placed_mesh() for piece in item.pieces], subject)
    return Mesh.from_faces(mesh.vertices, [])


def check_start_face(placed: Placed, mesh: Mesh) -> None:
    """Raise UserError if a start face was chosen, and modifiers have changed the faces since."""
    obj = placed.obj
    if site_properties(obj).face and obj.type == "MESH" and is_modified(obj):
        own = bmesh.from_edit_mesh(obj.data).faces if obj.data.is_editmode else obj.data.polygons
        if mesh.face_count != len(own):
            raise UserError(
                f"The modifiers of '{placed.name}' renumber its faces: apply them and choose the "
                "start face again, or set it to 0."
            )


def _takes_lines(placed: Placed, faces: Mesh) -> bool:
    """Return whether closed lines count beside these faces.

    Among buildings or on the ground, a plot line or a contour would become an unseen slab.
    """
    if placed.role == "GROUND":
        return False
    rises = placed.role != "CONTEXT" or site_properties(placed.obj).height > 0
    return placed.kind is not Kind.SOLID or (rises and is_sheet(faces))


def _require_few_vertices(pieces: Sequence[Piece], subject: str) -> None:
    """Count them before instances are made real, which could fill the memory."""
    limits.VERTICES.check(subject, sum(len(piece.geometry.mesh.vertices) for piece in pieces))


def _merged(meshes: Sequence[Mesh], subject: str) -> Mesh:
    mesh = merge(meshes) if len(meshes) > 1 else meshes[0]
    return replace(mesh, vertices=finite(mesh.vertices, subject))


def _filled(piece: Piece, placed: Placed) -> Mesh:
    """Return what closed lines enclose. A loop within a loop is a hole, unless they are windows."""
    points = _merged([piece.placed_mesh()], placed.subject).vertices
    if placed.kind is Kind.SOLID:  # its lines are plans, whatever their levels
        points[:, 2] = points[:, 2].min()
    rings = closed_loops(points, piece.geometry.rim, placed.subject)
    loops = [points[ring] for ring in rings]
    if placed.role == "WINDOW" and loops:
        return merge([Mesh.from_faces(loop, [range(len(loop))]) for loop in loops])
    triangles = tessellate_polygon([loop.tolist() for loop in loops])
    plain = Mesh.from_faces(np.concatenate(loops), triangles) if triangles else None
    # Blender's filling can garble several loops. Where it does not, stored runs were made on it.
    whole = joined(points, rings) if len(rings) > 1 else None
    if whole and (not plain or do_touch(points, rings) or not _cover_alike(whole, plain)):
        return whole.only(np.ones(whole.face_count, bool))
    if not plain:
        raise UserError(f"{placed.subject} is an outline that encloses no area.")
    return plain


def _cover_alike(*meshes: Mesh) -> bool:
    ours, theirs = (np.abs(mesh.area_vectors()[:, 2]).sum() for mesh in meshes)
    return bool(np.isclose(ours, theirs, rtol=1e-3, atol=0.01))


def _faces(piece: Piece) -> Mesh:
    """Return a piece's faces. A flat, filled curve whose loops touch is filled again."""
    obj = piece.source
    # The source may have been a stand-in, and Blender leaves an open line out of its filling.
    with suppress(ReferenceError, UserError):
        if is_as_drawn(obj) and len(obj.data.splines) > 1 and not has_thickness(obj):
            points, _, rim = trace_curve(obj, SMOOTH_PARTS)
            points = rounded(moved(points * (1, 1, 0), piece.matrix))
            rings = closed_loops(points, rim, "") if np.isfinite(points).all() else []
            if do_touch(points, rings) and (whole := joined(points, rings)):
                return whole.only(np.ones(whole.face_count, bool))
    return piece.placed_mesh()
