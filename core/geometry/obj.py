"""Wavefront OBJ. Files are y-up unless told otherwise: file (x, y, z) is site (x, z, −y)."""

import math
from pathlib import Path

import numpy as np

from ..errors import UserError
from ..files import read_text, write_file
from .mesh import Mesh


def read_obj(path: Path, up: str = "y") -> Mesh:
    vertices: list[list[float]] = []
    faces: list[list[int]] = []
    face_lines: list[int] = []
    continued = ""
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        line = continued + line.partition("#")[0].strip()
        continued = line[:-1] + " " if line.endswith("\\") else ""
        if continued or not line:
            continue
        keyword, *words = line.lower().split()
        if keyword == "v":
            vertices.append(_vertex(words, path, number))
        elif keyword == "f":
            faces.append(_face(words, len(vertices), path, number))
            face_lines.append(number)
    if not faces:
        raise UserError(f"{path} has no faces: export the mesh as a Wavefront OBJ with its faces.")
    for face, number in zip(faces, face_lines, strict=True):
        if min(face) < 0 or max(face) >= len(vertices):
            raise UserError(
                f"{path}, line {number}: the face names a vertex that is not among "
                f"the file's {len(vertices)}."
            )
    points = np.array(vertices)
    return Mesh.from_faces(points[:, [0, 2, 1]] * [1, -1, 1] if up == "y" else points, faces)


def _vertex(words: list[str], path: Path, line: int) -> list[float]:
    try:
        point = [float(word) for word in words[:3]]
    except ValueError:
        point = []
    if len(point) < 3 or not all(map(math.isfinite, point)):
        raise UserError(
            f"{path}, line {line}: a vertex needs three finite numbers with decimal points, "
            f"not '{' '.join(words)}'."
        )
    return point


def _face(words: list[str], vertices_so_far: int, path: Path, line: int) -> list[int]:
    try:
        numbers = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) < 3:
        raise UserError(
            f"{path}, line {line}: a face needs three or more vertex numbers, "
            f"not '{' '.join(words)}'."
        )
    return [vertices_so_far + n if n < 0 else n - 1 for n in numbers]


def write_obj(path: Path, mesh: Mesh) -> None:
    # Adding 0.0 turns −0.0 into 0.0.
    points = (mesh.vertices[:, [0, 2, 1]] * [1, 1, -1] + 0.0).tolist()
    lines = [f"v {x:.12g} {y:.12g} {z:.12g}" for x, y, z in points]
    lines += ["f " + " ".join(str(vertex + 1) for vertex in face) for face in mesh.faces()]
    write_file(path, "\n".join(lines) + "\n")
