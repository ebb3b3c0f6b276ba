"""The forms language, as the engine sees it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.mesh import Mesh
from ...goals.goal import Goal
from ...schema import Floats, Genome, Genomes, Settings, Streams
from ...site.model import Site
from ..plumbing import for_both, partners
from ..protocol import Invalid, Measured, Model, Performance, ScriptedLanguage, Variation
from . import aimed_breeding, breeding, likeness, modelling, move_breeding
from . import tokens as t
from .encoding import conform_all, rules_for
from .evaluation import Evaluator, Outcome
from .features import features
from .floor_level import floor_level, seen_from_floor
from .move_breeding import have_moves
from .notation import as_lines, parse
from .settings import PROGRAM, makes_buildings, operators_of
from .sizing import size_for
from .spec import METRICS, runaway_warnings
from .violations import explain_violation

_AIMED_SHARE = 0.3  # the share of children that branch towards an attractor
_FLOOR_AREA = [metric.key for metric in METRICS].index("floor_area")
_SEED_SHARES = (1.0, 0.85, 0.7, 0.55, 0.4)
_TRIES = 4  # for each place in the first generation
_FEWEST_CHANGES = 6  # that make a first design worth its place


class Forms:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._rules, self._site = design, rules_for(design), site
        asked = np.broadcast_to(design["seed_size"], 3)
        # The user did not choose a found origin, so the seed cube gives way to what is round it.
        may_shrink = site.viewpoint.found and not site.seed_solids
        for share in _SEED_SHARES if may_shrink else ():
            with suppress(UserError):
                self._set_up({**design, "seed_size": asked * (share, share, 1)})
                break
        else:
            self._set_up(design)
            share = 1.0
        self._seed_share, self._makes_buildings = share, makes_buildings(design)
        self._last: tuple[bytes, Outcome] | None = None
        self.size_to({})

    def _set_up(self, design: Settings) -> None:
        self._level = floor_level(design, self._site)
        self._from_floor = site = seen_from_floor(self._site, self._level)
        self._evaluator = Evaluator(design, site, self._site.relief, self._level)
        self._targets = np.reshape([point.at for point in site.attractors], (-1, 3))

    def size_to(self, goals: Mapping[str, Goal]) -> None:
        self._size = size_for(self._design, self._from_floor, goals)

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        shrunk = f"To fit the plot, the seed cube is shrunk to {self._seed_share:.0%} in plan."
        return runaway_warnings(goals, self._site) + [shrunk] * (self._seed_share < 1)

    def check_site(self) -> None:
        names = operators_of(self._design)[0]
        if not any(t.takes_amount(t.OPERATORS.index(name)) for name in names):
            raise UserError("No operator that changes the solid is ticked: tick Extrude, at least.")

    def seed(self, streams: Streams, published: bool) -> Genomes:
        if self._makes_buildings and not published:
            return self._first_buildings(streams)
        genomes = np.zeros((len(streams), self._design["length"]), np.int64)
        waiting = np.arange(len(streams))
        for _ in range(1 if published else _TRIES):
            fresh, own_streams = genomes[waiting], streams[waiting]
            breeding.seed(fresh, self._rules, own_streams)
            genomes[waiting], streams[waiting] = fresh, own_streams
            waiting = waiting[self._evaluator.evaluate(fresh).changes < _FEWEST_CHANGES]
        if not published:
            # Ready-made programs, and the brief's own, give some of it a head start.
            starters, lucky = self._starters(), streams[:, 0] % 3 == 0
            own_streams = streams[lucky]
            parents = starters[(own_streams[:, 0] // 3 % len(starters)).astype(np.int64)]
            genomes[lucky] = self.vary(parents, parents, own_streams, Variation(False, 0.02, 0))[0]
        return genomes

    def _first_buildings(self, streams: Streams) -> Genomes:
        def floor_areas(programs: Genomes) -> Floats:
            return self._evaluator.evaluate(self._conformed(programs)).metrics[:, _FLOOR_AREA]

        genomes = self._conformed(move_breeding.first_programs(streams, self._size, floor_areas))
        if own := self._design[PROGRAM.text_key]:
            lucky = streams[:, 0] % 6 == 0
            parents = self._conformed(_tokens(own)).repeat(lucky.sum(), axis=0)
            genomes[lucky] = self.vary(parents, parents, streams[lucky], Variation(False, 0.02, 0))[
                0
            ]
        return genomes

    def _starters(self) -> Genomes:
        texts = [text for text in PROGRAM.ready_made() if not have_moves(_tokens(text))[0]]
        own = self._design[PROGRAM.text_key]
        programs = map(_tokens, [*texts, *[own] * len(texts) * bool(own)])
        return np.concatenate([self._conformed(program) for program in programs])

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        # A program of faces that finds itself among buildings may become one.
        by_moves = have_moves(mothers) | (self._makes_buildings & (streams[:, 0] % 4 == 0))
        if variation.published or not by_moves.any():
            return self._vary_faces(mothers, fathers, streams, variation)
        children, total = mothers.copy(), 0
        for rows, vary in ((by_moves, self._vary_moves), (~by_moves, self._vary_faces)):
            if rows.any():
                children[rows], made = vary(mothers[rows], fathers[rows], streams[rows], variation)
                total += made
        return children, total

    def _vary_moves(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, made = move_breeding.varied(mothers, fathers, streams, variation, self._size)
        return self._conformed(children), made

    def _vary_faces(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, fathers = mothers.copy(), partners(mothers, fathers, variation.published)
        variation = Variation(variation.published, *map(float, variation[1:]))
        made = breeding.breed(children, fathers, variation, self._rules, streams)
        if len(self._targets) and variation.mutation_rate and not variation.published:
            anchors = np.empty(len(children), aimed_breeding.ANCHOR)
            chosen = aimed_breeding.pick_targets(anchors, self._targets, _AIMED_SHARE, streams)
            aimed, anchors, unit = mothers[chosen], anchors[chosen], self._design["unit"]
            self._evaluator.evaluate(aimed, anchors=anchors)
            aimed_breeding.branch_out(aimed, anchors, unit, self._rules, streams[chosen])
            children[chosen] = aimed
        return children, made

    def measure(self, genomes: Genomes) -> Measured:
        outcome = self._evaluator.evaluate(genomes, is_thorough=True)
        return Measured(outcome.metrics, outcome.shapes)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        return self._conformed(genomes)

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        return likeness.differences(*for_both(self._looks, genomes, others))

    def read(self, text: str) -> Genome | Invalid:
        try:
            return self.from_script(text)
        except UserError as error:
            parsed = _tokens(text)[0] if isinstance(error, _NotAllowedError) else None
            return Invalid(f"at {str(error).rstrip('.')}", parsed)

    def write(self, genome: Genome) -> str:
        return "; ".join(as_lines(genome.tolist(), self._rules.arity))

    def details(self, genome: Genome) -> dict[str, Any]:
        return _details(self._built(genome))

    def skin(self, genome: Genome) -> Mesh:
        return modelling.skin(self._built(genome).solid, self._level)

    def features(self, genome: Genome) -> tuple[str, ...]:
        return features(self._built(genome).effects)

    def build(self, genome: Genome) -> Model:
        return self._model(self._built(genome))

    def preview(self, genome: Genome) -> Mesh:
        return self.build(genome).whole()

    def to_script(self, genome: Genome) -> str:
        return "".join(line + "\n" for line in as_lines(genome.tolist(), self._rules.arity))

    def from_script(self, text: str) -> Genome:
        program = parse(text)
        genome = self._conformed(np.array([[word for word, _ in program]]))[0]
        kept, place = genome.tolist(), 0
        for word, where in program:
            # A procedure that the text leaves out gets an empty line.
            while place < len(kept) and _is_filler(kept[place], word):
                place += 1
            if place == len(kept) or kept[place] != word:
                reason = explain_violation(word, where.text, self._design, self._rules)
                raise _NotAllowedError(str(where.fault(reason)))
            place += 1
        return genome

    def perform(self, text: str, step: int | None = None) -> Performance:
        program = _tokens(text)
        steps = int(self._evaluator.evaluate(program).changes[0])
        step = steps if step is None else min(step, steps)
        outcome = self._evaluator.evaluate(program, True, step)
        return Performance(outcome.metrics[0], _details(outcome), self._model(outcome), step, steps)

    def _built(self, genome: Genome) -> Outcome:
        """Return one design. The last is kept, as its skin and its words are asked for in turn."""
        last = self._last
        if last is None or last[0] != genome.tobytes():
            last = self._last = genome.tobytes(), self._evaluator.evaluate(genome[None])
        return last[1]

    def _model(self, outcome: Outcome) -> Model:
        storey = self._design["storey_height"]
        return modelling.model(outcome.solid, storey, self._level, self._site)

    def _conformed(self, genomes: Genomes) -> Genomes:
        rows = np.ascontiguousarray(genomes, np.int64)
        return conform_all(rows, self._design["length"], self._rules)

    def _looks(self, genomes: Genomes) -> Floats:
        return self._evaluator.evaluate(genomes).looks


class _NotAllowedError(UserError):
    """The program reads well, but the encoding does not allow it."""


def _details(outcome: Outcome) -> dict[str, Any]:
    limit = (None, "most_operators", "most_faces")[outcome.cropped_by[0]]
    return {"steps": int(outcome.changes[0]), "cropped_by": limit}


def _tokens(text: str) -> Genomes:
    return np.array([[word for word, _ in parse(text)]], np.int64)


def _is_filler(kept: int, wanted: int) -> bool:
    is_case = t.kind_of(kept) == t.kind_of(wanted) == t.CASE
    return is_case and t.number_of(kept) < t.number_of(wanted)


def create(design: Settings, site: Site) -> ScriptedLanguage:
    return Forms(design, site)
