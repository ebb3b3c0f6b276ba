"""The plans language, as the engine sees it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.drawing import Sheet
from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...randomness import Purpose, streams
from ...schema import Array, Settings
from ...site.model import Site
from ..plumbing import PerThread, as_records, for_both, partners, record_type
from ..protocol import Caption, DrawnLanguage, Invalid, Measured, Model, Variation
from . import breeding, cutaway, drafting, metrics, modelling
from .brief_tables import tabulate
from .layout import Layout, read_layout
from .programme import programme_of, require_metres
from .scratch import Plan, Work, blank_plan, blank_work
from .spec import METRICS
from .sunlight import all_sun_hours, sky_over
from .trespass import trespasses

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

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        return trespasses(self._programme, self._design, self._site)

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
        return modelling.model(self._layout(genome))

    def preview(self, genome: Array) -> Mesh:
        return self.captioned_preview(genome)[0]

    def captioned_preview(self, genome: Array) -> tuple[Mesh, list[Caption]]:
        return cutaway.cut_away(self._layout(genome))

    def draw(self, genome: Array) -> Sheet:
        return drafting.draft(self._layout(genome))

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
