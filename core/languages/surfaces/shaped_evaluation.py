"""Growing and measuring surfaces, with or without a shape."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...schema import Genome, Genomes, Settings
from ...site.model import Site
from .evaluation import Evaluator, Outcome
from .notation import parse, parse_shape
from .pattern import Pattern
from .shape_genes import grammar_of, have_shapes, shapes_of
from .shaping import Shaped, Shaper
from .spec import SPEC

_MOST_EFFORT = 3e8  # for one solution of a pattern's equations: about a fifth of a second
_KEPT_FACES = 200_000
_PATTERN_KEYS = ("bnf", "depth", "steps", "most_faces", "type_noise", "noise_seed")
_Key = tuple[tuple[str, object], ...]


class _Known(NamedTuple):
    shaped: Shaped
    steps: int
    outcomes: dict[tuple[bool, bool], Outcome]  # by whether thorough, and whether with points


class ShapedEvaluator(Evaluator):
    def __init__(self, design: Settings, site: Site) -> None:
        super().__init__(design, site)
        self._key = tuple((key, design[key]) for key in _PATTERN_KEYS)
        self._shaper = Shaper(self._surroundings, self._environment)
        self._recent: dict[bytes, _Known] = {}

    def evaluate(
        self, genomes: Genomes, is_thorough: bool = False, has_points: bool = True
    ) -> Outcome:
        """Grow each design. Without `has_points`, a shape's distances from points may be left 0."""
        is_shaped = have_shapes(genomes)
        if not len(shaped := np.flatnonzero(is_shaped)):
            return super().evaluate(genomes, is_thorough)
        outcomes = [self._one(genome, is_thorough, has_points) for genome in genomes[shaped]]
        if len(plain := np.flatnonzero(~is_shaped)):
            outcomes.append(super().evaluate(genomes[plain], is_thorough))
        order = np.argsort(np.append(shaped, plain))
        metrics, shapes, looks, steps = (
            np.concatenate([outcome[field] for outcome in outcomes])[order] for field in range(4)
        )
        return Outcome(metrics, shapes, looks, steps, outcomes[-1].net)

    def evaluate_text(self, text: str, steps: int) -> Outcome:
        """Grow a typed grammar as it is. Raise UserError if it is at fault, or too large."""
        words = [word.text for word in parse(text)]
        if (genes := parse_shape(text)) is None:
            return self.evaluate_typed(words, steps)
        pattern = Pattern.of(_flat_evaluator(self._key).evaluate_typed(words, steps).net, steps)
        if pattern.effort > _MOST_EFFORT:
            raise UserError(
                f"At step {steps} the surface has {len(pattern.net.faces):,} faces, which is too "
                "many to give a shape. Stop at an earlier step, or take out the shape's lines."
            )
        outcome = self.measure_net(*self._shaper.shaped(pattern, genes), True, True)
        return outcome._replace(steps=np.array([steps]))

    def grown(self, genome: Genome) -> Outcome:
        """Return one design's net and steps. Most are asked for just after they were measured."""
        if (known := self._recent.get(genome.tobytes())) and known.outcomes:
            return [*known.outcomes.values()][-1]
        return self.evaluate(genome[None])

    def pattern(self, genome: Genome) -> Pattern:
        return _pattern(self._key, grammar_of(genome).tobytes())

    def _one(self, genome: Genome, is_thorough: bool, has_points: bool) -> Outcome:
        if not (known := self._recent.get(key := genome.tobytes())):
            pattern = self.pattern(genome)
            known = _Known(self._shaper.shaped(pattern, shapes_of(genome)), pattern.steps, {})
            if len(self._recent) * len(known.shaped.cuts) > _KEPT_FACES:
                self._recent.clear()
            self._recent[key] = known
        if not (outcome := known.outcomes.get((is_thorough, has_points))):
            # Another thread may be measuring the same net, and writes the same values into it.
            outcome = self.measure_net(*known.shaped, is_thorough, has_points)
            outcome.steps[0] = known.steps
            known.outcomes[is_thorough, has_points] = outcome
        return outcome


@lru_cache(maxsize=8)
def _flat_evaluator(key: _Key) -> Evaluator:
    """Return what grows patterns, on which the site and its forces have no bearing."""
    usual = {setting.key: setting.default for setting in SPEC.settings}
    return Evaluator(usual | dict(key) | {"scale": 1.0, "start_width": 2.0}, Site())


@lru_cache(maxsize=48)
def _pattern(key: _Key, grammar: bytes) -> Pattern:
    """Return a grammar's pattern. Few differ in a run, and a change of the site changes none."""
    genome = np.frombuffer(grammar, np.uint16)[None].copy()
    outcome = _flat_evaluator(key).evaluate(genome)
    pattern = Pattern.of(outcome.net, int(outcome.steps[0]))
    if pattern.effort > _MOST_EFFORT:
        return _pattern(tuple((dict(key) | {"steps": pattern.steps - 1}).items()), grammar)
    return pattern
