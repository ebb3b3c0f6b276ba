"""Briefs for plans and houses, and checks of their results with shapely."""

from collections import Counter

import numpy as np
import pytest
from shapely import LineString, Polygon, union_all

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.problem import Problem

OUTLINES = {
    "rectangle": [[0, 0], [12, 0], [12, 8.5], [0, 8.5]],
    "L": [[0, 0], [13, 0], [13, 6], [7, 6], [7, 10], [0, 10]],
    "U": [[0, 0], [15, 0], [15, 10], [10.5, 10], [10.5, 5.5], [4.5, 5.5], [4.5, 10], [0, 10]],
    "T": [[4, 0], [10, 0], [10, 6], [14, 6], [14, 12], [0, 12], [0, 6], [4, 6]],
    "H": [
        *([0, 0], [4, 0], [4, 4], [10, 4], [10, 0], [14, 0]),
        *([14, 12], [10, 12], [10, 8], [4, 8], [4, 12], [0, 12]),
    ],
    "cross": [
        *([5, 0], [10, 0], [10, 5], [15, 5], [15, 10], [10, 10]),
        *([10, 15], [5, 15], [5, 10], [0, 10], [0, 5], [5, 5]),
    ],
}
LEAST_WIDTHS = {"living": 3.0, "kitchen": 2.0, "bedroom": 2.5, "bathroom": 1.5, "hall": 1.2}


def brief(language, search=None, site=None, goals=None, **design):
    data = {"language": language, "design": design, "search": search or {}, "site": site or {}}
    return read_brief(data if goals is None else {**data, "goals": goals}, None)


def random_designs(for_brief, count):
    problem = Problem(for_brief)
    return problem, problem.language.seed(streams(7, 0, Purpose.SEEDING, count), False)


def figures(problem, genome):
    return problem.describe(problem.evaluate(genome[None]), 0)["metrics"]


def turned(outline, degrees, shift=(0, 0)):
    points = np.array(outline) @ [1, 1j] * np.exp(1j * np.radians(degrees)) + complex(*shift)
    return np.column_stack([points.real, points.imag]).tolist()


def assert_tiles(rooms, outline, courts=()):
    shapes, whole = [Polygon(room["outline"]) for room in rooms], Polygon(outline, courts)
    assert all(shape.is_valid and shape.area > 0 for shape in shapes)
    assert [shape.area for shape in shapes] == pytest.approx([room["area"] for room in rooms])
    assert sum(shape.area for shape in shapes) == pytest.approx(whole.area)
    assert union_all(shapes, grid_size=1e-7).symmetric_difference(whole).area < 1e-4


def shared_length(shape, other):
    return shape.boundary.intersection(other.boundary.buffer(1e-5)).length


def assert_liveable(details, outlines, en_suites=(), courts=()):
    storeys = [Polygon(outlines[0], courts), *map(Polygon, outlines[1:])]
    rooms = {room["name"]: room for room in details["rooms"]}
    shapes = {name: Polygon(room["outline"]) for name, room in rooms.items()}
    for name, room in rooms.items():
        half = LEAST_WIDTHS.get(room["kind"], 0.9) / 2 - 1e-3
        core = shapes[name].buffer(-half, join_style="mitre")
        assert core.geom_type == "Polygon" and not core.is_empty, name
        # All but a shallow bay is wide enough.
        assert core.buffer(half, join_style="mitre").area > 0.9 * shapes[name].area, name
        if room["kind"] in ("living", "bedroom"):
            assert shared_length(shapes[name], storeys[room["floor"]]) >= 1.19, name
    for a, b in details["doors"]:
        if a == "outside":
            assert rooms[b]["floor"] == 0 and shared_length(shapes[b], Polygon(outlines[0])) > 1
        elif rooms[a]["floor"] != rooms[b]["floor"]:
            assert rooms[a]["kind"] == rooms[b]["kind"] == "stair" and shapes[a].equals(shapes[b])
        else:
            assert shared_length(shapes[a], shapes[b]) > 0.9, (a, b)

    def reached(never_through):
        found = {"outside"}
        for _ in rooms:
            passable = {n for n in found if n == "outside" or rooms[n]["kind"] not in never_through}
            found |= {name for door in details["doors"] if passable & set(door) for name in door}
        return found

    assert reached({"bedroom", "bathroom", "wc"}) >= rooms.keys() - set(en_suites)
    assert reached(set()) >= rooms.keys()
    bedrooms = {name for name, room in rooms.items() if room["kind"] == "bedroom"}
    assert reached({"bedroom", "bathroom", "wc", "kitchen"}) >= bedrooms


def assert_house_works(details):
    """Check the plan in a house's details, whose only room off another is the usual en-suite."""
    outlines, courts = details["outlines"], [details["court"]] if "court" in details else []
    assert not details["rules_broken"]
    for floor, outline in enumerate(outlines):
        rooms = [room for room in details["rooms"] if room["floor"] == floor]
        assert_tiles(rooms, outline, [] if floor else courts)
    assert_liveable(details, outlines, ["En-suite"], courts)


def is_manifold(mesh):
    edges = Counter((a, b) for f in mesh.faces() for a, b in zip(f, f[1:] + f[:1], strict=True))
    return all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())


def chessboard_distance(outline, point):
    """By bisection, on the square about the point that just meets the outline."""
    rim, (x, y), low, high = LineString([*outline, outline[0]]), point, 0.0, 50.0
    for _ in range(32):
        half = (low + high) / 2
        square = Polygon(np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * half + (x, y))
        low, high = (low, half) if square.intersects(rim) else (half, high)
    return low
