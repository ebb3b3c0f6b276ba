"""Meshes of quads to try the sun on, each at about 1,000 faces and at up to 20,000."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.schema import Array
from shape_evolution.core.search.problem import Problem

_Surface = Callable[[Array, Array], tuple[Array, Array, Array]]
_TREE = """
A(9, 1) depth 12
A if a > 1 -> extrude(a) extrude [ left A(a - b, b) ] [ right A(a - b, b) ] rotate_cw(3) A(a - b, b)
"""


def _performed(language: str, design: dict[str, object], site: dict[str, object]) -> Mesh:
    data = {"language": language, "design": design, "site": site}
    return Problem(read_brief(data, lambda *_: None, Path("brief.toml"))).perform().model.body


def _grown_surface(steps: int) -> Mesh:
    places = ((0, 0), (3, 3), (-3, 3), (3, -3), (-3, -3))
    repellers = [{"at": [x, y, -2], "strength": 3} for x, y in places]
    return _performed("surfaces", {"grammar": "grid", "steps": steps}, {"repellers": repellers})


def _branching_form(faces: int) -> Mesh:
    limits = {"most_faces": faces, "most_operators": 200_000, "ground": False}
    return _performed("forms", {"program_text": _TREE, **limits}, {})


def _sampled(surface: _Surface, along: int, across: int) -> Mesh:
    u, v = np.meshgrid(np.linspace(0, 1, along + 1), np.linspace(0, 1, across + 1), indexing="ij")
    firsts = (np.arange(along)[:, None] * (across + 1) + np.arange(across)).reshape(-1, 1)
    quads = firsts + np.array([0, across + 1, across + 2, 1])
    return Mesh.from_quads(np.stack(surface(u, v), axis=-1).reshape(-1, 3), quads)


def _bumpy_ball(u: Array, v: Array) -> tuple[Array, Array, Array]:
    turn, rise = 2 * np.pi * u, np.pi * (v - 0.5)
    radius = 10 + 1.5 * np.sin(9 * turn) * np.sin(12 * rise) * np.cos(rise)
    level = radius * np.cos(rise)
    return level * np.cos(turn), level * np.sin(turn), radius * np.sin(rise)


def _fluted_column(u: Array, v: Array) -> tuple[Array, Array, Array]:
    radius = 10 + 2 * np.sin(18 * np.pi * u)
    return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), 30 * v


def _pleated_cone(u: Array, v: Array) -> tuple[Array, Array, Array]:
    x, y, _ = _fluted_column(u, v)
    return x * (1 - 0.9 * v), y * (1 - 0.9 * v), 8 * v


def meshes() -> Iterator[tuple[str, Mesh]]:
    for steps in (5, 7):
        yield "Grown surface", _grown_surface(steps)
    for faces in (1000, 20_000):
        yield "Branching form", _branching_form(faces)
    for along, across in ((40, 25), (200, 100)):
        yield "Bumpy solid", _sampled(_bumpy_ball, along, across)
    for faces in (1000, 20_000):
        yield "Parallel slivers", _sampled(_fluted_column, faces, 1)
    for faces in (1000, 2000):  # Embree takes over half a minute on a fan of 20,000
        yield "Fan of slivers", _sampled(_pleated_cone, faces, 1)
