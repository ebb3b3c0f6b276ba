"""Short ways to grow surfaces, and plain checks on them."""

from collections import Counter
from pathlib import Path

import numpy as np

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.problem import Problem

SQUARE = "Edge0 + Edge0 + Edge0 + Edge0\n"
BARE = SQUARE + "Angle 90"
HALVED = SQUARE + "Edge0 -> Edge0 Edge0\nAngle 90"


def problem(grammar="", site=None, meshes=None, shapes="grammar", **design):
    design["shapes"] = shapes
    design["grammar_text" if "\n" in grammar else "grammar"] = grammar
    data = {"language": "surfaces", "design": design, "site": site or {}}
    return Problem(read_brief(data, lambda name, _up: meshes[name], Path("nowhere", "brief.toml")))


def grown(grammar, site=None, meshes=None, **design):
    return problem(grammar, site, meshes, **design).perform().model.body


def measured(grammar, site=None, **design):
    made = problem(grammar, site, **design)
    return made.judge(made.perform().metrics)["metrics"]


def points(grammar, site=None, meshes=None, **design):
    """After one step of a square with sides of 2 that does not swell, unless told otherwise."""
    usual = {"steps": 1, "scale": 1, "start_length": 2}
    return grown(grammar, site, meshes, **{**usual, **design}).vertices


def has_points(actual, expected, within=1e-9):
    gaps = np.linalg.norm(np.array(expected, float)[:, None] - actual, axis=2)
    return bool((gaps.min(axis=1) < within).all())


def genomes(language, count):
    """Half of them random, and half as a first generation has them."""
    halves = (
        language.seed(streams(5, 0, Purpose.SEEDING, count // 2), flag) for flag in (True, False)
    )
    return np.concatenate(list(halves))


def is_disc(mesh):
    faces = mesh.faces()
    halves = Counter(pair for face in faces for pair in zip(face, face[1:] + face[:1], strict=True))
    rim = [(a, b) for a, b in halves if (b, a) not in halves]
    onward, vertex, walked = dict(rim), rim[0][1], 1
    while vertex != rim[0][0] and walked <= len(rim):
        vertex, walked = onward[vertex], walked + 1
    return (
        max(halves.values()) == 1
        and all(len(set(face)) == len(face) >= 3 for face in faces)
        and walked == len(rim)
        and len(mesh.vertices) == len(set(mesh.corners.tolist()))
        and len(mesh.vertices) - (len(halves) + len(rim)) // 2 + len(faces) == 1
        and bool(np.isfinite(mesh.vertices).all())
    )
