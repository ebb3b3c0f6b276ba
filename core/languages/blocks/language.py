"""The blocks language, as the engine sees it."""

from collections.abc import Callable, Collection, Hashable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...kernels.jit import bound
from ...measures.points import point_field
from ...memo import memoised
from ...schema import Floats, Genome, Genomes, Ints, Settings, Streams
from ...site.model import Site
from ...site.trespass import Bulk
from ..batch import MUTATED, Batch, blank_batch
from ..plumbing import PerThread, as_records, for_both, record_type
from ..protocol import HostLanguage, Inside, Measured, Model, Variation
from . import likeness, metrics, modelling
from .batch_kernel import Scratch, work_on_batch
from .board_kernel import work_on_boards
from .boards import Boards, blank_board_scratch, boards_of, suits_boards
from .breeding import blank_draft
from .brief_tables import tabulate_brief
from .building import Building, read_building
from .features import features
from .flat_brief import flat_brief
from .genomes import GenomeMaker
from .lattice import Lattice
from .layout import blank_layout
from .metrics import Task
from .notation import write_genes
from .plot import Plot
from .rule_tables import GENE, genes_for_flats, tabulate
from .rulebook import rulebook_of
from .schedule import schedule
from .sightlines import Sightlines, buried_landmarks, sightlines_on
from .siting import MOST_CELLS
from .sizing import flats_wanted, how_to_get_more
from .spec import METRICS
from .sun_exposure import Beams, trace_beams
from .sun_protection import shading_on

_RECORD = record_type(METRICS)


def _light_key(site: Site, design: Settings, lattice: Lattice) -> Hashable:
    cells = lattice.corner.tobytes(), lattice.module.tobytes(), lattice.shape, lattice.size
    landmarks = (("at" in each.entry, each.mesh.digest) for each in site.landmarks)
    return site.context_digests, site.suns, cells, repr(design), *landmarks


def _light(site: Site, design: Settings, lattice: Lattice) -> tuple[Beams, Sightlines]:
    return trace_beams(site, lattice), sightlines_on(site, design, lattice)


# They fill with the context's shade as designs need it, which must outlast the drag of an empty.
_light_on = memoised(_light, _light_key, size=1)


