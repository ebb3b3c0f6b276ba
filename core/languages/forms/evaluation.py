"""Building and measuring solids from programs, on one site."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import kernel
from ...measures.neighbours import protected_on, sun_left
from ...measures.points import point_table
from ...schema import Array, Settings
from ...site.model import Point, Site
from ...site.shade import sun_table
from ...site.walls import Walls, make_walls
from ..plumbing import as_records, record_type
from . import metrics
from .aimed_breeding import PERCH
from .building import build
from .likeness import LOOK_DIRECTIONS, note_look
from .point_metrics import fill, mean_gap
from .seed_solid import Seed, check, plant, start_from
from .solid import (
    Limits,
    Solid,
    blank_solid,
)
from .spec import METRICS
from .sun_exposure import sunlight
from .unfolding import DEEPEST, Unfolded, blank_unfolded, is_cut_short, unfold

_RECORD = record_type(METRICS)
_GAP = 0.02  # units
_ALL = 2**62
_NO_PERCHES = np.empty(0, PERCH)


class Outcome(NamedTuple):
    metrics: Array  # (designs, metrics)
    shapes: Array
    looks: Array  # only if not thorough
    changes: Array  # how many operators changed each design
    crops: Array  # 1 where rewriting was cut short, 2 where building was, and otherwise 0
    solid: Solid  # the last design


class _Task(NamedTuple):
    most_uses: int
    most_changes: int
    is_thorough: bool


class Evaluator:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design = design
        self._walls = make_walls(site.solids)
        self._seed = plant(design, site, self._walls)
        # A seed that is finer than the limits could never be extruded.
        finest = self._seed.shortest_edge()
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
            _suns(site), *points, design["samples"], design["storey_height"], protected_on(site)
        )
        check(self._seed, self._blank(), design, site, self._walls)

    def evaluate(
        self,
        genomes: Array,
        is_thorough: bool,
        most_changes: int = _ALL,
        perches: Array = _NO_PERCHES,
    ) -> Outcome:
        """`perches` has a record for each genome, or none."""
        count, design = len(genomes), self._design
        looks = np.zeros((count, len(LOOK_DIRECTIONS), 2))
        rows = np.zeros((count, len(METRICS)))
        outcome = Outcome(
            rows,
            np.zeros(count, np.uint64),
            looks,
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            self._blank(),
        )
        _evaluate_all(
            np.ascontiguousarray(genomes),
            _Task(
                design["most_uses"] if design["encoding"] == "mh" else _ALL,
                most_changes,
                is_thorough,
            ),
            blank_unfolded(genomes.shape[1], design["most_operators"]),
            self._seed,
            self._limits,
            self._walls,
            self._around,
            metrics.blank_survey(outcome.solid, self._around),
            perches,
            outcome._replace(metrics=as_records(rows, _RECORD)),
        )
        return outcome

    def _blank(self) -> Solid:
        seed = self._seed
        faces = max(self._design["most_faces"], len(seed.quads))
        return blank_solid(
            faces, len(seed.points) + faces, DEEPEST, tuple(seed.points.mean(axis=0).tolist())
        )


def _targets(points: tuple[Point, ...]) -> Array:
    table = np.pad(point_table(points), ((0, 0), (0, 1)))
    for target in table:
        gaps = np.sort(((table[:, :3] - target[:3]) ** 2).sum(axis=1))
        target[4] = gaps[1] / 4 if len(gaps) > 1 else np.inf
    return table


def _suns(site: Site) -> Array:
    def shares_of(group: str) -> list[float]:
        total = sum(sun.hours for sun in site.suns if sun.group == group)
        return [sun.hours / total if sun.group == group else 0.0 for sun in site.shining_suns]

    shares = [share for _, share in site.daylight()]
    return sun_table(site.shining_suns, shares, shares_of("winter"), shares_of("summer"))


@kernel
def _evaluate_all(
    genomes: Array,
    task: _Task,
    unfolded: Unfolded,
    seed: Seed,
    limits: Limits,
    walls: Walls,
    around: metrics.Surroundings,
    survey: metrics.Survey,
    perches: Array,
    outcome: Outcome,
) -> None:
    solid = outcome.solid
    for design in range(len(genomes)):
        out = outcome.metrics[design]
        count = unfold(genomes[design], task.most_uses, unfolded, outcome.metrics, design)
        start_from(solid, seed)
        outcome.changes[design] = build(
            solid,
            seed.active,
            unfolded,
            count,
            task.most_changes,
            limits,
            walls,
            perches[design : design + 1],
        )
        is_full = solid.counts[0].faces + 4 > len(solid.quads) or solid.counts[0].effort < 0
        outcome.crops[design] = 2 if is_full else is_cut_short(unfolded, count, out.logical_depth)
        if len(perches):
            continue
        outcome.shapes[design] = metrics.measure_shape(
            solid, around.storey, outcome.metrics, design
        )
        if not task.is_thorough:
            note_look(solid, outcome.looks, design)
            continue
        out.hanging = metrics.hanging(solid, survey.passes)
        out.form_filling = fill(solid, around.attractors, survey.tallies, False)
        out.attractor_distance = mean_gap(solid, around.attractors, survey.tallies[0])
        out.form_repulsion = fill(solid, around.repellers, survey.tallies, True)
        out.neighbour_sun = out.garden_sun = 100.0
        if len(around.suns):
            light = sunlight(solid, survey.body, walls, around.suns, around.samples)
            out.sun_exposure, out.winter_sun, out.summer_sun = light
            out.neighbour_sun, out.garden_sun = sun_left(survey.body, around.protected)
