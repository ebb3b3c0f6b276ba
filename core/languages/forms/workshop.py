"""Building and measuring solids from programs, on one site."""

from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.closed import twin_corners
from ...geometry.mesh import Mesh
from ...geometry.shadows import ray_direction
from ...geometry.vectors import put, row
from ...jit import kernel, subroutine
from ...schema import Array, Settings
from ...site.model import Point, Site
from ...site.walls import Walls, free_spot, make_walls, where_barred
from . import metrics
from .building import build
from .reaching import PERCH
from .solid import (
    Limits,
    Solid,
    blank_solid,
    cone_volume,
    meets_itself,
    meets_walls,
    quad_of,
    update_box,
)
from .spec import METRICS
from .unfolding import DEEPEST, Script, blank_script, is_cut_short, unfold

_RECORD = np.dtype([(metric.key, np.float64) for metric in METRICS])
_EFFORT = 400_000_000  # box tests or their like, after which a design is cropped: about a second
_GAP = 0.02  # units
_ALL = 2**62
_NO_PERCHES = np.empty(0, PERCH)


class Batch(NamedTuple):
    metrics: Array  # (designs, metrics)
    shapes: Array
    looks: Array  # only if not thorough
    changes: Array  # how many operators changed each design
    crops: Array  # 1 where rewriting was cut short, 2 where building was, and otherwise 0
    solid: Solid  # the last design


class _Seed(NamedTuple):
    points: Array
    quads: Array
    twins: Array
    active: int


class _Task(NamedTuple):
    most_uses: int
    most_changes: int
    is_thorough: bool


class Workshop:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._site = design, site
        self._walls = make_walls(site.solids)
        self._seed = _plant(design, site, self._walls)
        sides = (
            self._seed.points[self._seed.quads]
            - self._seed.points[np.roll(self._seed.quads, 1, axis=1)]
        )
        # A seed that is finer than the limits could never be extruded.
        finest = float(np.linalg.norm(sides, axis=2).min())
        self._limits = Limits(
            unit=design["unit"],
            turn=float(np.radians(design["turn"])),
            least_edge=0.999 * min(design["least_edge"], finest),
            gap=_GAP * min(design["unit"], finest),
            has_ground=design["ground"],
            avoids_itself=design["avoid_itself"],
        )
        points = _targets(site.attractors), _targets(site.repellers)
        self._around = metrics.Surroundings(
            _suns(site), *points, design["samples"], design["storey_height"]
        )
        self._check_seed()

    def make(
        self,
        genomes: Array,
        is_thorough: bool,
        most_changes: int = _ALL,
        perches: Array = _NO_PERCHES,
    ) -> Batch:
        """`perches` has a record for each genome, or none."""
        count, design = len(genomes), self._design
        looks = np.zeros((count, len(metrics.LOOK_DIRECTIONS), 2))
        rows = np.zeros((count, len(METRICS)))
        batch = Batch(
            rows,
            np.zeros(count, np.uint64),
            looks,
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            self._blank(),
        )
        _make_all(
            np.ascontiguousarray(genomes),
            _Task(
                design["most_uses"] if design["encoding"] == "mh" else _ALL,
                most_changes,
                is_thorough,
            ),
            blank_script(genomes.shape[1], design["most_operators"]),
            self._seed,
            self._limits,
            self._walls,
            self._around,
            metrics.blank_survey(batch.solid, self._around),
            perches,
            batch._replace(metrics=rows.view(_RECORD).reshape(-1)),
        )
        return batch

    def _blank(self) -> Solid:
        seed = self._seed
        faces = max(self._design["most_faces"], len(seed.quads))
        return blank_solid(
            faces, len(seed.points) + faces, DEEPEST, tuple(seed.points.mean(axis=0).tolist())
        )

    def _check_seed(self) -> None:
        subject = _subject(self._site)
        if len(self._seed.quads) + 4 > self._design["most_faces"] and self._site.seed_solids:
            raise UserError(
                f"{subject} has {len(self._seed.quads):,} faces already: raise the face budget."
            )
        if fault := _seed_fault(self._blank(), self._seed, self._walls, self._limits.avoids_itself):
            blamed = [
                str(solid)
                for solid in self._site.solids
                if _seed_fault(self._blank(), self._seed, make_walls([solid]), False)
            ]
            if fault == 1:
                raise UserError(f"{subject} meets {' and '.join(blamed[:3])}: move one of them.")
            raise UserError(f"{subject} passes through itself: mend it, or turn Avoid itself off.")


def _subject(site: Site) -> str:
    return f"Seed solid '{site.seed_solids[0].name}'" if site.seed_solids else "The seed cube"


