"""The surfaces language, as the engine sees it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ...errors import UserError, clipped
from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...kernels.jit import kernel
from ...schema import Array, Floats, Genome, Genomes, Ints, Settings, Streams
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import for_both
from ..protocol import Invalid, Measured, Model, Performance, ScriptedLanguage, Variation
from . import likeness, modelling
from .bnf_tables import Bnf, rule_family
from .breeder import Breeder
from .derivation import GENES, Derivation, blank_derivation, derive
from .evaluation import Outcome
from .grammar_to_genome import genome_for_text
from .naming import words_for
from .net import Net
from .notation import as_text, parse_shape
from .relief import ground_of
from .settings import BNF
from .shape_genes import (
    GRAMMAR_GENES,
    as_lines,
    grammar_of,
    have_shapes,
    read_numbers,
    shapes_of,
    with_shapes,
)
from .shaped_evaluation import ShapedEvaluator
from .spec import METRICS
from .surroundings import unheeded

_OF_POINTS = [
    n for n, metric in enumerate(METRICS) if {"attractors", "repellers"} & {*metric.needs}
]


class Surfaces:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._site, self._ground = design, site, ground_of(site)
        self._family = rule_family(design["bnf"], design["depth"])
        self._evaluator = ShapedEvaluator(design, site)
        self._breeder = Breeder(design, site, self._evaluator)
        self._is_given = bool(site.seeds or design["fixed_perimeter"]), bool(site.supports)

    def check_site(self) -> None:
        """Do nothing: the seed has been checked against the walls, and any seed can grow."""

    def site_warnings(self, _goals: Mapping[str, Goal]) -> list[str]:
        return [] if self._design["shapes"] == "grammar" else unheeded(self._site)

    def seed(self, streams: Streams, published: bool) -> Genomes:
        return self._breeder.seed(streams, published)

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        return self._breeder.vary(mothers, fathers, streams, variation)

    def measure(self, genomes: Genomes) -> Measured:
        outcome = self._evaluator.evaluate(genomes, is_thorough=True)
        return Measured(outcome.metrics, outcome.shapes)

    def measure_wanted(self, genomes: Genomes, wanted: Collection[str]) -> Measured:
        has_points = any(METRICS[column].key in wanted for column in _OF_POINTS)
        outcome = self._evaluator.evaluate(genomes, True, has_points)
        if not has_points:
            outcome.metrics[np.flatnonzero(have_shapes(genomes))[:, None], _OF_POINTS] = np.nan
        return Measured(outcome.metrics, outcome.shapes)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        """Pad or crop each row, and bring any shape within range. Any row is a grammar."""
        repaired = np.zeros((len(genomes), GENES), np.uint16)
        repaired[:, : genomes.shape[1]] = genomes[:, :GENES]
        shaped = with_shapes(repaired, shapes_of(repaired))
        return np.where(have_shapes(repaired)[:, None], shaped, repaired)

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        return likeness.differences(*for_both(self._looks, genomes, others))

    def read(self, text: str) -> Genome | Invalid:
        grammar, bar, shape = text.partition("|")
        genome = self._read_grammar(grammar)
        if isinstance(genome, Invalid):
            return genome
        if not bar:
            return self.repair(genome[None], np.empty((1, 1), np.uint64))[0]
        if genome[GRAMMAR_GENES:].any():
            return Invalid(f"with a shape, its grammar may have only {GRAMMAR_GENES} genes")
        genes = read_numbers(shape)
        return Invalid(genes) if isinstance(genes, str) else with_shapes(genome, genes)

    def _read_grammar(self, text: str) -> Genome | Invalid:
        name, _, genes = text.rpartition(":")
        name, words = name.strip().lower() or self._family.name, re.findall(r"[^\s,;]+", genes)
        if name not in (choice.key for choice in BNF.choices):
            return Invalid(f"'{clipped(name)}' is not the name of a BNF")
        for place, word in enumerate(words, start=1):
            if not re.fullmatch("[0-9]{1,5}", word) or int(word) > 65535:
                found = f"'{clipped(word)}', at position {place}"
                return Invalid(f"{found}, is not a gene from 0 to 65535")
        if not 0 < len(words) <= GENES:
            return Invalid(f"it has {len(words)} genes, and must have from 1 to {GENES}")
        genome = np.pad(np.array(words, np.uint16), (0, GENES - len(words)))
        if name == self._family.name:
            return genome
        try:
            return self.from_script(self._script(genome, name))
        except UserError as error:
            fault = str(error).rstrip(".")
            return Invalid(f"it is of the {name} BNF, and in its grammar at {fault}")

    def write(self, genome: Genome) -> str:
        genes = np.trim_zeros(grammar_of(genome), "b").tolist() or [0]
        if have_shapes(genome):
            genes += ["|", *shapes_of(genome).tolist()]
        return f"{self._family.name}: {' '.join(map(str, genes))}"

    def details(self, genome: Genome) -> dict[str, Any]:
        outcome = self._evaluator.grown(genome)
        return {"grammar": self.to_script(genome), **_details(outcome)}

    def build(self, genome: Genome) -> Model:
        return self._model(self._evaluator.grown(genome).net, bool(have_shapes(genome)))

    def skin(self, genome: Genome) -> Mesh:
        return modelling.body(self._evaluator.grown(genome).net)

    def features(self, genome: Genome) -> tuple[str, ...]:
        return words_for(shapes_of(genome), *self._is_given) if have_shapes(genome) else ()

    def bulk(self, genome: Genome) -> Bulk:
        net = self._evaluator.grown(genome).net
        return Bulk(modelling.body(net), modelling.columns(net, self._ground))

    def preview(self, genome: Genome) -> Mesh:
        return self.build(genome).whole()

    def to_script(self, genome: Genome) -> str:
        steps = self._evaluator.grown(genome).steps[0]
        note = f"// The face budget stopped this design after step {steps}.\n"
        grammar = self._script(grammar_of(genome), self._family.name)
        grammar += as_lines(shapes_of(genome)) if have_shapes(genome) else ""
        return note + grammar if steps < self._design["steps"] else grammar

    def from_script(self, text: str) -> Genome:
        return genome_for_text(text, self._family)

    def perform(self, text: str, step: int | None = None) -> Performance:
        steps = self._design["steps"]
        step = steps if step is None else min(step, steps)
        outcome = self._evaluator.evaluate_text(text, step)
        model = self._model(outcome.net, parse_shape(text) is not None)
        return Performance(outcome.metrics[0], _details(outcome), model, step, steps)

    def _model(self, net: Net, has_shape: bool) -> Model:
        return Model(modelling.body(net), modelling.trim(net, self._ground, is_fine=has_shape), {})

    def _looks(self, genomes: Genomes) -> Array:
        return self._evaluator.evaluate(genomes).looks

    def _script(self, genome: Genome, name: str) -> str:
        source = rule_family(name, self._design["depth"])
        numbers = _words(genome, source.bnf, blank_derivation())
        return as_text(source.words[number] for number in numbers)


@kernel
def _words(genome: Genome, bnf: Bnf, derivation: Derivation) -> Ints:
    derive(bnf, genome, derivation)
    return derivation.words[: derivation.counts[0].words]


def _details(outcome: Outcome) -> dict[str, int]:
    counts = {key: int(outcome.net.counts[0][key]) for key in ("vertices", "edges")}
    return {**counts, "steps": int(outcome.steps[0])}


def create(design: Settings, site: Site) -> ScriptedLanguage:
    return Surfaces(design, site)
