"""The forms language, as the engine sees it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...schema import Array, Settings
from ...site.model import Site
from ..plumbing import for_both, partners
from ..protocol import Invalid, Measured, Model, Performance, ScriptedLanguage, Variation
from . import aimed_breeding, breeding, likeness, modelling
from . import tokens as t
from .encoding import conform_all, rules_for
from .evaluation import Evaluator, Outcome
from .grounding import floor_level, seen_from_floor
from .notation import as_lines, parse
from .refusals import why_not
from .spec import PROGRAM, operators_of, runaway_warnings

_REACHING = 0.3  # the share of children that branch towards an attractor
_SEED_SHARES = (1.0, 0.85, 0.7, 0.55, 0.4)
_TRIES = 4  # for each place in the first generation
_FEWEST_CHANGES = 6  # that evaluate a first design worth its place


class Forms:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._rules, self._site = design, rules_for(design), site
        asked = np.broadcast_to(design["seed_size"], 3)
        # The user did not choose a found origin, so the seed cube gives way to what is round it.
        may_shrink = site.viewpoint.found and not site.seed_solids
        for share in _SEED_SHARES if may_shrink else ():
            with suppress(UserError):
                self._stand({**design, "seed_size": asked * (share, share, 1)})
                break
        else:
            self._stand(design)
            share = 1.0
        self._seed_share = share

    def _stand(self, design: Settings) -> None:
        self._level = floor_level(design, self._site)
        site = seen_from_floor(self._site, self._level)
        self._evaluator = Evaluator(design, site)
        self._targets = np.reshape([point.at for point in site.attractors], (-1, 3))

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        shrunk = f"To fit the plot, the seed cube is shrunk to {self._seed_share:.0%} in plan."
        return runaway_warnings(goals, self._site) + [shrunk] * (self._seed_share < 1)

    def check_site(self) -> None:
        if not any(
            t.takes_amount(t.OPERATORS.index(name)) for name in operators_of(self._design)[0]
        ):
            raise UserError("No operator that changes the solid is ticked: tick Extrude, at least.")

    def seed(self, streams: Array, published: bool) -> Array:
        genomes = np.zeros((len(streams), self._design["length"]), np.int64)
        waiting = np.arange(len(streams))
        for _ in range(1 if published else _TRIES):
            fresh, own_streams = genomes[waiting], streams[waiting]
            breeding.seed(fresh, self._rules, own_streams)
            genomes[waiting], streams[waiting] = fresh, own_streams
            waiting = waiting[self._evaluator.evaluate(fresh, False).changes < _FEWEST_CHANGES]
        if not published:
            # Ready-made programs, and the brief's own, give some of it a head start.
            starters, lucky = self._starters(), streams[:, 0] % 3 == 0
            own_streams = streams[lucky]
            parents = starters[(own_streams[:, 0] // 3 % len(starters)).astype(np.int64)]
            genomes[lucky] = self.vary(parents, parents, own_streams, Variation(False, 0.02, 0))[0]
        return genomes

    def _starters(self) -> Array:
        texts = PROGRAM.ready_made()
        own = self._design[PROGRAM.text_key]
        programs = map(_tokens, [*texts, *[own] * len(texts) * bool(own)])
        return np.concatenate([self._conformed(program) for program in programs])

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        children, fathers = mothers.copy(), partners(mothers, fathers, variation.published)
        rates = float(variation.mutation_rate), float(variation.crossover_rate)
        made = breeding.breed(children, fathers, *rates, variation.published, self._rules, streams)
        if len(self._targets) and variation.mutation_rate and not variation.published:
            perches = np.empty(len(children), aimed_breeding.PERCH)
            chosen = aimed_breeding.aim(perches, self._targets, _REACHING, streams)
            children[chosen] = self._branched(mothers[chosen], perches[chosen], streams[chosen])
        return children, made

    def measure(self, genomes: Array) -> Measured:
        outcome = self._evaluator.evaluate(genomes, is_thorough=True)
        return Measured(outcome.metrics, outcome.shapes)

    def repair(self, genomes: Array, streams: Array) -> Array:
        return self._conformed(genomes)

    def differences(self, genomes: Array, others: Array) -> Array:
        return likeness.differences(*for_both(self._looks, genomes, others))

    def read(self, text: str) -> Array | Invalid:
        try:
            return self.from_script(text)
        except _NotAllowedError as error:
            return Invalid(f"at {str(error).rstrip('.')}", _tokens(text)[0])
        except UserError as error:
            return Invalid(f"at {str(error).rstrip('.')}")

    def write(self, genome: Array) -> str:
        return "; ".join(as_lines(genome.tolist(), self._rules.arity))

    def details(self, genome: Array) -> dict[str, Any]:
        return _details(self._evaluator.evaluate(genome[None], False))

    def build(self, genome: Array) -> Model:
        return self._model(self._evaluator.evaluate(genome[None], False))

    def preview(self, genome: Array) -> Mesh:
        return self.build(genome).whole()

    def to_script(self, genome: Array) -> str:
        return "".join(line + "\n" for line in as_lines(genome.tolist(), self._rules.arity))

    def from_script(self, text: str) -> Array:
        program = parse(text)
        genome = self._conformed(np.array([[word for word, _ in program]]))[0]
        kept = genome.tolist()
        place = 0
        for word, where in program:
            # A procedure that the text leaves out gets an empty line.
            while place < len(kept) and _is_filler(kept[place], word):
                place += 1
            if place == len(kept) or kept[place] != word:
                raise _NotAllowedError(
                    str(where.fault(why_not(word, where.text, self._design, self._rules)))
                )
            place += 1
        return genome

    def perform(self, text: str, step: int | None = None) -> Performance:
        program = _tokens(text)
        steps = int(self._evaluator.evaluate(program, False).changes[0])
        step = steps if step is None else min(step, steps)
        outcome = self._evaluator.evaluate(program, True, step)
        return Performance(outcome.metrics[0], _details(outcome), self._model(outcome), step, steps)

    def _model(self, outcome: Outcome) -> Model:
        model = modelling.model(outcome.solid, self._design["storey_height"])
        return modelling.on_ground(model, self._level, self._site)

    def _branched(self, genomes: Array, perches: Array, streams: Array) -> Array:
        self._evaluator.evaluate(genomes, False, perches=perches)
        aimed_breeding.branch_out(genomes, perches, self._design["unit"], self._rules, streams)
        return genomes

    def _conformed(self, genomes: Array) -> Array:
        return conform_all(
            np.ascontiguousarray(genomes, np.int64), self._design["length"], self._rules
        )

    def _looks(self, genomes: Array) -> Array:
        looks = self._evaluator.evaluate(genomes, is_thorough=False).looks
        return looks.reshape(len(genomes), 2 * looks.shape[1])


class _NotAllowedError(UserError):
    """A program that reads well, but that the encoding does not allow."""


def _details(outcome: Outcome) -> dict[str, Any]:
    limit = (None, "most_operators", "most_faces")[outcome.crops[0]]
    return {"steps": int(outcome.changes[0]), "cropped_by": limit}


def _tokens(text: str) -> Array:
    return np.array([[word for word, _ in parse(text)]], np.int64)


def _is_filler(kept: int, wanted: int) -> bool:
    is_case = t.kind_of(kept) == t.kind_of(wanted) == t.CASE
    return is_case and t.number_of(kept) < t.number_of(wanted)


def create(design: Settings, site: Site) -> ScriptedLanguage:
    return Forms(design, site)