def _plant(design: Settings, site: Site, walls: Walls) -> _Seed:
    size = np.broadcast_to(design["seed_size"], 3)
    mesh, face = Mesh.box(size * [-0.5, -0.5, 0], size * [0.5, 0.5, 1]), 0
    for given in site.seed_solids:
        mesh, face = given.mesh, given.entry.get("face", 0)
    points, quads = mesh.vertices.copy(), mesh.corners.reshape(-1, 4).astype(np.int64)
    points[(points[:, 2] < 0) & (points[:, 2] > -1e-3), 2] = (
        0  # rounding, on a seed that stands on the ground
    )
    if design["ground"] and points[:, 2].min() < 0:
        raise UserError(f"{_subject(site)} reaches below the ground: lift it, or turn Ground off.")
    for point in points:
        if (spot := free_spot(walls, point)) is None:
            raise UserError(
                f"{_subject(site)} has a corner {where_barred(point, site)}: move one of them."
            )
        point[:] = spot
    normals = mesh.area_vectors()
    upwards = (normals[:, 2] / np.linalg.norm(normals, axis=1)).round(6)
    start = face - 1 if face else int(np.lexsort((points[quads, 2].mean(axis=1), upwards))[-1])
    # Its upper side is the highest, or on a level face the most northerly.
    middles = points[quads[start]] + points[np.roll(quads[start], -1)]
    side = int(np.lexsort(middles.round(3).T)[-1])
    return _Seed(points, quads, twin_corners(mesh).reshape(-1, 4), 4 * start + side)


def _targets(points: tuple[Point, ...]) -> Array:
    table = np.array([[*point.at, point.strength, 0] for point in points], float).reshape(-1, 5)
    for target in table:
        gaps = np.sort(((table[:, :3] - target[:3]) ** 2).sum(axis=1))
        target[4] = gaps[1] / 4 if len(gaps) > 1 else np.inf
    return table


def _suns(site: Site) -> Array:
    rows = []
    for sun, share in site.daylight():
        own = sun.hours / sum(other.hours for other in site.suns if other.group == sun.group)
        rows.append(
            [
                *ray_direction(sun.direction),
                share,
                own * (sun.group == "winter"),
                own * (sun.group == "summer"),
            ]
        )
    return np.array(rows, float).reshape(-1, 6)


@subroutine
def _start(solid: Solid, seed: _Seed) -> None:
    counts = solid.counts[0]
    counts.points, counts.faces, counts.volume, counts.effort = (
        len(seed.points),
        len(seed.quads),
        0,
        _EFFORT,
    )
    counts.seed_points = counts.points
    for point in range(counts.points):
        put(solid.points, point, row(seed.points, point))
    for face in range(counts.faces):
        for k in range(4):
            solid.quads[face, k], solid.twins[face, k] = seed.quads[face, k], seed.twins[face, k]
        q = quad_of(seed.points, seed.quads, face)
        update_box(solid.boxes, face, q)
        counts.volume += cone_volume(q)


@kernel
def _seed_fault(solid: Solid, seed: _Seed, walls: Walls, avoids_itself: bool) -> int:
    """1 if it meets a wall, 2 if it meets itself and must not, and otherwise 0."""
    _start(solid, seed)
    faces = len(seed.quads)
    for face in range(faces):
        solid.changed[face] = face
    if meets_walls(solid, faces, faces, walls):
        return 1
    for face in range(faces if avoids_itself else 0):
        solid.changed[0] = face
        if meets_itself(solid, 1, faces, 0.0):
            return 2
    return 0


@kernel
def _make_all(
    genomes: Array,
    task: _Task,
    script: Script,
    seed: _Seed,
    limits: Limits,
    walls: Walls,
    around: metrics.Surroundings,
    survey: metrics.Survey,
    perches: Array,
    batch: Batch,
) -> None:
    solid = batch.solid
    for design in range(len(genomes)):
        count, out = (
            unfold(genomes[design], task.most_uses, script, batch.metrics, design),
            batch.metrics[design],
        )
        _start(solid, seed)
        batch.changes[design] = build(
            solid,
            seed.active,
            script,
            count,
            task.most_changes,
            limits,
            walls,
            perches[design : design + 1],
        )
        is_full = solid.counts[0].faces + 4 > len(solid.quads) or solid.counts[0].effort < 0
        batch.crops[design] = 2 if is_full else is_cut_short(script, count, out.logical_depth)
        if len(perches):
            continue
        batch.shapes[design] = metrics.measure_shape(solid, around.storey, batch.metrics, design)
        if not task.is_thorough:
            metrics.note_look(solid, batch.looks, design)
            continue
        out.hanging = metrics.hanging(solid, survey.passes)
        out.form_filling = metrics.fill(solid, around.attractors, survey.tallies, False)
        out.attractor_distance = metrics.mean_gap(solid, around.attractors, survey.tallies[0])
        out.form_repulsion = metrics.fill(solid, around.repellers, survey.tallies, True)
        if len(around.suns):
            light = metrics.sunlight(solid, survey.tree, walls, around.suns, around.samples)
            out.sun_exposure, out.winter_sun, out.summer_sun = light
