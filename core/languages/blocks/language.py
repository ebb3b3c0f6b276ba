"""The blocks language, as the engine sees it."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...kernels.jit import bound
from ...measures.points import point_field
from ...schema import Array, Settings
from ...site.model import Site
from ...site.trespass import Bulk
from ..batch import MUTATED, Batch, blank_batch
from ..plumbing import PerThread, as_records, record_type
from ..protocol import HostLanguage, Inside, Invalid, Measured, Model, Variation
from . import likeness, locking, metrics, modelling
from .batch_kernel import Scratch, Task, work_on_batch
from .board_kernel import work_on_boards
from .boards import Boards, blank_table, boards_of, suits_boards
from .breeding import blank_draft
from .building import Building, read_building
from .flat_brief import flat_brief
from .frame import frame_for
from .genomes import GenomeMaker
from .lattice import Lattice
from .layout import blank_layout
from .metrics import Listings
from .notation import write_genes
from .outlook import buried_landmarks, outlook_on
from .plot import Plot
from .rule_tables import GENE, tabulate
from .rulebook import rulebook_of
from .schedule import schedule
from .siting import MOST_CELLS
from .sizing import flats_wanted, how_to_get_more
from .spec import METRICS
from .sun_exposure import trace_beams
from .sun_protection import shading_on

_RECORD = record_type(METRICS)
_NO_LISTINGS = Listings(np.empty(0), np.empty((0, 0), np.int32))


class Blocks:
    def __init__(self, design: Settings, site: Site) -> None:
        self._length, self._book = design["length"], rulebook_of(design)
        self._north = (site.sun_path["north"] if site.sun_path else 0.0) - site.viewpoint.turn
        self._design, self._site = design, site
        self._lattice = lattice = Lattice(design, site)
        self._grammar = tabulate(self._book, lattice)
        self._plot = Plot(site, lattice, design["ground_floor"])
        self._maker = GenomeMaker(design, site, self._plot, self._grammar)
        self._frame = frame_for(design, self._plot, self._grammar)
        centres = lattice.centres(np.arange(lattice.size * bool(site.attractors + site.repellers)))
        self._around = metrics.Surroundings(
            trace_beams(site, lattice),
            outlook_on(site, design, lattice.size),
            shading_on(site, lattice),
            point_field(site.attractors, centres, lattice.module),
            point_field(site.repellers, centres, lattice.module),
        )
        self._per_thread = PerThread[Scratch]()

    def check_site(self) -> None:
        self._maker.check_site()

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        notes = [
            f"The plot is over {MOST_CELLS} cells across: the part nearest the origin is used."
        ] * self._lattice.is_cropped
        wanted = flats_wanted(goals)
        if wanted and wanted > (most := self._maker.most_flats()):
            notes.append(
                f"{wanted:g} flats cannot fit: {self._plot.hemmed_in_by(self._maker.lobbies)} "
                f"room for at most {most}, packed solid, and fewer with daylight."
            )
        # A cell of circulation serves four flats at most.
        if (
            wanted > (most := 4 * (self._length + len(self._maker.access.given)) // 5)
            and self._maker.access.has_cores
        ):
            notes.append(
                f"A size of {self._length} rules makes at most {most} flats: "
                "raise Flats + corridors."
            )
        return notes + buried_landmarks(self._site)

    def advice(self, goals: Mapping[str, Goal], metrics: Mapping[str, float]) -> list[str]:
        if (flats := metrics["flats"]) >= (wanted := flats_wanted(goals)):
            return []
        cure = how_to_get_more(self._design, self._site, wanted, self._maker.most_flats())
        return [f"The champion has {flats:g} of the {wanted:g} flats. For more, {cure}."]

    def seed(self, streams: Array, published: bool) -> Array:
        return self._maker.seed(streams, published)

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        if variation.published:
            return self._maker.vary_as_published(mothers, streams, variation)
        batch = blank_batch(mothers, len(METRICS))
        batch.mothers[:], batch.fathers[:], batch.streams[:] = mothers, fathers, streams
        batch.orders[:2] = variation.mutation_rate, variation.crossover_rate
        self._worker(batch, Task(True, False, 0, 0))()
        return batch.children, int(batch.counters[MUTATED])

    def batch_worker(
        self, batch: Batch, wanted: Collection[str], thread: int
    ) -> Callable[[], None]:
        groups = metrics.groups_of(wanted)
        if groups or not self._boards:
            return self._worker(
                batch, Task(True, True, groups, thread), scratch=self._blank_scratch()
            )
        own = blank_draft(self._length), blank_table(self._boards, self._length)
        scale = (*self._lattice.module.tolist(), self._plot.area)
        return bound(
            work_on_boards,
            batch,
            _records(batch),
            thread,
            *own,
            self._boards,
            self._grammar,
            scale,
        )

    def measure(self, genomes: Array) -> Measured:
        return self._measure(genomes, metrics.EVERYTHING)

    def measure_wanted(self, genomes: Array, wanted: Collection[str]) -> Measured:
        return self._measure(genomes, metrics.groups_of(wanted))

    def repair(self, genomes: Array, streams: Array) -> Array:
        return self._maker.repair(genomes, streams)

    def differences(self, genomes: Array, others: Array) -> Array:
        cells, others_cells = self._cells(genomes), self._cells(others)
        return likeness.differences(cells, others_cells, self._lattice.size)

    def read(self, text: str) -> Array | Invalid:
        return self._maker.read(text)

    def write(self, genome: Array) -> str:
        return write_genes(genome, self._lattice)

    def details(self, genome: Array) -> dict[str, Any]:
        hours = np.zeros(len(genome))
        self._measure(genome[None], metrics.SUNLIT, _NO_LISTINGS._replace(hours=hours))
        return {"flats": schedule(self._building(genome), self._book, hours, self._north)}

    def build(self, genome: Array) -> Model:
        building = self._building(genome)
        body, trim = modelling.body(building), modelling.trim(building)
        return Model(body, trim, modelling.parts(building), modelling.footing(building))

    def bulk(self, genome: Array) -> Bulk:
        """Without the trim and the parts, since each new champion is checked."""
        building = self._building(genome)
        return Bulk(modelling.body(building), feet=modelling.footing(building).vertices)

    def preview(self, genome: Array) -> Mesh:
        return modelling.preview(self._building(genome))

    def inside(self, genome: Array, part: int) -> Inside:
        return flat_brief(self._building(genome), part)

    def lock(self, genome: Array, parts: Collection[int], floors: Collection[int]) -> str:
        building = self._building(genome)
        is_chosen = locking.chosen_flats(building, parts, floors)
        if len(locked := self._maker.locked):
            is_chosen[
                building.flats[np.isin(building.cells, self._building(locked).living_rooms)] - 1
            ] = True
        # With the entrance that it starts from, so that the flats never move with that.
        start = self._maker.access.given[:1]
        positions = building.genes[is_chosen] + len(start)
        return self.write(locking.skeleton(np.append(start, genome), positions, self._grammar))

    @cached_property
    def _boards(self) -> Boards | None:
        access = self._maker.access
        is_plain = not (access.has_cores or len(self._maker.locked) or self._site.context)
        if not (is_plain and suits_boards(self._lattice, self._grammar)):
            return None
        taken, start = self._maker.founded(0).taken, int(self._maker.lobbies[0])
        return boards_of(self._lattice, self._grammar, self._frame, taken, start, access.lift)

    def _blank_scratch(self) -> Scratch:
        rays, access = len(self._around.shading.protected.hours), self._maker.access
        layout = blank_layout(self._length, rays, self._lattice, self._grammar, access)
        return Scratch(blank_draft(self._length), self._maker.founded(self._length), layout)

    def _scratch(self) -> Scratch:
        return self._per_thread.get(self._blank_scratch)

    def _worker(
        self,
        batch: Batch,
        task: Task,
        listings: Listings = _NO_LISTINGS,
        scratch: Scratch | None = None,
    ) -> Callable[[], None]:
        own = batch, _records(batch), task, listings, *(scratch or self._scratch())
        return partial(
            work_on_batch, *own, self._grammar, self._maker.access, self._frame, self._around
        )

    def _measure(self, genomes: Array, groups: int, listings: Listings = _NO_LISTINGS) -> Measured:
        batch = blank_batch(genomes.astype(GENE, copy=False), len(METRICS))
        batch.children[:] = genomes
        self._worker(batch, Task(False, True, groups, 0), listings)()
        return Measured(batch.metrics, batch.shapes)

    def _cells(self, genomes: Array) -> Array:
        """(designs, most) each one's cells, and then zeros."""
        cells = np.zeros((len(genomes), len(self._scratch().layout.cells)), np.int32)
        self._measure(genomes, metrics.LISTED, Listings(_NO_LISTINGS.hours, cells))
        return cells

    def _building(self, genome: Array) -> Building:
        self._measure(genome[None], metrics.NETWORK)
        return read_building(self._scratch().layout, self._grammar, self._plot)


def _records(batch: Batch) -> Array:
    return as_records(batch.metrics, _RECORD)


def create(design: Settings, site: Site) -> HostLanguage:
    return Blocks(design, site)
