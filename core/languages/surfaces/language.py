"""The surfaces language, as the engine sees it."""

import re
from typing import Any

import numpy as np

from ...errors import UserError, clipped
from ...geometry.mesh import Mesh
from ...kernels.jit import kernel
from ...schema import Array, Settings
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import for_both
from ..protocol import Invalid, Measured, Model, Performance, ScriptedLanguage, Variation
from . import breeding, likeness, modelling, seeding
from .bnf_tables import Bnf, universe
from .derivation import GENES, Derivation, blank_derivation, derive
from .evaluation import Evaluator
from .grammar_to_genome import genome_for
from .net import Net
from .notation import as_text, parse
from .spec import BNF, GRAMMAR

_TRIES = 12  # for each place in the first generation
_SEEDING_RATES = (0.05, 0.1, 0.3)


class Surfaces:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._relief = design, site.relief
        self._universe = universe(design["bnf"])
        self._evaluator = Evaluator(design, site)

    def check_site(self) -> None:
        """The seed has been checked against the walls already, and any seed can grow."""

    def seed(self, streams: Array, published: bool) -> Array:
        genomes = np.zeros((len(streams), GENES), np.uint16)
        breeding.breed_as_published(genomes, 1.0, False, streams)
        if published or not len(starters := self._starters()):
            return genomes
        # Random genomes get one try. Where they fail, ready-made ones are varied until one passes.
        waiting = np.arange(len(streams))
        picks = genomes[:, :2] % len(starters)
        for attempt in range(_TRIES):
            metrics = self._evaluator.evaluate(genomes[waiting], is_thorough=False).metrics
            waiting = waiting[~seeding.is_promising(metrics, self._design["steps"])]
            rate = _SEEDING_RATES[attempt % len(_SEEDING_RATES)] * (attempt < _TRIES - 1)
            own_streams = streams[waiting]
            parents = starters[picks[waiting, 0]], starters[picks[waiting, 1]]
            genomes[waiting] = self.vary(*parents, own_streams, Variation(False, rate, rate))[0]
            streams[waiting] = own_streams
        return genomes

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        children = mothers.copy()
        if variation.published:
            return children, breeding.breed_as_published(
                children, variation.mutation_rate, True, streams
            )
        made = breeding.breed(
            children,
            fathers,
            float(variation.mutation_rate),
            float(variation.crossover_rate),
            self._universe.bnf,
            self._design["depth"],
            blank_derivation(),
            blank_derivation(),
            streams,
        )
        return children, made

    def measure(self, genomes: Array) -> Measured:
        outcome = self._evaluator.evaluate(genomes, is_thorough=True)
        return Measured(outcome.metrics, outcome.shapes)

    def repair(self, genomes: Array, streams: Array) -> Array:
        """Every row of genes is a grammar, so only a damaged one changes."""
        repaired = np.zeros((len(genomes), GENES), np.uint16)
        repaired[:, : genomes.shape[1]] = genomes[:, :GENES]
        return repaired

    def differences(self, genomes: Array, others: Array) -> Array:
        return likeness.differences(*for_both(self._looks, genomes, others))

    def read(self, text: str) -> Array | Invalid:
        name, _, genes = text.rpartition(":")
        name, words = name.strip().lower() or self._universe.name, re.findall(r"[^\s,;]+", genes)
        if name not in (choice.key for choice in BNF.choices):
            return Invalid(f"'{clipped(name)}' is not the name of a BNF")
        for place, word in enumerate(words, start=1):
            if not re.fullmatch("[0-9]{1,5}", word) or int(word) > 65535:
                return Invalid(
                    f"'{clipped(word)}', at position {place}, is not a gene from 0 to 65535"
                )
        if not 0 < len(words) <= GENES:
            return Invalid(f"it has {len(words)} genes, and must have from 1 to {GENES}")
        genome = np.pad(np.array(words, np.uint16), (0, GENES - len(words)))
        if name == self._universe.name:
            return genome
        try:
            return self.from_script(self._script(genome, name))
        except UserError as error:
            return Invalid(
                f"it is of the {name} BNF, and in its grammar at {str(error).rstrip('.')}"
            )

    def write(self, genome: Array) -> str:
        genes = np.trim_zeros(genome, "b").tolist() or [0]
        return f"{self._universe.name}: {' '.join(map(str, genes))}"

    def details(self, genome: Array) -> dict[str, Any]:
        outcome = self._evaluator.evaluate(genome[None], is_thorough=False)
        return {
            "grammar": self.to_script(genome),
            **_counts(outcome.net),
            "steps": int(outcome.steps[0]),
        }

    def build(self, genome: Array) -> Model:
        return self._model(self._evaluator.evaluate(genome[None], is_thorough=False).net)

    def bulk(self, genome: Array) -> Bulk:
        net = self._evaluator.evaluate(genome[None], is_thorough=False).net
        return Bulk(modelling.body(net), modelling.columns(net, self._relief))

    def preview(self, genome: Array) -> Mesh:
        return self.build(genome).whole()

    def to_script(self, genome: Array) -> str:
        steps = self._evaluator.evaluate(genome[None], is_thorough=False).steps[0]
        note = f"// The face budget stopped this design after step {steps}.\n"
        return note * bool(steps < self._design["steps"]) + self._script(
            genome, self._universe.name
        )

    def from_script(self, text: str) -> Array:
        return genome_for(parse(text), self._universe, self._design["depth"])

    def perform(self, text: str, step: int | None = None) -> Performance:
        steps = self._design["steps"]
        step = steps if step is None else min(step, steps)
        outcome = self._evaluator.evaluate_typed([word.text for word in parse(text)], step)
        details = {**_counts(outcome.net), "steps": step}
        return Performance(outcome.metrics[0], details, self._model(outcome.net), step, steps)

    def _model(self, net: Net) -> Model:
        return Model(modelling.body(net), modelling.trim(net, self._relief), {})

    def _looks(self, genomes: Array) -> Array:
        return self._evaluator.evaluate(genomes, is_thorough=False).looks

    def _starters(self) -> Array:
        """The ready-made grammars that do well on this site, and as many again of the user's."""
        bnf, depth, steps = (self._design[key] for key in ("bnf", "depth", "steps"))
        ready = seeding.ready_made(bnf, depth)
        metrics = self._evaluator.evaluate(ready, is_thorough=False).metrics
        ready = ready[good] if (good := seeding.is_promising(metrics, steps)).any() else ready
        own = seeding.expressed([self._design[GRAMMAR.text_key]], bnf, depth)
        return np.concatenate([own.repeat(max(1, len(ready)), axis=0), ready])

    def _script(self, genome: Array, name: str) -> str:
        source = universe(name)
        numbers = _words(genome, source.bnf, self._design["depth"], blank_derivation())
        return as_text(source.words[number] for number in numbers)


@kernel
def _words(genome: Array, bnf: Bnf, depth_limit: int, derivation: Derivation) -> Array:
    derive(bnf, depth_limit, genome, derivation)
    return derivation.words[: derivation.counts[0].words]


def _counts(net: Net) -> dict[str, int]:
    return {key: int(net.counts[0][key]) for key in ("vertices", "edges")}


def create(design: Settings, site: Site) -> ScriptedLanguage:
    return Surfaces(design, site)
