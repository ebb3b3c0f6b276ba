"""The plans language, as the engine sees it."""

from functools import cached_property
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.drawing import Sheet
from ...geometry.mesh import NOTHING, Mesh, merge
from ...geometry.polygons import extrude
from ...geometry.rings import corners_of, offset
from ...kernels.randomness import Purpose, streams
from ...schema import Array, Settings
from ...site.footing import plinth
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import PerThread, as_records, for_both, partners, record_type
from ..protocol import Caption, DrawnLanguage, Invalid, Measured, Model, Variation
from . import breeding, cutaway, drafting, metrics, modelling
from .brief_tables import tabulate
from .layout import Layout, read_layout
from .programme import programme_of, require_metres
from .scratch import Plan, Work, blank_plan, blank_work
from .spec import METRICS, SLAB
from .sunlight import all_sun_hours, sky_over

_RECORD = record_type(METRICS)
_NO_LOOKS = np.zeros((0, 0), np.uint8)


class Plans:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._site, self._programme = design, site, programme_of(design)
        self._tables, self._genes = tabulate(self._programme, design, site)
        self._sky = sky_over(self._programme, design, site)
        self._per_thread = PerThread[tuple[Plan, Work]]()

    def check_site(self) -> None:
        require_metres(self._programme)
        self.seed(streams(0, 0, Purpose.SEEDING, 1), False)

    def bulk(self, genome: Array) -> Bulk:
        """To the middle of the outer walls, as the outline may be drawn against a neighbour."""
        level, height = self._design["level"], self._design["storey_height"]
        storeys = [
            extrude(self._floor(ring), level + floor * height, level + (floor + 1) * height)
            for floor, ring in enumerate(self._programme.rings)
        ]
        return Bulk(merge(storeys), feet=self._plinth.vertices)

    def seed(self, streams: Array, published: bool) -> Array:
        return self._valid(np.zeros((len(streams), self._genes.size), np.int16), False, streams)

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        children, fathers = mothers.copy(), partners(mothers, fathers, variation.published)
        rates = variation.mutation_rate, variation.crossover_rate
        arguments = self._genes.table, rates, streams, self._tables, *self._space()
        return children, breeding.breed(mothers, fathers, children, *arguments)

    def measure(self, genomes: Array, looks: Array = _NO_LOOKS) -> Measured:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        records = as_records(values, _RECORD)
        metrics.measure(genomes, records, shapes, looks, self._tables, *self._space(), self._sky)
        return Measured(values, shapes)

    def repair(self, genomes: Array, streams: Array) -> Array:
        return self._valid(self._genes.fitted(genomes), True, streams)

    def differences(self, genomes: Array, others: Array) -> Array:
        ours, theirs = for_both(self._looks, genomes, others)
        unlike = (ours[:, None] != theirs).sum(axis=2)
        return unlike / np.maximum(np.count_nonzero(ours, axis=1), 1)[:, None]

    def read(self, text: str) -> Array | Invalid:
        genome = self._genes.read(text)
        if isinstance(genome, Invalid):
            return genome
        if not self._make_valid(genome[None], True, 0, streams(0, 0, Purpose.REPAIR, 1)):
            return Invalid("it leaves a room with no floor, in pieces or around another", genome)
        return genome

    def write(self, genome: Array) -> str:
        return self._genes.write(genome)

    def details(self, genome: Array) -> dict[str, Any]:
        details, plan = self._layout(genome).details(), self._space()[0]
        hours = all_sun_hours(self._tables, plan, self._sky)[plan.sides > 0].tolist()
        for room, own in zip(details["rooms"], hours, strict=True):
            room["sun_hours"] = round(own, 9)
        return details

    def build(self, genome: Array) -> Model:
        # A stored run in the wrong unit still builds, unless its walls would fill the memory.
        require_metres(self._programme, widest=3000)
        return modelling.model(self._layout(genome))._replace(plinth=self._plinth)

    def preview(self, genome: Array) -> Mesh:
        return self.captioned_preview(genome)[0]

    def captioned_preview(self, genome: Array) -> tuple[Mesh, list[Caption]]:
        mesh, captions = cutaway.cut_away(self._layout(genome))
        return merge([mesh, self._plinth]) if self._plinth.face_count else mesh, captions

    def draw(self, genome: Array) -> Sheet:
        return drafting.draft(self._layout(genome))

    def _floor(self, ring: Array) -> Mesh:
        """One face at the ground floor's level, which looks down."""
        corners = self._programme.frame.to_site(corners_of(ring))[::-1]
        points = np.insert(corners, 2, self._design["level"], axis=1)
        return Mesh.from_faces(points, [range(len(points))])

    @cached_property
    def _plinth(self) -> Mesh:
        """A plan that is a storey or more above the ground is an upper floor, and has none."""
        if not self._site.ground:
            return NOTHING
        # A hair inside the slab's edge, which it would otherwise flicker against.
        floor = self._floor(offset(self._programme.rings[0], self._design["outer_wall"] / 2 - 0.02))
        gap = self._design["level"] - self._site.relief.under(floor).max()
        is_upstairs = gap >= self._design["storey_height"]
        return NOTHING if is_upstairs else plinth(floor, self._site.relief, SLAB)

    def _space(self) -> tuple[Plan, Work]:
        return self._per_thread.get(lambda: (blank_plan(self._tables), blank_work(self._tables)))

    def _make_valid(self, genomes: Array, are_given: bool, tries: int, streams: Array) -> bool:
        arguments = self._genes.table, streams, self._tables, *self._space()
        return breeding.make_valid(genomes, are_given, tries, *arguments) < 0

    def _valid(self, genomes: Array, are_given: bool, streams: Array) -> Array:
        if not self._make_valid(genomes, are_given, breeding.MOST_TRIES, streams):
            raise UserError(
                "No way was found to divide the outline into these rooms, each in one piece: "
                "list fewer rooms, simplify the outline, or try the other method."
            )
        return genomes

    def _looks(self, genomes: Array) -> Array:
        looks = np.zeros((len(genomes), len(self._tables.storeys) * metrics.SAMPLES**2), np.uint8)
        self.measure(genomes, looks)
        return looks

    def _layout(self, genome: Array) -> Layout:
        self.measure(genome[None])
        return read_layout(self._space()[0], self._tables, self._programme, self._design)


def create(design: Settings, site: Site) -> DrawnLanguage:
    return Plans(design, site)
