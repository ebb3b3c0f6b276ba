"""Making valid genomes for one brief, and saying why a genome or a site will not do."""

import numpy as np

from ...errors import UserError
from ...kernels.randomness import Purpose, streams
from ...schema import Genome, Genomes, Ints, Settings, Streams
from ...site.model import Site
from ..plumbing import PerThread
from ..protocol import Invalid, Variation
from . import core_breeding, growth, placing, published_breeding
from .entrances import access_to
from .growth import GrowthOptions
from .notation import read_genes, write_genes
from .placing import BUILT, NOWHERE, PATH, REFUSED, Workspace
from .plot import Plot
from .rule_tables import ENTRANCE, GENE, Grammar
from .schemes import Sketcher

# How hard growth tries on a tight site: fresh starts, and retreats from dead ends within each.
_ATTEMPTS, _RETREATS = 8, 200
_THESIS_ATTEMPTS = 200
_SKETCHED = 70  # percent of the first designs
_PROBES = 64  # random designs tried before a site is called too tight


class GenomeMaker:
    """This is the part of the language that makes, repairs and reads genomes."""

    def __init__(self, design: Settings, site: Site, plot: Plot, grammar: Grammar) -> None:
        self._length: int = design["length"]
        self._plot, self._grammar = plot, grammar
        self.access, self._entrance_fault = access_to(plot, design, site)
        genes = np.concatenate([self.access.given, self.access.choices])
        self.lobbies: Ints = self.access.doors["cell"][genes - ENTRANCE] + self.access.lift
        taken = np.where(plot.padding | plot.off_site, BUILT, PATH * plot.undercroft)
        self._taken = taken.astype(np.uint8)
        self._workspaces = PerThread[Workspace]()
        self.locked = self._read_lock(design["locked"])
        self.sketched_flats: float | None = None  # what sketches aim at; with None there are none

    def check_site(self) -> None:
        self._plot.check_boundaries()
        if self._entrance_fault:
            raise UserError(f"Nothing fits: {self._entrance_fault}; move the site or the origin.")
        self._plot.check_room(self.lobbies, self._grammar)
        self._fallback_genome()

    def seed(self, streams: Streams, published: bool) -> Genomes:
        drafts = np.zeros((len(streams), self._length), GENE)
        if self.access.has_cores:
            core_breeding.seed_cores(drafts, self._work(), streams)
        plot = self._plot
        if self.sketched_flats is not None and len(self.lobbies) and not published:
            sketcher = Sketcher(self._work(), plot.lattice, plot.site, self.sketched_flats)
            for row in np.flatnonzero(streams[:, 0] % 100 < _SKETCHED):
                genes = sketcher.draft(int(streams[row, 0]))[: self._length]
                drafts[row] = genes + [0] * (self._length - len(genes))
        # The thesis starts afresh from every dead end.
        effort = (_THESIS_ATTEMPTS, 0) if published else (_ATTEMPTS, _RETREATS)
        return self._grow_or_fall_back(drafts, streams, *effort)

    def vary_as_published(
        self, mothers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, rates = mothers.copy(), (variation.mutation_rate, variation.crossover_rate)
        return children, published_breeding.breed(mothers, children, rates, self._work(), streams)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        is_rule = (genomes >= 0) & (genomes < len(self._grammar.moves))
        first = np.int64(ENTRANCE)  # wide, since a damaged file's genes may be of any type
        is_entrance = (genomes >= first) & (genomes < first + len(self.access.doors))
        genes = np.where(is_rule | is_entrance, genomes, self._grammar.up).astype(GENE)
        return self._grow_or_fall_back(genes, streams, _ATTEMPTS, _RETREATS)

    def read(self, text: str) -> Genome | Invalid:
        genes = read_genes(text, self._grammar, self._plot.lattice)
        if isinstance(genes, Invalid):
            return genes
        if self._entrance_fault:
            return Invalid(self._entrance_fault, genes)
        least = 1 if self.access.is_variable else self._length
        is_wrong_length = not least <= len(genes) <= self._length
        work = self.new_workspace(len(genes)) if is_wrong_length else self._work()
        count, cursor = placing.first_misfit(genes, work)
        if count == REFUSED:
            return Invalid("it does not build the locked flats", genes)
        if count < len(genes):
            return Invalid(self._fault(genes, count, cursor), genes)
        if is_wrong_length:
            reason = f"it has {len(genes)} pieces, but design.length is {self._length}"
            return Invalid(reason, genes)
        return np.pad(genes, (0, self._length - len(genes)))

    def _fault(self, genes: Ints, position: int, cursor: int) -> str:
        gene = int(genes[position])
        word = write_genes(genes[position : position + 1], self._plot.lattice)
        if gene >= ENTRANCE:
            return (
                f"the entrance {word}, at position {position + 1}, is blocked, has no clear way "
                "off the plot, or is one more than design.entrances allows"
            )
        cause: str | None = "comes before any entrance"
        if cursor != NOWHERE:
            cause = self._plot.why_blocked(cursor + self._grammar.cells[gene])
        hit = "hits a filled cell" + ", or the way to an entrance" * self._plot.has_ground_floor
        return f"rule {word}, at position {position + 1}, {cause or hit}"

    def _read_lock(self, text: str) -> Ints:
        if not text.strip():
            return np.empty(0, GENE)
        genes, cure = read_genes(text, self._grammar, self._plot.lattice), "unlock them"
        if not isinstance(genes, Invalid) and genes[0] in self.access.given[:1]:
            genes = genes[1:]  # the cursor starts there
        if isinstance(genes, Invalid):
            fault = genes.reason
        elif len(genes) > self._length:
            fault, cure = f"they take {len(genes)} pieces", "raise the size (design.length)"
        else:
            work = placing.blank_workspace(
                self._taken, self._length, genes, self._grammar, self.access
            )
            count, cursor = placing.build_fixed_parts(work)
            if count == len(genes):
                return genes
            fault = self._entrance_fault or self._fault(genes, count, cursor)
        raise UserError(f"The locked flats (design.locked) do not fit, as {fault}: {cure}.")

    def new_workspace(self, length: int) -> Workspace:
        work = placing.blank_workspace(self._taken, length, self.locked, self._grammar, self.access)
        placing.build_fixed_parts(work)
        return work

    def _work(self) -> Workspace:
        return self._workspaces.get(lambda: self.new_workspace(self._length))

    def _grow(
        self, wanted: Genomes, streams: Streams, attempts: int, retreats: int
    ) -> tuple[Genomes, Ints]:
        if not len(self.lobbies):
            self.check_site()
        genomes = np.zeros((len(streams), self._length), GENE)
        options = GrowthOptions(retreats, True, False)
        return genomes, growth.grow_all(wanted, genomes, attempts, options, self._work(), streams)

    def _grow_or_fall_back(
        self, wanted: Genomes, streams: Streams, attempts: int, retreats: int
    ) -> Genomes:
        genomes, placed = self._grow(wanted, streams, attempts, retreats)
        if (placed < self._length).any():
            genomes[placed < self._length] = self._fallback_genome()
        return genomes

    def _fallback_genome(self) -> Genome:
        """Return one valid genome, the same for every run, for use where random growth fails."""
        most, nothing = 0, np.empty((1, 0), GENE)
        for stream in streams(0, 0, Purpose.SEEDING, _PROBES):
            genomes, placed = self._grow(nothing, stream[None], _ATTEMPTS, 4 * _RETREATS)
            if placed[0] == self._length:
                return genomes[0]
            most = max(most, int(placed[0]))
        raise UserError(
            f"The design does not fit: {self._plot.hemmed_in_by(self.lobbies)} room for about "
            f"{most} of its {self._length} pieces, and at most {self.most_flats()} flats; "
            "lower the size (design.length) or give it more space."
        )

    def most_flats(self) -> int:
        """Return how many of the smallest fill the space, with ¼ cell of circulation each."""
        smallest = self._grammar.sizes[1 : self._grammar.first_step].min()
        return int(self._plot.reachable(self.lobbies).sum() / (smallest + 0.25))
