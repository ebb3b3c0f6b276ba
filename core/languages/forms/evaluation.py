"""Building and measuring solids from programs, on one site."""

from typing import NamedTuple

import numpy as np

from ...geometry.plan_grid import Relief
from ...kernels.jit import kernel, subroutine
from ...measures.neighbours import protected_on, sun_left
from ...measures.points import point_table
from ...measures.target import Target, kernel_fit, target_of, volume_under
from ...schema import Array, Floats, Genomes, Ints, Settings
from ...site.entries import Point
from ...site.model import Site
from ...site.shade import sun_table
from ...site.walls import make_walls
from ..plumbing import as_records, record_type
from . import metrics
from .aimed_breeding import ANCHOR
from .building import Builder, build
from .likeness import LOOK_DIRECTIONS, write_look
from .massing import Massing, finish
from .moves import AMOUNTS
from .point_metrics import form_filling, mean_gap
from .remeshing import Scratch, blank_scratch, has_room
from .seed_solid import Seed, check_seed, load_seed, make_seed
from .solid import Limits, Solid, blank_solid, quad_of
from .soundness import Terrain
from .spec import METRICS
from .sun_exposure import sun_exposures
from .unfolding import DEEPEST, Unfolded, blank_unfolded, is_cut_short, unfold

_RECORD = record_type(METRICS)
_GAP = 0.02  # units
_LEAST_MOVED_EDGE, _MOVED_GAP = 0.004, 0.002  # storeys
_LEVEL = 0.01  # m: ground within this of the floor is flat
_ALL = 2**62
_NO_ANCHORS = np.empty(0, ANCHOR)


class Outcome(NamedTuple):
    metrics: Array  # (designs, metrics), which the kernel sees as records
    shapes: Ints  # (designs,) uint64
    looks: Floats  # (designs, 2 × directions) only if not thorough
    changes: Ints  # (designs,) how many operators changed each
    cropped_by: Ints  # (designs,) 1 where rewriting was cut short, 2 where building was, or else 0
    solid: Solid  # the last design
    effects: Floats  # of its moves, as in `Builder`


class Evaluator:
    def __init__(self, design: Settings, site: Site, ground: Relief, level: float) -> None:
        """Set up on a site as it is seen from the floor, which is at a level on the ground."""
        self._design, walls = design, make_walls(site.solids)
        self._seed = make_seed(design, site, walls)
        # A seed that is finer than the limits could never be extruded.
        finest = self._seed.shortest_edge()
        self._limits = Limits(
            unit=design["unit"],
            turn=float(np.radians(design["turn"])),
            least_edge=0.999 * min(design["least_edge"], finest),
            gap=_GAP * min(design["unit"], finest),
            has_ground=design["ground"],
            avoids_itself=design["avoid_itself"],
            walls=walls,
            most_uses=design["most_uses"] if design["encoding"] == "mh" else _ALL,
            most_changes=_ALL,
        )
        points = _targets(site.attractors), _targets(site.repellers)
        self._site = metrics.SiteTables(
            _suns(site), *points, design["samples"], design["storey_height"], protected_on(site)
        )
        self._target, storey = target_of(site.entries("targets")), design["storey_height"]
        heights = ground.heights - level if site.ground else np.zeros((2, 2))
        x, y = ground.grid.axes.origin.tolist()
        terrain = Terrain(heights, (x, y, ground.grid.step), bool(np.abs(heights).max() > _LEVEL))
        for_moves = self._limits._replace(
            least_edge=min(_LEAST_MOVED_EDGE * storey, self._limits.least_edge),
            gap=min(_MOVED_GAP * storey, self._limits.gap),
            has_ground=design["ground"] and not terrain.is_hilly,
            avoids_itself=True,
        )
        budget, smoothing = design["most_building_faces"], design["smooth"]
        self._massing = Massing(for_moves, terrain, points[0], storey, budget, smoothing)
        check_seed(self._seed, self._blank(), design, site, walls)

    def evaluate(
        self,
        genomes: Genomes,
        is_thorough: bool = False,
        most_changes: int = _ALL,
        anchors: Array = _NO_ANCHORS,
    ) -> Outcome:
        """Build and measure each design. With a record of ANCHOR for each, fill those instead."""
        genomes, count, solid = np.ascontiguousarray(genomes), len(genomes), self._blank()
        rows, looks = np.zeros((count, len(METRICS))), np.zeros((count, 2 * len(LOOK_DIRECTIONS)))
        changes, cropped_by = np.zeros((2, count), np.int64)
        shapes, effects = np.zeros(count, np.uint64), np.zeros((len(AMOUNTS), 5))
        outcome = Outcome(rows, shapes, looks, changes, cropped_by, solid, effects)
        unfolded = blank_unfolded(genomes.shape[1], self._design["most_operators"])
        work = unfolded, blank_scratch(solid), metrics.blank_metric_work(solid, self._site), anchors
        limits = self._limits._replace(most_changes=most_changes)
        records = outcome._replace(metrics=as_records(rows, _RECORD))
        tables = self._seed, limits, self._massing, self._site, self._target
        _evaluate_all(genomes, is_thorough, tables, work, records)
        return outcome

    def _blank(self) -> Solid:
        points, faces = self._seed.points, max(self._seed.budget, self._massing.budget)
        faces *= 4**self._massing.smoothing
        return blank_solid(faces, len(points) + faces, DEEPEST, tuple(points.mean(axis=0).tolist()))


