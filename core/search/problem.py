"""A brief made ready to measure and score designs."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, cast

import numpy as np

from ..brief.interior import interior_brief
from ..brief.model import Brief
from ..errors import UserError
from ..goals.figures import BORN, MET, SCORE, figure_rules, fill_all_figures
from ..goals.scoring import Scorer
from ..kernels.randomness import Purpose, streams
from ..languages import open_language
from ..languages.batch import Batch, blank_batch
from ..languages.on_site import OnSite
from ..languages.protocol import (
    BatchBreeding,
    DrawnLanguage,
    GivesAdvice,
    HostLanguage,
    Language,
    LockingLanguage,
    Performance,
    ScriptedLanguage,
    SizesToGoals,
    WarnsOfSite,
)
from ..measures.neighbours import unprotectable
from ..schema import Floats, Genome, Genomes, Ints
from ..site.standing import require_overlap
from .designs import Designs
from .looks import Looks
from .measuring import Measurer
from .taste.leanings import Leaning, displeasure
from .taste.learnt import Learnt
from .taste.measures import ShapeMeasures


class Taste(NamedTuple):
    """This is what the designer has said of particular designs."""

    favourites: Genomes  # genomes; likeness to the nearest counts as one more goal
    marked: Genomes  # genomes with a score given by hand
    marks: Floats
    learnt: Learnt  # from picks; it shares that goal


@contextmanager
def _blaming_boundaries(brief: Brief) -> Iterator[None]:
    """Name boundaries that leave no room at all, where a language could only guess the cause."""
    try:
        yield
    except UserError:
        require_overlap(brief.site)
        raise


class Problem:
    def __init__(self, brief: Brief, language: Language | None = None) -> None:
        self.brief = brief
        with _blaming_boundaries(brief):
            self.language = language or open_language(
                brief.language, brief.design, brief.local_site
            )
        if isinstance(self.language, SizesToGoals):
            self.language.size_to(brief.goals)
        self.on_site = OnSite(brief.language, self.language, brief.local_site)
        self.looks = Looks(self.language, self.on_site, brief)
        self._wanted = {*brief.goals, *brief.gallery_measures}
        self._measurer = Measurer(brief.language, self.language, self.on_site)
        self.shape_measures = ShapeMeasures(
            brief.language, self.language, self.on_site, self._measurer
        )
        self._scorer = Scorer(brief.goals, brief.language.metrics, brief.design)
        self._figure_rules, self._columns = figure_rules(
            self._scorer, brief.gallery_measures, brief.language.metrics, brief.design
        )
        self._favourites: Genomes | None = None
        self._leanings: list[Leaning] = []
        self._marks: dict[int, float] = {}
        self.full_score = self._scorer.full_score
        weights = self._scorer.weights
        self.weights = np.abs(weights[weights != 0])  # one for each objective

    def with_taste(self, taste: Taste) -> Problem:
        problem = copy.copy(self)
        # Relative to the goals, so that picks sway a brief with many as they do one with few.
        pick_weight = self.brief.search["pick_weight"] * (float(self.weights.sum()) or 1.0)
        learnt, favourites = taste.learnt, taste.favourites
        if (len(favourites) or learnt.counts) and pick_weight:
            is_slow = self.shape_measures.is_slow
            problem._leanings = [each for each in learnt.leanings if not is_slow(each.name)]
            # The latest picks have what was liked, and likeness to them is quick to tell.
            if learnt.is_closing_in or problem._leanings != learnt.leanings:
                favourites = np.concatenate([favourites, learnt.latest_picks])
            problem._favourites = favourites if len(favourites) else None
            problem.full_score += pick_weight
            problem.weights = np.append(self.weights, pick_weight)
            problem._columns = self._columns._replace(
                losses=slice(self._columns.losses.start, None)
            )
        shapes = self._measurer.measure(taste.marked, ()).shapes
        problem._marks = dict(zip(shapes.tolist(), taste.marks.tolist(), strict=True))
        return problem

    def check(self) -> None:
        """Raise UserError if a search could not start."""
        self.brief.require_goals()
        with _blaming_boundaries(self.brief):
            self.language.check_site()

    @cached_property
    def site_warnings(self) -> list[str]:
        language = self.language
        own = language.site_warnings(self.brief.goals) if isinstance(language, WarnsOfSite) else []
        return own + unprotectable(self.brief.local_site)

    @cached_property
    def blank_genome(self) -> Genome:
        """It has the size and the type of this language's genomes."""
        none = self.language.seed(streams(0, 0, Purpose.SEEDING, 0), False)
        return np.zeros(none.shape[1], none.dtype)

    def advice(self, champions: Designs) -> list[str]:
        if not isinstance(self.language, GivesAdvice):
            return []
        return self.language.advice(self.brief.goals, self.judge(champions.metrics[0])["metrics"])

    def evaluate(self, genomes: Genomes, born: int | Ints = 0) -> Designs:
        genomes = np.ascontiguousarray(genomes)
        return self._scored(genomes, *self._measurer.measure(genomes, self._wanted), born)

    def rescored(self, designs: Designs) -> Designs:
        """Return designs that were measured under this brief, scored with this problem's taste."""
        return self._scored(designs.genomes, designs.metrics, designs.shapes, designs.born)

    def _scored(self, genomes: Genomes, metrics: Floats, shapes: Ints, born: int | Ints) -> Designs:
        figures = np.zeros((len(genomes), self._figure_rules.width))
        fill_all_figures(
            np.ascontiguousarray(metrics), np.ascontiguousarray(shapes), figures, self._figure_rules
        )
        figures[:, BORN] = born
        return self.with_picks(genomes, figures)

    def with_picks(self, genomes: Genomes, figures: Floats) -> Designs:
        """Add the designer's taste to figures that the goals have just given."""
        designs = Designs(genomes, figures, self._columns)
        losses = []
        if self._favourites is not None:
            losses.append(self.language.differences(genomes, self._favourites).min(axis=1))
        if self._leanings:
            values = self.shape_measures.some_of(designs, [each.name for each in self._leanings])
            losses.append(displeasure(values, self._leanings))
        if losses:
            figures[:, -1] = self.weights[-1] * (sum(losses) / len(losses))
            figures[:, SCORE] += self.weights[-1] - figures[:, -1]
        for shape, mark in self._marks.items():
            # Shared out over the objectives, a mark counts under every kind of ranking.
            rows = designs.shapes == np.uint64(shape)
            designs.losses[rows] = (self.full_score - mark) * self.weights / self.weights.sum()
            designs.scores[rows] = mark
        return designs

    def blank_batch(self, like: Genomes, threads: int) -> Batch:
        own_metrics = len(self.brief.language.metrics) - len(self._measurer.added)
        return blank_batch(like, own_metrics, self._figure_rules, threads)

    @property
    def measures_in_python(self) -> bool:
        """It is true if a goal is the user's own, or needs a mesh built for each design."""
        return bool(self._wanted & self._measurer.added)

    def batch_workers(self, batch: Batch) -> list[Callable[[], None]]:
        """Return one for each thread, or none if the language or a goal needs Python."""
        if not isinstance(self.language, BatchBreeding) or self.measures_in_python:
            return []
        return [self.language.batch_worker(batch, self._wanted, n) for n in range(batch.threads)]

    def metrics_with(self, designs: Designs, keys: list[str]) -> Floats:
        """Return (designs, metrics), with these measured even if the search skipped them."""
        is_asked = [metric.key in keys for metric in self.brief.language.metrics]
        if np.isnan(designs.metrics[:, is_asked]).any():
            return self._measurer.measure(designs.genomes, {*self._wanted, *keys}).metrics
        return designs.metrics

    @property
    def scripted(self) -> ScriptedLanguage:
        if self.brief.language.script is None:
            raise UserError(f"{self.brief.language.label} have no text to read or edit.")
        return cast(ScriptedLanguage, self.language)

    @property
    def drawn(self) -> DrawnLanguage:
        if not self.brief.language.has_drawings:
            raise UserError(f"{self.brief.language.label} have no drawings: only plans do.")
        return cast(DrawnLanguage, self.language)

    def interior_brief(self, genome: Genome, part: int) -> Brief:
        if not self.brief.language.interior_label:
            raise UserError(f"{self.brief.language.label} have no inside to plan.")
        return interior_brief(self.brief, cast(HostLanguage, self.language).inside(genome, part))

    def lock(self, genome: Genome, parts: list[int], floors: list[int]) -> str:
        if not self.brief.language.lock_key:
            raise UserError(f"{self.brief.language.label} have no parts to lock.")
        return cast(LockingLanguage, self.language).lock(genome, parts, floors)

    def perform(self, step: int | None = None) -> Performance:
        """Run the brief's own script."""
        made = self.scripted.perform(self.brief.script, step)
        return self._measurer.performed(made, self._wanted)

    def script_as_genome(self) -> str:
        return self.language.write(self.scripted.from_script(self.brief.script))

    def judge(self, metrics: Floats) -> dict[str, Any]:
        """Return what the goals alone say of one design's metrics, ready for JSON."""
        values = zip(self.brief.language.metrics, metrics.tolist(), strict=True)
        goals, misses = self.brief.goals, self._scorer.misses(metrics[None])[0]
        return {
            "score": self._scorer.full_score - float(misses @ self._scorer.weights),
            "metrics": {
                metric.key: int(value) if value.is_integer() else value
                for metric, value in values
                if not math.isnan(value)
            },
            "unmet": [key for key in compress(goals, misses > MET) if goals[key].required],
        }

    def describe(self, designs: Designs, row: int, is_short: bool = False) -> dict[str, Any]:
        """Return one design's figures for JSON. A short one measures only for the headline."""
        spec = self.brief.language
        keys = spec.headline if is_short else [metric.key for metric in spec.metrics]
        return {
            **self.judge(
                self._measurer.completed(designs.genomes[row], designs.metrics[row], keys)
            ),
            "score": float(designs.scores[row]),
            "generation": int(designs.figures[row, BORN]),
            "genome": self.language.write(designs.genomes[row]),
            "features": list(self.on_site.features(designs.genomes[row])),
            "scored_by_hand": int(designs.shapes[row]) in self._marks,
        }