class Blocks(GenomeMaker):
    def __init__(self, design: Settings, site: Site) -> None:
        self._book = rulebook_of(design)
        self._north = (site.sun_path["north"] if site.sun_path else 0.0) - site.viewpoint.turn
        self._design, self._site = design, site
        self._lattice = lattice = Lattice(design, site)
        grammar = tabulate(self._book, lattice)
        super().__init__(design, site, Plot(site, lattice, design["ground_floor"]), grammar)
        self._tables = tabulate_brief(design, self._plot, self._grammar, self.access)
        centres = lattice.centres(np.arange(lattice.size * bool(site.attractors + site.repellers)))
        self._around = metrics.Surroundings(
            *_light_on(site, design, lattice),
            shading_on(site, lattice),
            point_field(site.attractors, centres, lattice.module),
            point_field(site.repellers, centres, lattice.module),
        )
        self._scratches = PerThread[Scratch]()
        self._last_built: tuple[bytes, Building] | None = None

    def size_to(self, goals: Mapping[str, Goal]) -> None:
        # The published briefs ask nothing of the structure, and keep their random first designs.
        self.sketched_flats = flats_wanted(goals) if "overhang" in goals else None

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        notes, wanted = [], flats_wanted(goals)
        if self._lattice.is_cropped:
            notes.append(
                f"The plot is over {MOST_CELLS} cells across: the part nearest the origin is used."
            )
        if wanted and wanted > (most := self.most_flats()):
            notes.append(
                f"{wanted:g} flats cannot fit: {self._plot.hemmed_in_by(self.lobbies)} "
                f"room for at most {most}, packed solid, and fewer with daylight."
            )
        # A cell of circulation serves four flats at most.
        most = 4 * (self._length + len(self.access.given)) // 5
        if wanted > most and self.access.has_cores:
            notes.append(
                f"A size of {self._length} pieces makes at most {most} flats: "
                "raise Flats + corridors."
            )
        storey = self._lattice.corner[2] + self._lattice.module[2] / 2
        if not self._plot.has_ground_floor:
            notes += [
                f"Attractor '{point.name}' is under the block's first floor: "
                "to reach it, tick Build on the ground (design.ground_floor)."
                for point in self._site.attractors
                if point.at[2] < storey
            ][:1]
        return notes + buried_landmarks(self._site)

    def advice(self, goals: Mapping[str, Goal], metrics: Mapping[str, float]) -> list[str]:
        if (flats := metrics["flats"]) >= (wanted := flats_wanted(goals)):
            return []
        cure = how_to_get_more(self._design, self._site, wanted, self.most_flats())
        return [f"The champion has {flats:g} of the {wanted:g} flats. For more, {cure}."]

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        if variation.published:
            return self.vary_as_published(mothers, streams, variation)
        batch = blank_batch(mothers, len(METRICS))
        batch.mothers[:], batch.fathers[:], batch.streams[:] = mothers, fathers, streams
        batch.orders[:2] = variation.mutation_rate, variation.crossover_rate
        self._worker(batch, Task(breeds=True, measures=False), self._scratch())()
        return batch.children, int(batch.counters[MUTATED])

    def batch_worker(
        self, batch: Batch, wanted: Collection[str], thread: int
    ) -> Callable[[], None]:
        groups = metrics.groups_of(wanted)
        if groups or not self._boards:
            return self._worker(batch, Task(True, True, groups, thread), self._blank_scratch())
        scratch = blank_board_scratch(self._boards, self._length)
        records = as_records(batch.metrics, _RECORD)
        return bound(work_on_boards, batch, records, thread, scratch, self._boards)

    def measure(self, genomes: Genomes) -> Measured:
        return self._measure(genomes, metrics.EVERYTHING)

    def measure_wanted(self, genomes: Genomes, wanted: Collection[str]) -> Measured:
        return self._measure(genomes, metrics.groups_of(wanted))

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        return likeness.differences(*for_both(self._cells, genomes, others), self._lattice.size)

    def cells(self, genomes: Genomes) -> tuple[Ints, Floats, Floats]:
        return self._cells(genomes), self._cell_corners, self._lattice.module

    def write(self, genome: Genome) -> str:
        return write_genes(genome, self._lattice)

    def details(self, genome: Genome) -> dict[str, Any]:
        hours = np.zeros(len(genome))
        self._measure(genome[None], metrics.SUNLIT, hours=hours)
        return {"flats": schedule(self._building(genome), self._book, hours, self._north)}

    def build(self, genome: Genome) -> Model:
        building = self._building(genome)
        body, trim = modelling.body(building), modelling.trim(building)
        return Model(body, trim, modelling.parts(building), modelling.footing(building))

    def skin(self, genome: Genome) -> Mesh:
        return modelling.outside(self._building(genome))

    def features(self, genome: Genome) -> tuple[str, ...]:
        return features(self._building(genome))

    def bulk(self, genome: Genome) -> Bulk:
        """Return the body and its feet alone, for speed, since each new champion is checked."""
        building = self._building(genome)
        return Bulk(modelling.outside(building), feet=modelling.footing(building).vertices)

    def preview(self, genome: Genome) -> Mesh:
        return modelling.preview(self._building(genome))

    def inside(self, genome: Genome, part: int) -> Inside:
        return flat_brief(self._building(genome), part)

    def lock(self, genome: Genome, parts: Collection[int], floors: Collection[int]) -> str:
        building = self._building(genome)
        is_chosen = building.chosen_flats(parts, floors)
        if len(locked := self.locked):
            is_locked = np.isin(building.cells, self._building(locked).living_rooms)
            is_chosen[building.flats[is_locked] - 1] = True
        # With the entrance that it starts from, so that the flats never move with that.
        start = self.access.given[:1]
        positions = building.genes[is_chosen] + len(start)
        return self.write(genes_for_flats(np.append(start, genome), positions, self._grammar))

    @cached_property
    def _cell_corners(self) -> Floats:
        return self._lattice.corner + self._lattice.coordinates * self._lattice.module

    @cached_property
    def _boards(self) -> Boards | None:
        """It is None unless the brief suits the quicker kernel."""
        is_special = self.access.has_cores or len(self.locked) or self._site.context
        if is_special or not suits_boards(self._lattice, self._grammar):
            return None
        taken, start = self.new_workspace(0).taken, int(self.lobbies[0])
        return boards_of(self._lattice, self._tables, taken, start)

    def _blank_scratch(self) -> Scratch:
        rays = len(self._around.shading.protected.hours)
        layout = blank_layout(self._length, rays, self._lattice, self._tables)
        return Scratch(blank_draft(self._length), self.new_workspace(self._length), layout)

    def _scratch(self) -> Scratch:
        return self._scratches.get(self._blank_scratch)

    def _worker(self, batch: Batch, task: Task, scratch: Scratch) -> Callable[[], None]:
        records = as_records(batch.metrics, _RECORD)
        return partial(work_on_batch, batch, records, task, scratch, self._tables, self._around)

    def _measure(self, genomes: Genomes, groups: int, **outputs: Any) -> Measured:
        batch = blank_batch(genomes.astype(GENE, copy=False), len(METRICS))
        batch.children[:] = genomes
        self._worker(batch, Task(False, True, groups, **outputs), self._scratch())()
        return Measured(batch.metrics, batch.shapes)

    def _cells(self, genomes: Genomes) -> Ints:
        """Return (designs, most) each design's cell numbers, and then zeros."""
        cells = np.zeros((len(genomes), len(self._scratch().layout.cells)), np.int32)
        self._measure(genomes, metrics.CELL_LIST, cells=cells)
        return cells

    def _building(self, genome: Genome) -> Building:
        """Return a genome's building. The last is kept, as it is often wanted twice."""
        if not (last := self._last_built) or last[0] != genome.tobytes():
            self._measure(genome[None], metrics.CELLS_AND_GRAPH)
            building = read_building(self._scratch().layout, self._grammar, self._plot)
            last = self._last_built = genome.tobytes(), building
        return last[1]


def create(design: Settings, site: Site) -> HostLanguage:
    return Blocks(design, site)