def _targets(points: tuple[Point, ...]) -> Floats:
    table = np.pad(point_table(points), ((0, 0), (0, 1)))
    for target in table:
        gaps = np.sort(((table[:, :3] - target[:3]) ** 2).sum(axis=1))
        target[4] = gaps[1] / 4 if len(gaps) > 1 else np.inf
    return table


def _suns(site: Site) -> Floats:
    def shares_of(group: str) -> list[float]:
        total = sum(sun.hours for sun in site.suns if sun.group == group)
        return [sun.hours / total if sun.group == group else 0.0 for sun in site.shining_suns]

    shares = [share for _, share in site.daylight()]
    return sun_table(site.shining_suns, shares, shares_of("winter"), shares_of("summer"))


@kernel
def _evaluate_all(
    genomes: Genomes,
    is_thorough: bool,
    tables: tuple[Seed, Limits, Massing, metrics.SiteTables, Target],
    room: tuple[Unfolded, Scratch, metrics.MetricWork, Array],
    outcome: Outcome,
) -> None:
    seed, limits, massing, site, target = tables
    solid, effects, (unfolded, scratch, work, anchors) = outcome.solid, outcome.effects, room
    for design in range(len(genomes)):
        out, anchor = outcome.metrics[design], anchors[design : design + 1]
        builder = Builder(solid, scratch, limits, massing, effects, anchor)
        for n in range(effects.size):
            effects[n // 5, n % 5] = 0.0
        load_seed(solid, seed)
        count = unfold(genomes[design], builder, unfolded, out)
        build(builder, unfolded.steps, count, unfolded.visits)
        outcome.changes[design] = solid.counts[0].changes
        is_full = not has_room(solid, 4) or solid.counts[0].effort < 0
        is_short = is_cut_short(unfolded, count, out.logical_depth)
        outcome.cropped_by[design] = 2 if is_full else is_short
        if len(anchors):
            continue
        if massing.smoothing:
            finish(solid, scratch, massing, limits.avoids_itself or solid.counts[0].moves > 0)
        outcome.shapes[design] = metrics.measure_shape(solid, site.storey, out)
        if not is_thorough:
            write_look(solid, outcome.looks[design])
            continue
        out.hanging = metrics.hanging(solid, work.levels)
        out.form_filling = form_filling(solid, site.attractors, work.tallies, False)
        out.attractor_distance = mean_gap(solid, site.attractors, work.tallies[0])
        out.form_repulsion = form_filling(solid, site.repellers, work.tallies, True)
        out.target_fit = _target_fit(solid, target, out.volume)
        out.neighbour_sun = out.garden_sun = 100.0
        if len(site.suns):
            light = sun_exposures(solid, work.body, limits.walls, site.suns, site.samples)
            out.sun_exposure, out.winter_sun, out.summer_sun = light
            out.neighbour_sun, out.garden_sun = sun_left(work.body, site.protected)


@subroutine
def _target_fit(solid: Solid, target: Target, volume: float) -> float:
    shared = 0.0
    for face in range(solid.counts[0].faces if target.volume else 0):
        a, b, c, d = quad_of(solid.points, solid.quads, face)
        shared += volume_under((a, b, c), target, False) + volume_under((a, c, d), target, False)
    return kernel_fit(shared, volume, target.volume)
