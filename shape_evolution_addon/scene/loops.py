"""Closed lines, as seeds and outlines are drawn: a curve, a wire, or the rim of some faces."""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from mathutils.geometry import delaunay_2d_cdt, interpolate_bezier, intersect_point_line

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.geometry.right_angles import point_text
from ...core.geometry.seams import Edge, edges_of, joined_at_seams, rim_of
from ...core.schema import Bools, Floats, Ints
from .evaluation import Evaluated, finite, moved
from .shapes import control_points, is_as_drawn

_Trace = tuple[Floats, Floats, Ints]  # points (n, 3), masses (n,) and the rim (edges, 2)
# The most parts of a curved segment. Every growth step divides a seed's further.
SMOOTH_PARTS, _SEED_PARTS = 64, 3
_SLIVER = 1e-4  # m²


def read_lines(item: Evaluated) -> list[dict[str, Any]]:
    """Return a brief's entry for each line, from one end or junction to the next."""
    points, _, edges = _trace(item, SMOOTH_PARTS, "a curve or a mesh of edges")
    if not (lines := _walks(_neighbours(points, edges.tolist()))):
        raise UserError(f"{item.placed.subject} has no length: use a curve or a mesh of edges.")
    return [{"line": points[line].tolist()} for line in lines]


def read_loop(item: Evaluated) -> dict[str, Any]:
    """Return a brief's seed. A mass is a curve point's radius, or a mesh's attribute `mass`."""
    points, masses, rim = _trace(item, _SEED_PARTS, "a closed curve or a mesh with one rim")
    subject = item.placed.subject
    loops = closed_loops(points, rim, subject)
    # Loops that share sides count as their rim, unless they cross and so make new corners.
    whole = joined(points, loops) if do_touch(points, loops) else None
    if whole and whole.corners.max() < len(points):
        loops = _plain_loops(points, rim_of(whole.faces())) or loops
    if len(loops) != 1:
        raise UserError(
            f"{subject} has {len(loops) or 'no'} rims: it must be one closed curve, or a sheet "
            "with no holes."
        )
    masses = masses[loops[0]].round(5).clip(0.001)
    return {"outline": points[loops[0]].tolist(), "masses": masses.tolist()}


def closed_loops(points: Floats, edges: Ints, subject: str) -> list[list[int]]:
    """Return loops of points (n, 3) along edges (m, 2). Where lines branch, each cell is one."""
    lines: list[Edge] = edges.tolist()
    if (loops := _plain_loops(points, lines)) is not None:
        return loops
    loops = []
    for part in _parts(lines):
        if (own := _plain_loops(points, part)) is None:
            return _cells(points, lines, subject)
        loops += own
    return loops


def do_touch(points: Floats, loops: list[list[int]]) -> bool:
    """Return whether any of these loops of points (n, 3) share a corner or a side."""
    if len(loops) < 2:
        return False
    corners = [point for loop in _knitted(points, loops) for point in set(loop)]
    return len(set(corners)) < len(corners)


def joined(points: Floats, loops: list[list[int]]) -> Mesh | None:
    """Fill with triangles what loops of points (n, 3) in one plane enclose, though they overlap.

    None if that is nothing, or one crosses itself. The mesh's first vertices are the points.
    """
    import shapely

    loops = [loop for loop in _knitted(points, loops) if len(loop) > 2]
    if not len(used := np.unique([point for loop in loops for point in loop])):
        return None
    flat = _flattened(points, used)
    drawn = [shapely.Polygon(flat[loop]) for loop in loops]
    shapes = shapely.buffer(drawn, 0)
    if not np.allclose(shapely.area(shapes), shapely.area(drawn), 1e-3, 0.01):
        return None
    sides = used.searchsorted([edge for loop in loops for edge in edges_of(loop)]).tolist()
    made: Any = delaunay_2d_cdt(flat[used].tolist(), sides, [], 0, 1e-6)
    plan, triangles = np.array(made[0]), np.array(made[2], int).reshape(-1, 3)
    inside = triangles[shapely.contains_xy(_enclosed(shapes), *plan[triangles].mean(axis=1).T)]
    # Where two lines cross there is a new corner, in the plane of the others.
    fit = np.linalg.lstsq(np.insert(flat[used], 2, 1, axis=1), points[used], rcond=None)[0]
    places = np.array([used[own[0]] if own else len(points) + n for n, own in enumerate(made[3])])
    vertices = np.concatenate([points, np.insert(plan, 2, 1, axis=1) @ fit])
    return Mesh.from_faces(vertices, places[inside].tolist()) if len(inside) else None


