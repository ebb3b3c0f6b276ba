"""First generations and children, of genomes with and without a shape."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from ...errors import UserError
from ...schema import Genomes, Settings, Streams
from ...site.model import Site
from ..protocol import Variation
from . import breeding, seeding, shape_breeding
from .bnf_tables import rule_family
from .derivation import GENES, blank_derivation
from .drawn_rim import is_long
from .grammar_to_genome import genome_for_text
from .settings import GRAMMAR
from .shape_genes import GRAMMAR_GENES, SHAPE_GENES, grammar_of, have_shapes, shapes_of, with_shapes
from .shaped_evaluation import ShapedEvaluator

_TRIES = 12  # for each place in the first generation
_SEEDING_RATES = (0.05, 0.1, 0.3)
_NEW_RULES = 25  # one in so many children with a shape has its grammar changed instead


class Breeder:
    def __init__(self, design: Settings, site: Site, evaluator: ShapedEvaluator) -> None:
        self._design, self._evaluator = design, evaluator
        self._drawn = np.reshape([seed.outline for seed in site.seeds], (-1, 3))
        self._family = rule_family(design["bnf"], design["depth"])

    def seed(self, streams: Streams, published: bool) -> Genomes:
        genomes = np.zeros((len(streams), GENES), np.uint16)
        breeding.breed_as_published(genomes, 1.0, False, streams)
        if published:
            return genomes
        if self._design["shapes"] == "grammar":
            return self._promising(genomes, streams)
        shaped = self._drawn_afresh(streams)
        with suppress(UserError):
            own = genome_for_text(self._design[GRAMMAR.text_key], self._family)
            # A third are the brief's own grammar as it is, and a third give that a new shape.
            lots = genomes[:, 0] % 3
            shaped[lots == 0] = own
            shaped[lots == 1, :GRAMMAR_GENES] = own[:GRAMMAR_GENES]
        return shaped

    def _drawn_afresh(self, streams: Streams) -> Genomes:
        shapes = np.full((len(streams), len(SHAPE_GENES)), -1)
        family = shape_breeding.family_of(self._design["shapes"])
        picks = shape_breeding.breed(shapes, shapes, (0.0, 0.0), family, streams)[0]
        return with_shapes(self._patterns[picks], shapes)

    @cached_property
    def _patterns(self) -> Genomes:
        patterns = shape_breeding.patterns(self._design["bnf"], self._design["depth"]).copy()
        if len(self._drawn):
            own = shape_breeding.STRIP if is_long(self._drawn) else shape_breeding.GRID
            patterns[: shape_breeding.TRIANGLES] = patterns[own]
            patterns[shape_breeding.TRIANGLES :] = patterns[shape_breeding.TRIANGLES]
        return patterns

    def _promising(self, genomes: Genomes, streams: Streams) -> Genomes:
        if not len(starters := self._starters()):
            return genomes
        # Random genomes get one try. Where they fail, ready-made ones are varied until one passes.
        waiting = np.arange(len(streams))
        picks = genomes[:, :2] % len(starters)
        for attempt in range(_TRIES):
            metrics = self._evaluator.evaluate(genomes[waiting]).metrics
            waiting = waiting[~seeding.is_promising(metrics, self._design["steps"])]
            rate = _SEEDING_RATES[attempt % len(_SEEDING_RATES)] * (attempt < _TRIES - 1)
            own_streams = streams[waiting]
            parents = starters[picks[waiting, 0]], starters[picks[waiting, 1]]
            genomes[waiting] = self.vary(*parents, own_streams, Variation(False, rate, rate))[0]
            streams[waiting] = own_streams
        return genomes

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        if not (is_shaped := have_shapes(mothers)).any():
            return self._vary_grammars(mothers, grammar_of(fathers), streams, variation)
        # Each row's own stream casts its lot, so that a child does not depend on the others.
        is_reshaped = is_shaped & ((streams[:, 0] % _NEW_RULES > 0) | variation.published)
        is_bred = ~is_reshaped | variation.published  # the thesis's rows must stay in their pairs
        children, total = mothers.copy(), 0
        for rows, vary in ((is_bred, self._vary_patterns), (is_reshaped, self._vary_shapes)):
            if rows.any():
                own_streams = streams[rows]
                children[rows], moves = vary(mothers[rows], fathers[rows], own_streams, variation)
                streams[rows], total = own_streams, total + moves
        return children, total

    def _vary_shapes(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        name, shapes = self._design["shapes"], shapes_of(mothers)
        family = shape_breeding.family_of("any" if name == "grammar" else name)
        others = np.where(have_shapes(fathers)[:, None], shapes_of(fathers), shapes)
        rates = float(variation.mutation_rate), float(variation.crossover_rate)
        picks, moves = shape_breeding.breed(shapes, others, rates, family, streams)
        grammars = np.where(picks[:, None] < 0, mothers, self._patterns[picks])
        return with_shapes(grammars, shapes), moves

    def _vary_patterns(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        """Vary the grammars, and keep any shapes. Those take no grammar that is ragged."""
        parents = grammar_of(mothers), grammar_of(fathers)
        children, moves = self._vary_grammars(*parents, streams, variation)
        for row in np.flatnonzero(have_shapes(mothers) & (not variation.published)):
            child = with_shapes(children[row], shapes_of(mothers[row]))
            new, old = map(self._evaluator.pattern, (child, mothers[row]))
            children[row] = child if new.is_as_tidy_as(old) else mothers[row]
        return children, moves

    def _vary_grammars(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, bnf = mothers.copy(), self._family.bnf
        rates = float(variation.mutation_rate), float(variation.crossover_rate)
        if variation.published:
            return children, breeding.breed_as_published(children, rates[0], True, streams)
        work = blank_derivation(), blank_derivation()
        return children, breeding.breed(children, fathers, rates, bnf, work, streams)

    def _starters(self) -> Genomes:
        """Return the ready-made grammars that do well here, and as many again of the user's."""
        bnf, depth, steps = (self._design[key] for key in ("bnf", "depth", "steps"))
        ready = seeding.ready_made(bnf, depth)
        metrics = self._evaluator.evaluate(ready).metrics
        ready = ready[good] if (good := seeding.is_promising(metrics, steps)).any() else ready
        own = seeding.genomes_of([self._design[GRAMMAR.text_key]], bnf, depth)
        return np.concatenate([own.repeat(max(1, len(ready)), axis=0), ready])
