"""Carving and measuring designs on one site."""

from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import build
from ...geometry.face_buffer import Faces, area_vector, blank_faces
from ...geometry.mesh import Mesh
from ...geometry.vectors import length, minus, moved
from ...kernels.jit import kernel
from ...kernels.randomness import scramble_point
from ...measures.body import Body, blank_body
from ...measures.points import point_table
from ...measures.sunlight import DESIGN_SAMPLES, Daylight, daylight_on, sun_exposure
from ...schema import Array, Floats, Genome, Genomes, Ints, Settings
from ...site.model import Site
from ...site.walls import Walls, make_walls
from ..plumbing import PerThread, as_records, record_type
from . import metrics
from .block import Block
from .carving import NOW, Sketch, blank_sketch, carve
from .envelope import Envelope, with_walls
from .moves import FREE_MOVES, MOVE, MOVES, TOWER, genomes_of
from .spec import METRICS
from .surface import Pieces, blank_pieces, trace
from .tools import Tools

COLUMNS = {metric.key: column for column, metric in enumerate(METRICS)}
VISIBLE = 0.003  # of the surface area: a move with less is not counted
FLOORS, SKIN, FIGURES, SUNLIGHT = range(4)  # how far to take a design
_RECORD = record_type(METRICS)
_MOST_CORNERS = 60_000
_SUN_SAMPLES = 6  # times the usual number, as a carved block has many faces


class Surroundings(NamedTuple):
    attractors: Floats  # (n, 4)
    repellers: Floats
    walls: Walls
    daylight: Daylight
    daylight_depth: float  # m


class Work(NamedTuple):
    sketch: Sketch
    pieces: Pieces
    faces: Faces
    body: Body
    areas: Floats  # (storeys,)


class Outcome(NamedTuple):
    metrics: Array  # (designs, metrics), which the kernel sees as records
    shapes: Ints  # (designs,) uint64
    seen: Floats  # (designs, MOVES + 1) m² of each move's faces, and then of the envelope's
    floors: Ints  # (designs, storeys, ROWS), only if they go no further than FLOORS


class Evaluator:
    def __init__(self, design: Settings, site: Site, envelope: Envelope) -> None:
        self._outside, self.block = envelope.outside, envelope.bare
        self._work: PerThread[Work] = PerThread()
        points = point_table(site.attractors), point_table(site.repellers)
        walls, depth = make_walls(site.context), float(design["daylight_depth"])
        self._surroundings = Surroundings(*points, walls, daylight_on(site), depth)
        # The envelope's own walls and floor area are those of a design with no moves.
        blank = genomes_of([[]])
        self._floor_area = self.evaluate(blank, SKIN).metrics[0, COLUMNS["floor_area"]]
        self.block = with_walls(envelope.block, self.skin(blank[0]))

    def evaluate(self, genomes: Genomes, stage: int) -> Outcome:
        count, moves = len(genomes), np.ascontiguousarray(genomes, float).view(MOVE)
        outcome = Outcome(
            np.zeros((count, len(METRICS))),
            np.zeros(count, np.uint64),
            np.zeros((count, MOVES + 1)),
            np.zeros((count * (stage == FLOORS), *self.block.allowed.shape), np.int64),
        )
        records = outcome._replace(metrics=as_records(outcome.metrics, _RECORD))
        site = self.block, self._outside, self._surroundings
        _evaluate_all(moves.reshape(count, MOVES), stage, *site, self._own_work(), records)
        if stage >= FIGURES:
            values, seen = outcome.metrics, outcome.seen
            records.metrics["envelope_used"] = (
                100 * values[:, COLUMNS["floor_area"]] / self._floor_area
            )
            is_seen = seen[:, :FREE_MOVES] > VISIBLE * seen.sum(axis=1, keepdims=True)
            records.metrics["moves"] = is_seen.sum(axis=1)
            is_added = moves.reshape(count, MOVES)["kind"][:, :FREE_MOVES] >= TOWER
            added = (seen[:, :FREE_MOVES] * is_added).sum(axis=1)
            records.metrics["added"] = 100 * added / np.maximum(seen.sum(axis=1), 1e-9)
        return outcome

    def skin(self, genome: Genome) -> Mesh:
        """Return a design's convex pieces. The label "move" says which made each."""
        self.evaluate(genome[None], SKIN)
        work = self._own_work()
        mesh = work.faces.as_mesh()
        mesh.labels["move"] = work.sketch.tools.owners[mesh.labels.pop("material")]
        return mesh

    def _own_work(self) -> Work:
        return self._work.get(self._blank_work)

    def _blank_work(self) -> Work:
        faces, samples = blank_faces(_MOST_CORNERS), _MOST_CORNERS + _SUN_SAMPLES * DESIGN_SAMPLES
        sketch = blank_sketch(len(self.block.allowed), self._outside)
        body = blank_body(faces.points, _MOST_CORNERS, samples)
        return Work(sketch, blank_pieces(), faces, body, np.empty(len(self.block.allowed)))


@kernel
def _evaluate_all(
    genomes: Array,
    stage: int,
    block: Block,
    outside: Tools,
    site: Surroundings,
    work: Work,
    outcome: Outcome,
) -> None:
    sketch, pieces, faces, body, areas = work
    floors, diagonal = sketch.floors[NOW], minus(block.frame.high, block.frame.low)
    for design in range(len(genomes)):
        carve(genomes[design], block, outside, sketch)
        if stage == FLOORS:
            for storey in range(len(floors)):
                for y in range(floors.shape[1]):
                    outcome.floors[design, storey, y] = floors[storey, y]
            continue
        trace(sketch.tools, moved(block.frame.low, diagonal, 0.5), length(diagonal), pieces, faces)
        out, owners = outcome.metrics[design], sketch.tools.owners
        for face in range(faces.used[0]):
            outcome.seen[design, owners[faces.materials[face]]] += length(area_vector(faces, face))
        key = metrics.measure_skin(faces, block, body, out)
        outcome.shapes[design] = scramble_point(key[0], key[1], key[2])
        if stage == SKIN or body.size[0] == 0:
            continue
        build(body.tree, 0, body.size[0], 0)
        out.scraps = metrics.scraps(faces, owners, sketch.faults[NOW], block.frame.grain)
        out.terraced_storeys = metrics.terraced_storeys(faces, block.frame, out.height, areas)
        metrics.measure_floors(floors, block, site.daylight_depth, sketch.scratch.rows, out)
        metrics.measure_points(body, site.attractors, site.repellers, out)
        out.slivers = metrics.slivers(faces, owners, body, block.frame.grain)
        out.neighbour_sun, out.garden_sun = metrics.sun_left(body, site.daylight.protected)
        if stage == SUNLIGHT:
            area = out.surface_area / _SUN_SAMPLES
            out.sun_exposure = sun_exposure(body, area, site.walls, site.daylight)