def _enclosed(shapes: Any) -> Any:
    """Return the union of an array of polygons, in which one that larger ones cover is a hole."""
    from shapely import STRtree, normalize, symmetric_difference, union_all

    def are_covered(shapes: Any, by: Any) -> Bools:
        near = enumerate(map(STRtree(shapes).query, shapes))
        covers = [union_all(shapes[others[by(others, n)]]) for n, others in near]
        return np.array([bare.area < _SLIVER for bare in shapes - covers], bool)

    shapes = np.array(sorted(dict.fromkeys(normalize(shapes)), key=lambda shape: -shape.area))
    shapes = shapes[~are_covered(shapes, np.greater)]  # a line around all the parcels is spare
    is_hole = are_covered(shapes, np.less)
    return reduce(symmetric_difference, shapes[is_hole], union_all(shapes[~is_hole]))


def _knitted(points: Floats, loops: list[list[int]]) -> list[list[int]]:
    return joined_at_seams(points, loops, [edge for loop in loops for edge in edges_of(loop)])


def _flattened(points: Floats, used: Any) -> Floats:
    """Return points (n, 2) from above, unless they stand upright: small, as Blender rounds them."""
    offsets = points - points[used].mean(axis=0)
    normal = np.linalg.eigh(offsets[used].T @ offsets[used])[1][:, 0]
    axis = 2 if abs(normal[2]) > 0.1 else abs(normal).argmax()
    return np.delete(offsets, axis, axis=1)


def _neighbours(points: Floats, edges: Iterable[Edge]) -> dict[int, list[int]]:
    """Link the points. Those in one place count as one, so a line back to its start is closed."""
    first_at: dict[Any, int] = {}
    neighbours: dict[int, list[int]] = {}
    for edge in edges:
        start, end = (first_at.setdefault(tuple(points[n]), n) for n in edge)
        if start != end and end not in neighbours.get(start, ()):
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).append(start)
    return neighbours


def _plain_loops(points: Floats, edges: Iterable[Edge]) -> list[list[int]] | None:
    """Return the loops, or None if a line ends or branches."""
    neighbours = _neighbours(points, edges)
    is_plain = all(len(linked) == 2 for linked in neighbours.values())
    return [loop[:-1] for loop in _walks(neighbours)] if is_plain else None


def _walks(neighbours: dict[int, list[int]]) -> list[list[int]]:
    """Use up the links, in walks between ends or junctions. A loop's walk ends at its start."""
    ends, walks = {point: None for point, linked in neighbours.items() if len(linked) != 2}, []
    for start in (*ends, *neighbours):
        while neighbours[start]:
            walks.append(walk := [start])
            while neighbours[walk[-1]] and (len(walk) == 1 or walk[-1] not in ends):
                walk.append(neighbours[walk[-1]].pop(0))
                neighbours[walk[-1]].remove(walk[-2])
    return walks


def _parts(edges: list[Edge]) -> list[list[Edge]]:
    """Return the edges of each spline, or of each island of a mesh."""
    at: dict[int, list[Edge]] = {}
    for edge in edges:
        for point in edge:
            at.setdefault(point, []).append(edge)
    parts = []
    for start in list(at):
        part, waiting = [], [start]
        while waiting:
            part += (found := at.pop(waiting.pop(), []))
            waiting += (point for edge in found for point in edge)
        parts += [part] * bool(part)
    return parts


