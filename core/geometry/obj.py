"""Wavefront OBJ. Files are y-up unless told otherwise: file (x, y, z) is site (x, z, −y).

Only vertices and faces are read. Lines, points, groups, materials, texture coordinates, normals,
and whatever follows a vertex's z (a weight, or a colour) say nothing of a polygon's shape.
"""

import re
from array import array
from itertools import pairwise
from pathlib import Path

import numpy as np

from .. import limits
from ..errors import UserError, clipped
from ..storage.files import read_text, write_file
from ..text.numerals import USE_POINTS
from .mesh import Mesh

# A backslash at the end of a line continues it. At the end of a comment it is only a folder's.
_STATEMENT = re.compile(
    r"^[^\S\n]*(v|fo?|surf)(?![^\s\\])"
    rf"((?:[^\n#\\]*\\[^\S\n]*\n){{0,{limits.FACE_CORNERS.most + 1}}}[^\n#]*)",
    re.MULTILINE | re.IGNORECASE,
)
_FURTHEST = float(limits.FURTHEST)


def read_obj(path: Path, up: str = "y") -> Mesh:
    mesh = read_obj_points(path, up)
    if not mesh.face_count:
        raise UserError(f"{path} has no faces: export the mesh as a Wavefront OBJ with its faces.")
    return mesh


def read_obj_points(path: Path, up: str = "y") -> Mesh:
    """Read a file that need have no faces. `up` names its vertical axis."""
    text = read_text(path, limits.OBJ_SIZE)
    # At once for a file that is laid out as usual. Any other is counted as it is read.
    limits.FACES.check(path, text.count("\nf "))
    limits.VERTICES.check(path, text.count("\nv "))
    reader = _Reader()
    try:
        reader.read(text)
    except UserError as error:
        line = text.count("\n", 0, reader.place) + 1
        raise UserError(f"{path}, line {line}: {error}") from error
    return reader.mesh(up)


class _Reader:
    """It gathers flat arrays, because lists would take ten times the memory."""

    def __init__(self) -> None:
        self.place = 0  # in the text, of the statement in hand
        self._coordinates, self._corners, self._starts = array("d"), array("i"), array("i", [0])
        self._revisits = array("i")  # corners at a vertex that their face has been to already
        self._highest, self._highest_place = -1, 0

    def read(self, text: str) -> None:
        for statement in _STATEMENT.finditer(text):
            self.place, keyword = statement.start(), statement[1].lower()
            rest = statement[2].replace("\\", " ").replace('"', " ")
            if keyword == "v":
                self._add_vertex(rest)
            elif keyword == "surf":
                raise UserError("this is a NURBS surface: export the model as a polygon mesh.")
            else:
                self._add_face(rest)
        # A face may come before its vertices.
        if self._highest >= len(self._coordinates) // 3:
            self.place = self._highest_place
            raise self._no_such_vertex()

    def mesh(self, up: str) -> Mesh:
        vertices = np.array(self._coordinates).reshape(-1, 3)
        vertices = vertices[:, [0, 2, 1]] * [1, -1, 1] if up == "y" else vertices
        corners, revisits = np.array(self._corners, np.int32), np.array(self._revisits, np.int32)
        # Blender drops a face that has a vertex twice, as one drawn around a hole does.
        copies = vertices[corners[revisits]]
        corners[revisits] = len(vertices) + np.arange(len(revisits))
        return Mesh(np.concatenate([vertices, copies]), corners, np.array(self._starts, np.int32))

    def _add_vertex(self, text: str) -> None:
        try:
            x, y, z = map(float, text.split(maxsplit=3)[:3])
        except ValueError:
            x = y = z = np.nan
        if not (abs(x) <= _FURTHEST and abs(y) <= _FURTHEST and abs(z) <= _FURTHEST):
            cure = f": {USE_POINTS}" if re.search(r"\d,\d", text) else ""
            raise UserError(
                f"a vertex needs three finite numbers, within {limits.FURTHEST:,} m of the origin, "
                f"not '{clipped(text.strip())}'{cure}."
            )
        self._coordinates.extend((x, y, z))
        if len(self._coordinates) > 3 * limits.VERTICES.most:
            raise UserError(limits.VERTICES.passed_by("the file"))

    def _add_face(self, text: str) -> None:
        words, known = text.split(maxsplit=limits.FACE_CORNERS.most), len(self._coordinates) // 3
        if len(words) > limits.FACE_CORNERS.most:
            raise UserError(limits.FACE_CORNERS.passed_by("the face"))
        try:
            numbers = [int(word.partition("/")[0]) for word in words]
        except ValueError:
            numbers = []
        if len(numbers) < 3:
            raise UserError(
                f"a face needs three or more vertex numbers, not '{clipped(text.strip())}'."
            )
        if 0 in numbers:
            raise UserError("the face names a vertex 0, but an OBJ file counts them from 1.")
        face = [known + n if n < 0 else n - 1 for n in numbers]
        if (highest := max(face)) > self._highest:
            self._highest, self._highest_place = highest, self.place
        if min(face) < 0 or highest >= limits.VERTICES.most:
            raise self._no_such_vertex()
        if len(set(face)) < len(face):
            face = [vertex for vertex, after in pairwise([*face, face[0]]) if vertex != after]
            firsts: dict[int, int] = {}
            again = [n for n, vertex in enumerate(face) if firsts.setdefault(vertex, n) != n]
            if len(firsts) < 3:
                return
            self._revisits.extend(len(self._corners) + n for n in again)
        self._corners.extend(face)
        self._starts.append(len(self._corners))
        if len(self._starts) - 1 > limits.FACES.most:
            raise UserError(limits.FACES.passed_by("the file"))
        if len(self._corners) > limits.CORNERS.most:
            raise UserError(limits.CORNERS.passed_by("the file"))

    def _no_such_vertex(self) -> UserError:
        count = len(self._coordinates) // 3
        return UserError(f"the face names a vertex that is not among the file's {count:,}.")


def write_obj(path: Path, mesh: Mesh) -> None:
    # Adding 0.0 turns −0.0 into 0.0.
    points = (mesh.vertices[:, [0, 2, 1]] * [1, 1, -1] + 0.0).tolist()
    lines = [f"v {x:.12g} {y:.12g} {z:.12g}" for x, y, z in points]
    lines += ["f " + " ".join(str(vertex + 1) for vertex in face) for face in mesh.faces()]
    write_file(path, "\n".join(lines) + "\n")
