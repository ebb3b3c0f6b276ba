"""The surfaces language, as the engine sees it."""

import re
from typing import Any

import numpy as np

from ...errors import UserError, clipped
from ...geometry.mesh import Mesh
from ...kernels.jit import kernel
from ...schema import Array, Floats, Genome, Genomes, Ints, Settings, Streams
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import for_both
from ..protocol import Invalid, Measured, Model, Performance, ScriptedLanguage, Variation
from . import breeding, likeness, modelling, seeding
from .bnf_tables import Bnf, rule_family
from .derivation import GENES, Derivation, blank_derivation, derive
from .evaluation import Evaluator, Outcome
from .grammar_to_genome import genome_for
from .net import Net
from .notation import as_text, parse
from .spec import BNF, GRAMMAR

_TRIES = 12  # for each place in the first generation
_SEEDING_RATES = (0.05, 0.1, 0.3)


class Surfaces:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._relief = design, site.relief
        self._family = rule_family(design["bnf"], design["depth"])
        self._evaluator = Evaluator(design, site)

    def check_site(self) -> None:
        """Do nothing: the seed has been checked against the walls, and any seed can grow."""

    def seed(self, streams: Streams, published: bool) -> Genomes:
        genomes = np.zeros((len(streams), GENES), np.uint16)
        breeding.breed_as_published(genomes, 1.0, False, streams)
        if published or not len(starters := self._starters()):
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
        children, bnf = mothers.copy(), self._family.bnf
        rates = float(variation.mutation_rate), float(variation.crossover_rate)
        if variation.published:
            return children, breeding.breed_as_published(children, rates[0], True, streams)
        work = blank_derivation(), blank_derivation()
        return children, breeding.breed(children, fathers, rates, bnf, work, streams)

    def measure(self, genomes: Genomes) -> Measured:
        outcome = self._evaluator.evaluate(genomes, is_thorough=True)
        return Measured(outcome.metrics, outcome.shapes)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        """Pad or crop each row. Any row of genes is a grammar, so only a damaged one changes."""
        repaired = np.zeros((len(genomes), GENES), np.uint16)
        repaired[:, : genomes.shape[1]] = genomes[:, :GENES]
        return repaired

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        return likeness.differences(*for_both(self._looks, genomes, others))

    def read(self, text: str) -> Genome | Invalid:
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
        genes = np.trim_zeros(genome, "b").tolist() or [0]
        return f"{self._family.name}: {' '.join(map(str, genes))}"

    def details(self, genome: Genome) -> dict[str, Any]:
        outcome = self._evaluator.evaluate(genome[None])
        return {"grammar": self.to_script(genome), **_details(outcome)}

    def build(self, genome: Genome) -> Model:
        return self._model(self._evaluator.evaluate(genome[None]).net)

    def bulk(self, genome: Genome) -> Bulk:
        net = self._evaluator.evaluate(genome[None]).net
        return Bulk(modelling.body(net), modelling.columns(net, self._relief))

    def preview(self, genome: Genome) -> Mesh:
        return self.build(genome).whole()

    def to_script(self, genome: Genome) -> str:
        steps = self._evaluator.evaluate(genome[None]).steps[0]
        note = f"// The face budget stopped this design after step {steps}.\n"
        grammar = self._script(genome, self._family.name)
        return note + grammar if steps < self._design["steps"] else grammar

    def from_script(self, text: str) -> Genome:
        return genome_for(parse(text), self._family)

    def perform(self, text: str, step: int | None = None) -> Performance:
        steps = self._design["steps"]
        step = steps if step is None else min(step, steps)
        outcome = self._evaluator.evaluate_typed([word.text for word in parse(text)], step)
        model = self._model(outcome.net)
        return Performance(outcome.metrics[0], _details(outcome), model, step, steps)

    def _model(self, net: Net) -> Model:
        return Model(modelling.body(net), modelling.trim(net, self._relief), {})

    def _looks(self, genomes: Genomes) -> Array:
        return self._evaluator.evaluate(genomes).looks

    def _starters(self) -> Genomes:
        """Return the ready-made grammars that do well here, and as many again of the user's."""
        bnf, depth, steps = (self._design[key] for key in ("bnf", "depth", "steps"))
        ready = seeding.ready_made(bnf, depth)
        metrics = self._evaluator.evaluate(ready).metrics
        ready = ready[good] if (good := seeding.is_promising(metrics, steps)).any() else ready
        own = seeding.genomes_of([self._design[GRAMMAR.text_key]], bnf, depth)
        return np.concatenate([own.repeat(max(1, len(ready)), axis=0), ready])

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