def _cells(points: Floats, edges: list[Edge], subject: str) -> list[list[int]]:
    """Find the cells that branching lines enclose."""
    import shapely

    there_and_back = _knitted(points, [list(edge) for edge in edges])
    neighbours = _neighbours(points, (edge for way in there_and_back for edge in edges_of(way)))
    links = [(point, other) for point in neighbours for other in neighbours[point] if point < other]
    # Each point carries its number as its z.
    flat = np.column_stack([_flattened(points, list(neighbours) or [0]), range(len(points))])
    found: Any = shapely.polygonize([shapely.LineString(flat[list(link)]) for link in links])
    cells = [[int(z) for _, _, z in cell.exterior.coords[:0:-1]] for cell in found.geoms]
    # In a flat drawing, corners and cells outnumber the edges by one for each island.
    is_flat = len(neighbours) + len(cells) - len(links) == len(_parts(links))
    loose = [point for point, linked in neighbours.items() if len(linked) == 1]
    if loose or not is_flat or not cells:
        at = (loose or [p for p, linked in neighbours.items() if len(linked) > 2] or edges[0])[0]
        raise UserError(
            f"{subject} is open or branches at {point_text(points[at])}: close it into a loop."
        )
    return cells


def _trace(item: Evaluated, most_parts: int, wanted: str) -> _Trace:
    if is_as_drawn(item.placed.obj):
        points, masses, rim = trace_curve(item.placed.obj, most_parts)
        points = moved(points, item.matrix)
    elif item.pieces:
        points, masses, rim = _trace_pieces(item)
    else:
        raise UserError(f"{item.placed.subject} must be {wanted}.")
    return finite(points, item.placed.subject), masses, rim


def _trace_pieces(item: Evaluated) -> _Trace:
    points, masses, rims, count = [], [], [], 0
    for piece in item.pieces:
        geometry = piece.geometry
        points.append(piece.placed_mesh().vertices)
        masses.append(np.ones(len(points[-1])) if geometry.masses is None else geometry.masses)
        rims.append(geometry.rim + count)
        count += len(points[-1])
    # A modifier that only moves a curve's corners leaves each its mass.
    if len(radii := [point.radius for point in control_points(item.placed.obj)]) == count:
        masses = [np.array(radii)]
    return np.concatenate(points), np.concatenate(masses), np.concatenate(rims)


def trace_curve(obj: Any, most_parts: int) -> _Trace:
    """Return the line that was drawn, in the object's own units, whatever its bevel or filling."""
    rows: list[tuple[float, ...]] = []
    rim = []
    for spline in obj.data.splines:
        first, controls = len(rows), [*spline.points, *spline.bezier_points]
        for start, end in zip(controls, controls[1:] + controls[:1], strict=True):
            is_last = end == controls[0] and not spline.use_cyclic_u
            is_straight = is_last or spline.type != "BEZIER"
            parts = min(spline.resolution_u, most_parts)
            way = [start.co[:3]] if is_straight else _bend(start, end, parts)
            masses = np.linspace(start.radius, end.radius, len(way), endpoint=False)
            rows += [(*point, mass) for point, mass in zip(way, masses, strict=True)]
        rim += [*pairwise(range(first, len(rows))), *[(len(rows) - 1, first)] * spline.use_cyclic_u]
    table = np.reshape(rows, (-1, 4))
    return table[:, :3], table[:, 3], np.array(rim, int).reshape(-1, 2)


def _bend(start: Any, end: Any, parts: int) -> list[Any]:
    """Divide a Bézier segment, less its end. A straight one needs no corners on the way."""
    handles = start.handle_right, end.handle_left
    strays = max((intersect_point_line(h, start.co, end.co)[0] - h).length for h in handles)
    parts = parts if strays > 1e-3 * (end.co - start.co).length else 1
    return [point[:] for point in interpolate_bezier(start.co, *handles, end.co, parts + 1)[:-1]]
