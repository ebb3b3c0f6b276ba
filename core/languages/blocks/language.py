"""The blocks language, as the engine sees it."""

import re
from typing import Any

import numpy as np

from ...geometry.mesh import BOX_NORMALS, Mesh
from ...geometry.polygons import triangulate
from ...geometry.shadows import in_shadow
from ...goals.points import point_field
from ...randomness import Purpose, streams
from ...schema import Array, Settings
from ...site.model import Site
from ..protocol import HostLanguage, Inside, Invalid, Measured, Model, Variation
from . import growth, likeness, metrics, modelling, moves, thesis
from .building import lay_out
from .interior import flat_brief
from .lattice import CELL, COORDINATES, GRAMMAR, RULES, SHAPE, SIDES, centres
from .plot import Plot
from .spec import METRICS
from .sun_hours import trace_rays
from .sunlight import trace_beams

_RECORD = np.dtype([(metric.key, np.float64) for metric in METRICS])
_FRAME = metrics.Frame(COORDINATES, SIDES, CELL)
# How hard growth tries on a tight site: fresh starts, and retreats from dead ends within each.
_ATTEMPTS, _RETREATS = 8, 200
_THESIS_ATTEMPTS = 200
_PROBES = 64  # random designs tried before a site is called too tight


class Blocks:
    def __init__(self, design: Settings, site: Site) -> None:
        self._length: int = design["length"]
        self._site = site
        self._plot = Plot(site)
        every_centre = centres(np.arange(len(COORDINATES)))
        self._beams = trace_beams(site, ~self._plot.blocked)
        self._rays = trace_rays(site, ~self._plot.blocked, float(design["min_sun_hours"]))
        self._attractors = point_field(site.attractors, every_centre, CELL)
        self._repellers = point_field(site.repellers, every_centre, CELL)

    def check_site(self) -> None:
        self._plot.check()
        self._proven_to_fit()

    def seed(self, streams: Array, published: bool) -> Array:
        nothing = np.empty((len(streams), 0), np.uint8)
        # The thesis starts afresh from every dead end.
        effort = (_THESIS_ATTEMPTS, 0) if published else (_ATTEMPTS, _RETREATS)
        return self._grow_or_stand_in(nothing, streams, *effort)

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        work = growth.workspace(self._plot.blocked, GRAMMAR)
        children = mothers.copy()
        rates = variation.mutation_rate, variation.crossover_rate
        if variation.published:
            return children, thesis.breed(mothers, children, *rates, work.taken, GRAMMAR, streams)
        return children, moves.breed(mothers, fathers, children, *rates, work, GRAMMAR, streams)

    def measure(self, genomes: Array) -> Measured:
        measured = Measured(
            np.empty((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        )
        metrics.measure(
            genomes,
            measured.metrics.view(_RECORD).reshape(-1),
            measured.shapes,
            metrics.blank_layout(self._length, len(COORDINATES), SHAPE),
            GRAMMAR,
            _FRAME,
            self._beams,
            self._rays,
            self._attractors,
            self._repellers,
        )
        return measured

    def repair(self, genomes: Array, streams: Array) -> Array:
        rules = np.where(np.isin(genomes, list(RULES)), genomes, GRAMMAR.up).astype(np.uint8)
        return self._grow_or_stand_in(rules, streams, _ATTEMPTS, _RETREATS)

    def differences(self, genomes: Array, others: Array) -> Array:
        return likeness.differences(genomes, others, len(COORDINATES), GRAMMAR)

    def read(self, text: str) -> Array | Invalid:
        words = re.findall(r"[^\s,;]+", text)
        for place, word in enumerate(words, start=1):
            if not re.fullmatch("[0-9]{1,9}", word) or int(word) not in RULES:
                return Invalid(
                    f"'{word}', at position {place}, is not a rule from 1 to {len(RULES)}"
                )
        if not words:
            return Invalid("it is empty")
        genome = np.array([int(word) for word in words], np.uint8)
        if fault := self._plot.fault(genome):
            return Invalid(fault, genome)
        if len(genome) != self._length:
            return Invalid(
                f"it has {len(genome)} rules, but design.length is {self._length}", genome
            )
        return genome

    def write(self, genome: Array) -> str:
        return " ".join(map(str, genome.tolist()))

    def details(self, genome: Array) -> dict[str, Any]:
        building = lay_out(genome)
        rooms = building.living_rooms
        own = triangulate(modelling.body(building))[0]
        casters = np.concatenate([own, self._site.shading_triangles])
        walls = centres(rooms)[:, None] + BOX_NORMALS[:4] * CELL / 2
        outside = ~building.filled[rooms[:, None] + SIDES[:4]]
        hours = np.zeros(len(rooms))
        for sun, _ in self._site.daylight():
            lit = outside & (BOX_NORMALS[:4] @ sun.direction > 1e-6)
            lit[lit.copy()] = ~in_shadow(walls[lit], casters, sun.direction)
            hours += sun.hours * lit.any(axis=1)
        pairs = zip(centres(rooms).tolist(), hours.tolist(), strict=True)
        return {"flats": [{"living_room": at, "sun_hours": sunlit} for at, sunlit in pairs]}

    def build(self, genome: Array) -> Model:
        building = lay_out(genome)
        trim = modelling.trim(building, self._plot.off_site)
        return Model(modelling.body(building), trim, modelling.parts(building))

    def preview(self, genome: Array) -> Mesh:
        return modelling.preview(lay_out(genome), self._plot.off_site)

    def inside(self, genome: Array, part: int) -> Inside:
        return flat_brief(lay_out(genome), part)

    def _grow(
        self, wanted: Array, streams: Array, attempts: int, retreats: int
    ) -> tuple[Array, Array]:
        genomes = np.zeros((len(streams), self._length), np.uint8)
        work = growth.workspace(self._plot.blocked, GRAMMAR)
        placed = growth.grow_all(wanted, genomes, attempts, retreats, work, GRAMMAR, streams)
        return genomes, placed

    def _grow_or_stand_in(
        self, wanted: Array, streams: Array, attempts: int, retreats: int
    ) -> Array:
        genomes, placed = self._grow(wanted, streams, attempts, retreats)
        if (placed < self._length).any():
            genomes[placed < self._length] = self._proven_to_fit()
        return genomes

    def _proven_to_fit(self) -> Array:
        """One valid genome, the same for every run. It stands in where random growth fails."""
        most = 0
        for stream in streams(0, 0, Purpose.SEEDING, _PROBES):
            nothing = np.empty((1, 0), np.uint8)
            genomes, placed = self._grow(nothing, stream[None], _ATTEMPTS, 4 * _RETREATS)
            if placed[0] == self._length:
                return genomes[0]
            most = max(most, int(placed[0]))
        raise self._plot.too_tight(self._length, most)


def create(design: Settings, site: Site) -> HostLanguage:
    return Blocks(design, site)
