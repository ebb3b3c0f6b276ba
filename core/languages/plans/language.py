"""The plans language, as the engine sees it."""

from functools import cached_property
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.cell_faces import skin_quads
from ...geometry.drawing import Sheet
from ...geometry.mesh import NOTHING, Mesh, merge
from ...geometry.rings import offset
from ...kernels.randomness import Purpose, streams
from ...schema import Bools, Floats, Genome, Genomes, Ints, Settings, Streams
from ...site.footing import plinth
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import PerThread, as_records, for_both, partners, record_type
from ..protocol import Caption, DrawnLanguage, Invalid, Measured, Model, Variation
from . import breeding, constructing, cutaway, drafting, metrics, modelling
from .brief_tables import tabulate
from .courts import floor_cells
from .layout import Layout, read_layout
from .programme import Programme, floor_face, programme_of, require_metres, storey_prisms
from .scratch import Work, blank_work
from .spec import METRICS, SLAB
from .sunlight import all_sun_hours, sky_over

_RECORD = record_type(METRICS)
_NO_SAMPLES = np.zeros((0, 0), np.uint8)
_SEED_EFFORT, _CHILD_EFFORT = constructing.Effort(6, 12), constructing.Effort(1, 4)


class Plans:
    def __init__(self, design: Settings, site: Site, programme: Programme) -> None:
        self._design, self._site, self._programme = design, site, programme
        self._tables, self._genes = tabulate(self._programme, design, site)
        self._sky = sky_over(self._programme, design, site)
        self._per_thread, self._trails = PerThread[Work](), PerThread[constructing.Trail]()

    def check_site(self) -> None:
        require_metres(self._programme)
        self.seed(streams(0, 0, Purpose.SEEDING, 1), False)

    def bulk(self, genome: Genome) -> Bulk:
        """Return it to the middle of the outer walls, as an outline may touch a neighbour."""
        return Bulk(storey_prisms(self._programme, self._design), feet=self._plinth.vertices)

    def skin(self, genome: Genome) -> Mesh:
        return self._skin

    def seed(self, streams: Streams, published: bool) -> Genomes:
        genomes = self._genes.drawn(streams)
        genomes[:, self._tables.first_box :] = 0
        self._construct(genomes, np.arange(len(genomes)), _SEED_EFFORT, 1.0, streams)
        return self._valid(genomes, streams)

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, fathers = mothers.copy(), partners(mothers, fathers, variation.published)
        rates = variation.mutation_rate, variation.crossover_rate
        if not (is_boxed := self._are_boxed(mothers)).any():
            mutated = breeding.breed(mothers, fathers, children, rates, streams, self._work())
            return children, mutated
        rows, others = np.flatnonzero(is_boxed), ~is_boxed
        children[others], mutated = self.vary(
            mothers[others], fathers[others], streams[others], variation._replace(published=False)
        )
        mutated += self._construct(children, rows, _CHILD_EFFORT, rates[0], streams)
        return self._valid(children, streams), mutated

    def measure(self, genomes: Genomes, samples: Ints = _NO_SAMPLES) -> Measured:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        records = as_records(values, _RECORD)
        metrics.measure(genomes, records, shapes, samples, self._work(), self._sky)
        return Measured(values, shapes)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        genomes = self._genes.fitted(genomes)
        were_boxed = self._are_boxed(genomes)
        spoilt = np.flatnonzero(were_boxed & ~self._are_boxed(self._valid(genomes, streams)))
        self._construct(genomes, spoilt, _SEED_EFFORT, 1.0, streams)
        return self._valid(genomes, streams) if len(spoilt) else genomes

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        ours, theirs = for_both(self._samples, genomes, others)
        unlike = (ours[:, None] != theirs).sum(axis=2)
        return unlike / np.maximum(np.count_nonzero(ours, axis=1), 1)[:, None]

    def read(self, text: str) -> Genome | Invalid:
        genome = self._genes.read(text)
        if isinstance(genome, Invalid):
            return genome
        if not breeding.make_valid(genome[None], 0, streams(0, 0, Purpose.REPAIR, 1), self._work()):
            return Invalid("it leaves a room with no floor, in pieces or around another", genome)
        return genome

    def write(self, genome: Genome) -> str:
        return self._genes.write(genome)

    def details(self, genome: Genome) -> dict[str, Any]:
        details, plan = self._layout(genome).details(), self._work().plan
        hours = all_sun_hours(self._tables, plan, self._sky)[plan.sides > 0].tolist()
        for room, own in zip(details["rooms"], hours, strict=True):
            room["sun_hours"] = round(own, 9)
        return details

    def build(self, genome: Genome) -> Model:
        # A stored run in the wrong unit still builds, unless its walls would fill the memory.
        require_metres(self._programme, widest=3000)
        return modelling.model(self._layout(genome))._replace(plinth=self._plinth)

    def preview(self, genome: Genome) -> Mesh:
        return self.captioned_preview(genome)[0]

    def captioned_preview(self, genome: Genome) -> tuple[Mesh, list[Caption]]:
        mesh, captions = cutaway.cut_away(self._layout(genome))
        return merge([mesh, self._plinth]) if self._plinth.face_count else mesh, captions

    def draw(self, genome: Genome) -> Sheet:
        return drafting.draft(self._layout(genome))

    @cached_property
    def _skin(self) -> Mesh:
        """It is the outside of all the storeys together, to the middle of the outer walls."""
        lines, insides = floor_cells(self._programme.rings, self._programme.courts)
        levels = self._design["storey_height"] * np.arange(len(insides) + 1.0)
        quads = skin_quads([*lines, levels], np.dstack(insides))
        return quads.transformed(self._programme.axes.matrix(self._design["level"]))

    @cached_property
    def _plinth(self) -> Mesh:
        """It is empty for a plan a storey or more above the ground, which is an upper floor."""
        if not self._site.ground:
            return NOTHING
        # A hair inside the slab's edge, which it would otherwise flicker against.
        ring = offset(self._programme.rings[0], self._design["outer_wall"] / 2 - 0.02)
        floor = floor_face(ring, self._programme.axes, self._design["level"])
        gap = self._design["level"] - self._site.relief.under(floor).max()
        is_upstairs = gap >= self._design["storey_height"]
        return NOTHING if is_upstairs else plinth(floor, self._site.relief, SLAB)

    def _work(self) -> Work:
        return self._per_thread.get(lambda: blank_work(self._tables))

    def _are_boxed(self, genomes: Genomes) -> Bools:
        return genomes[:, self._tables.first_box :].any(axis=1)

    def _construct(
        self,
        genomes: Genomes,
        rows: Ints,
        effort: constructing.Effort,
        rate: float,
        streams: Streams,
    ) -> int:
        """Give some rows new boxes in place, if the method has any. Count the rooms placed."""
        if self._design["method"] != "hall":
            return 0
        own, trail = genomes[rows], self._trails.get(lambda: constructing.blank_trail(self._tables))
        placed = constructing.construct(own, effort, rate, streams[rows], self._work(), trail)
        genomes[rows] = own
        return placed

    def _valid(self, genomes: Genomes, streams: Streams) -> Genomes:
        if not breeding.make_valid(genomes, breeding.MOST_TRIES, streams, self._work()):
            raise UserError(
                "No way was found to divide the outline into these rooms, each in one piece: "
                "list fewer rooms, simplify the outline, or try another method."
            )
        return genomes

    def _samples(self, genomes: Genomes) -> Ints:
        samples = np.zeros((len(genomes), len(self._tables.storeys) * metrics.SAMPLES**2), np.uint8)
        self.measure(genomes, samples)
        return samples

    def _layout(self, genome: Genome) -> Layout:
        self.measure(genome[None])
        return read_layout(self._work().plan, self._tables, self._programme, self._design)


def create(design: Settings, site: Site) -> DrawnLanguage:
    return Plans(design, site, programme_of(design))
