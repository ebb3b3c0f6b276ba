"""Measuring houses."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.ear_clipping import CORNER, add_face
from ...geometry.face_buffer import Faces, area_vector, blank_faces
from ...geometry.kernel_rings import gap_to, ring_area, ring_box, signed_distance
from ...geometry.roofed_boxes import UnionWork, blank_union_work, join_boxes
from ...geometry.vectors import dot, length, put, row, unit
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import scramble_point
from ...measures.body import Body, blank_body
from ...measures.neighbours import sun_left
from ...measures.points import nearness
from ...measures.sunlight import DESIGN_SAMPLES, Daylight, sun_exposure
from ...schema import Array, Floats, Genomes, Ints
from ...site.walls import Walls
from .composing import Compositions
from .envelope import build_envelope
from .lot import MODULE, Lot
from .massing import House, blank_house, shape_house
from .spec import DECKING
from .storeys import stack_storeys
from .wings import PARTS

SAMPLES = 20  # along each side of a storey, to compare two houses by
_MOST_POINTS = 6000


class Surroundings(NamedTuple):
    area_needed: float  # m²
    matrix: Floats  # (4, 4) from the lot's axes to the site
    walls: Walls
    daylight: Daylight
    attractors: Floats  # (points, 4) the place in the lot's axes, and the strength
    repellers: Floats


class Work(NamedTuple):
    house: House
    faces: Faces
    body: Body
    corners: Array  # (most,) of CORNER
    union: UnionWork


def blank_work() -> Work:
    body = blank_body(np.empty((_MOST_POINTS, 3)), _MOST_POINTS, _MOST_POINTS + DESIGN_SAMPLES)
    faces, corners = blank_faces(_MOST_POINTS), np.zeros(_MOST_POINTS, CORNER)
    return Work(blank_house(), faces, body, corners, blank_union_work(PARTS))


@kernel
def measure(
    genomes: Genomes,
    made: Compositions,
    records: Array,
    shapes: Ints,
    samples: Floats,
    lot: Lot,
    around: Surroundings,
    work: Work,
) -> None:
    """Fill zeroed records, and leave the last house in `work`.

    If `samples` has rows, fill them, up to storeys × SAMPLES² each, and skip the site's metrics.
    """
    house, faces = work.house, work.faces
    for n in range(len(genomes)):
        record = records[n]
        if made.facts[n].plan:
            record.terraces = _join_wings(made, n, work)
        else:
            shape_house(genomes[n], lot, house)
            record.overhang, record.terraces = build_envelope(genomes[n], lot, house, faces)
        shapes[n] = _measure_skin(record, faces)
        _measure_storeys(record, lot, house)
        record.size_error = 100 * abs(record.floor_area / around.area_needed - 1)
        if len(samples):
            _sample_storeys(samples[n], lot, house)
            continue
        for point in around.attractors:
            gap = _gaps(point, lot, house)[0]
            record.attractor_distance += point[3] * gap / len(around.attractors)
        for point in around.repellers:
            near = nearness(*_gaps(point, lot, house))
            record.repeller_nearness += point[3] * near / len(around.repellers)
        if len(around.daylight.suns):
            _place_body(work, around.matrix)
            area = record.surface_area
            record.sun_exposure = sun_exposure(work.body, area, around.walls, around.daylight)
        record.neighbour_sun, record.garden_sun = sun_left(work.body, around.daylight.protected)


@subroutine
def _join_wings(made: Compositions, n: int, work: Work) -> float:
    """Put one house of wings in `work`, and return the area of its terraces in m²."""
    boxes, terraces = made.boxes[n, : made.facts[n].boxes], 0.0
    stack_storeys(made.parts[n], work.house)
    join_boxes(boxes, work.faces, work.union)
    work.house.level[0], work.house.pitches[:] = made.facts[n].level, boxes[0].pitch
    for own in boxes:
        terraces += (own.roof == DECKING) * (own.box[2] - own.box[0]) * (own.box[3] - own.box[1])
    return terraces


@subroutine
def _measure_skin(record: Array, faces: Faces) -> np.uint64:
    shape = np.uint64(0)
    for face in range(faces.used[0]):
        normal = area_vector(faces, face)
        record["surface_area"] += length(normal)
        record["volume"] += dot(normal, row(faces.points, faces.starts[face])) / 3
    for x, y, z in faces.points[: faces.used[1]]:
        record["height"] = max(record["height"], z)
        shape += scramble_point(x, y, z)
    record["faces"] = faces.used[0]
    record["compactness"] = 600 * record["volume"] ** (2 / 3) / record["surface_area"]
    return shape


@subroutine
def _measure_storeys(record: Array, lot: Lot, house: House) -> None:
    left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
    for storey in range(lot.storeys):
        ring, count = house.rings[storey], house.sides[storey]
        box = ring_box(ring, count)
        left, bottom = min(left, box[0]), min(bottom, box[1])
        right, top = max(right, box[2]), max(top, box[3])
        record["floor_area"] += ring_area(ring, count)
        record["corners"] = max(record["corners"], count)
    court = ring_area(house.court, 4)
    record["floor_area"] -= court
    record["corners"] += 4 * (court > 0)
    record["footprint"] = ring_area(house.rings[0], house.sides[0]) - court
    record["size_x"], record["size_y"] = right - left, top - bottom
    record["roof_pitch"] = round(12 * house.pitches[lot.storeys - 1])


@subroutine
def _gaps(point: Floats, lot: Lot, house: House) -> tuple[float, float]:
    """Return the metres from a point to the nearest storey, and to their middles on average."""
    nearest, total = math.inf, 0.0
    for storey in range(lot.storeys):
        ring, count = house.rings[storey], house.sides[storey]
        rise = abs(point[2] - house.level[0] - (storey + 0.5) * lot.storey_height)
        level_gap = gap_to(ring, count, point[0], point[1])
        nearest = min(nearest, math.hypot(level_gap, max(rise - lot.storey_height / 2, 0.0)))
        left, bottom, right, top = ring_box(ring, count)
        total += length(((left + right) / 2 - point[0], (bottom + top) / 2 - point[1], rise))
    return nearest, total / lot.storeys


@subroutine
def _place_body(work: Work, matrix: Floats) -> None:
    """Fill the body with the skin, as triangles on the site."""
    faces, tree, count = work.faces, work.body.tree, 0
    for n in range(faces.used[1]):
        point = row(faces.points, n)
        x, y = dot(row(matrix, 0), point) + matrix[0, 3], dot(row(matrix, 1), point) + matrix[1, 3]
        put(tree.points, n, (x, y, point[2] + work.house.level[0]))
    for face in range(faces.used[0]):
        first, size = faces.starts[face], faces.starts[face + 1] - faces.starts[face]
        for n in range(size):
            work.corners[n].point = first + n
        normal = unit(area_vector(faces, face))
        normal = dot(row(matrix, 0), normal), dot(row(matrix, 1), normal), normal[2]
        add_face(tree, count, face, work.corners, size, normal)
        count += size - 2
    work.body.size[0] = count


@subroutine
def _sample_storeys(samples: Floats, lot: Lot, house: House) -> None:
    """Mark which points of a lattice about the ground floor's middle are inside each storey."""
    left, bottom, right, top = ring_box(house.rings[0], house.sides[0])
    for storey in range(len(samples) // SAMPLES**2):
        for n in range(SAMPLES**2):
            x = (n % SAMPLES / (SAMPLES - 1) - 0.501) * MODULE * (lot.bases[1, 0] + lot.extrusion)
            y = (n // SAMPLES / (SAMPLES - 1) - 0.501) * MODULE * (lot.bases[1, 1] + lot.extrusion)
            x, y = x + (left + right) / 2, y + (bottom + top) / 2
            depth = signed_distance(house.rings[storey], house.sides[storey], x, y)
            samples[storey * SAMPLES**2 + n] = (
                depth > 0 and signed_distance(house.court, 4, x, y) <= 0
            )
