"""Short ways to build forms, and plain versions of what their kernels do."""

import re
from pathlib import Path

import numpy as np

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.problem import Problem

ENCODINGS = ["simple", "m", "mr", "mh", "mrh"]


def problem(site=None, meshes=None, **design):
    design = {"avoid_itself": True, "constant_max": 10, "length": 400, "body_length": 100, **design}
    data = {"language": "forms", "design": design, "site": site or {}}
    return Problem(read_brief(data, lambda name, _up: meshes[name], Path("nowhere", "brief.toml")))


def run(text, site=None, meshes=None, **design):
    """The mesh and metrics of a program, or of a bare list of operators."""
    made = problem(site, meshes, **design)
    result = made.language.perform(text if "->" in text else f"A depth 1; A -> {text}")
    return result.model.body, made.judge(result.metrics)["metrics"]


def lineage(language, count, generations=6):
    """A first generation, and its descendants by every kind of change, with no selection."""
    every = [language.seed(streams(3, 0, Purpose.SEEDING, count), False)]
    for generation in range(generations):
        breeding = streams(3, generation, Purpose.VARIATION, count)
        variation = Variation(generation % 3 == 2, 0.2, 0.5)
        every.append(language.vary(every[-1], every[-1][::-1].copy(), breeding, variation)[0])
    return np.concatenate(every)


def is_closed(mesh):
    """Whether each edge is run once each way."""
    edges = list(
        zip(mesh.corners.tolist(), mesh.corners[mesh.next_corners()].tolist(), strict=True)
    )
    return len(set(edges)) == len(edges) and set(edges) == {(b, a) for a, b in edges}


def distances(mesh, points):
    """About how far each point is from a closed mesh, and 0 within it, by its solid angle."""
    triangles, found = mesh.fans()[0], []
    shares = np.random.default_rng(1).dirichlet((0.7, 0.7, 0.7), 300)
    for point in np.array(points, float):
        a, b, c = (
            (triangles - point) / np.linalg.norm(triangles - point, axis=2)[..., None]
        ).swapaxes(0, 1)
        halves = np.arctan2((a * np.cross(b, c)).sum(1), 1 + (a * b + b * c + c * a).sum(1))
        found.append((halves.sum() < 3) * np.linalg.norm(shares @ triangles - point, axis=2).min())
    return np.array(found)


def plain_operators(script):
    """Rewrite the text itself, all calls at once, as section 4.5 of the thesis does."""
    start, *lines = script.splitlines()
    text, depth = start.split(" depth ")
    rules = [
        re.fullmatch(r"(\w)(?: if (.*?) ([<>=]) (.*?))? ->(.*)", line).groups() for line in lines
    ]

    def value(expression, known):
        left, *rest = [known.get(word, word) for word in expression.split()]
        if not rest:
            return int(left)
        a, sign, b = int(left), rest[0], int(rest[1])
        result = {"+": a + b, "-": a - b, "*": a * b, "/": int(a / b) if b else a}[sign]
        return max(-10_000, min(10_000, result))

    def rewritten(call):
        known = dict(zip("abc", call[2].split(", "), strict=False))

        def filled(arguments):
            return (
                "(" + ", ".join(str(value(each, known)) for each in arguments[1].split(", ")) + ")"
            )

        for name, tested, sign, against, body in rules:
            a, b = (value(tested, known), value(against, known)) if sign else (0, 0)
            if name == call[1] and {None: True, "<": a < b, ">": a > b, "=": a == b}[sign]:
                return re.sub(r"\((.*?)\)", filled, body)
        return ""

    for _ in range(int(depth)):
        text = re.sub(r"([A-Z])\((.*?)\)", rewritten, text)
    text = re.sub(r"[A-Z]\(.*?\)", "", text)
    while "{" in text:
        text = re.sub(r"\{([^{}]*)\}\((\d+)\)", lambda block: block[1] * int(block[2]), text)
    return text.split()


def plain_filling(mesh, targets):
    corners = mesh.vertices[mesh.corners].reshape(-1, 4, 1, 3)
    distances = np.linalg.norm(corners - np.array(targets), axis=3).max(axis=1)
    nearest = distances.argmin(axis=1)
    own = [distances[nearest == n, n] for n in range(len(targets))]
    return sum(each.mean() if len(each) else distances[:, n].min() for n, each in enumerate(own))
