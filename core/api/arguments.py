"""Checking what a script passes in, and turning it into the engine's own values."""

import operator
import os
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..brief.paths import locate
from ..errors import UserError, clipped
from ..geometry.mesh import Mesh
from ..geometry.mesh_checks import check_mesh
from ..geometry.obj import read_obj
from . import objects


def refusal(name: str, wanted: str, value: object) -> UserError:
    return UserError(f"{name} must be {wanted}, not {clipped(repr(value))}.")


def as_path(name: str, value: Any, wanted: str = "a path") -> Path:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or not text or "\0" in text:
        raise refusal(name, wanted, value)
    return Path(os.path.expanduser(text))  # noqa: PTH111, since Path's raises for an unknown user


def as_count(name: str, value: Any, least: int = 0, most: int | None = None) -> int | None:
    """Return a whole number as an int, and None as it is."""
    if value is None:
        return None
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most and value > most):
        raise refusal(name, f"a whole number from {least}" + f" to {most}" * bool(most), value)
    return int(value)


def as_place(value: Any) -> tuple[float, float]:
    try:
        latitude, longitude = map(float, () if isinstance(value, str) else value)
    except (TypeError, ValueError):
        latitude = longitude = np.nan
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise refusal("at", "a latitude and a longitude in degrees", value)
    return latitude, longitude


def as_radius(value: Any) -> float:
    if not isinstance(value, Real) or not 1 <= float(value) <= limits.TOWN_RADIUS:
        raise refusal("radius", f"a number of metres from 1 to {limits.TOWN_RADIUS:,}", value)
    return float(value)


def as_mesh(value: Any) -> Mesh:
    """Return the mesh in an OBJ file with y up, or that of a pair of vertices and faces."""
    if isinstance(value, str | os.PathLike):
        return read_obj(locate(str(as_path("mesh", value)), Path()))
    try:
        vertices, faces = value
        points = np.array(vertices, float)
        mesh = Mesh.from_faces(points, [list(map(operator.index, face)) for face in faces])
        if points.shape != mesh.vertices.shape:
            raise ValueError(f"the vertices have the shape {points.shape}")
        check_mesh(mesh)
    except (TypeError, ValueError, OverflowError) as error:
        raise UserError(
            "A mesh must be an OBJ file's path, or a pair: vertices, (n, 3), and faces, each a "
            f"list of vertex numbers from 0 ({clipped(str(error), 100)})."
        ) from error
    limits.VERTICES.check("The mesh", len(points))
    limits.FACES.check("The mesh", mesh.face_count)
    limits.FACE_CORNERS.check("A face", np.diff(mesh.starts).max())
    return mesh


def as_toml_value(value: Any, meshes: dict[str, objects.Mesh]) -> Any:
    """Return the value as TOML would give it. Each Mesh in it goes into `meshes`, by a name."""
    if isinstance(value, objects.Mesh):
        meshes[name := f"mesh {len(meshes) + 1}"] = value
        return name
    if isinstance(value, Mapping):
        given = ((key, part) for key, part in value.items() if part is not None)
        return {str(key): as_toml_value(part, meshes) for key, part in given}
    if isinstance(value, list | tuple):
        return [as_toml_value(part, meshes) for part in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
