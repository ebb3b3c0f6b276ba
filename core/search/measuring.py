"""A language's own metrics, followed by the user's goals and the registered measures."""

from collections.abc import Callable, Collection
from functools import lru_cache, partial

import numpy as np

from ..geometry.mesh import Mesh
from ..languages.giving_way import ASIDE
from ..languages.hooks import HookDesign
from ..languages.on_site import OnSite
from ..languages.protocol import (
    Language,
    LanguageSpec,
    Measured,
    Performance,
    SkipsSlowMetrics,
)
from ..measures.design import Design, measure_design
from ..memo import memoised
from ..schema import Floats, Genome, Genomes


class Measurer:
    def __init__(self, spec: LanguageSpec, language: Language, on_site: OnSite) -> None:
        self._spec, self._language, self._on_site = spec, language, on_site
        self._keys = [metric.key for metric in spec.metrics]
        self._skips = language.measure_wanted if isinstance(language, SkipsSlowMetrics) else None
        self.added = {*spec.own_goals, *spec.registered}  # these are measured in Python
        self._idle = {
            metric.key: metric.idle_value
            for metric in map(spec.metric, spec.registered)
            if metric.idle_value is not None and not on_site.site.present >= set(metric.needs)
        }
        # All the plans of a brief have one skin, which the gallery would measure for each.
        self._measure_skin = lru_cache(maxsize=1)(
            lambda skin, keys: measure_design(Design(skin, on_site.site), keys)
        )
        # The designs on show are described after every generation, and few of them change.
        self._measure_one = memoised(
            lambda genome, wanted: self.measure(genome[None].copy(), wanted).metrics[0],
            lambda genome, wanted: (genome.tobytes(), frozenset(wanted)),
            size=128,
        )

    def measure(self, genomes: Genomes, wanted: Collection[str]) -> Measured:
        """Measure valid genomes. A slow or an added metric that is not wanted is NaN."""
        declared = {key.removeprefix(ASIDE) for key in wanted}
        own = self._skips(genomes, declared) if self._skips else self._language.measure(genomes)
        if not self.added:
            return own
        metrics = np.full((len(genomes), len(self._keys)), np.nan)
        metrics[:, : own.metrics.shape[1]] = own.metrics
        for row, genome in enumerate(genomes if self.added.intersection(wanted) else ()):
            for_hooks = HookDesign(
                partial(self._all_named, genome, own.metrics[row]),
                partial(self._on_site.build, genome),
                partial(self._on_site.details, genome),
            )
            self._fill(metrics[row], wanted, for_hooks, partial(self._on_site.skin, genome))
        return own._replace(metrics=metrics)

    def completed(self, genome: Genome, metrics: Floats, keys: Collection[str]) -> Floats:
        """Return one design's metrics with these filled in, but for the user's unwanted goals."""
        gaps = {key for key in keys if np.isnan(metrics[self._keys.index(key)])}
        if not (wanted := gaps - self._spec.own_goals.keys()):
            return metrics
        return np.where(np.isnan(metrics), self._measure_one(genome, wanted), metrics)

    def performed(self, made: Performance, wanted: Collection[str]) -> Performance:
        """Return what a script made in the brief's coordinates, with the added metrics."""
        model = self._on_site.placed(made.model)
        metrics = np.append(made.metrics, [np.nan] * len(self.added))
        for_hooks = HookDesign(
            lambda: self._named(made.metrics), lambda: model, lambda: made.details
        )
        self._fill(metrics, {*wanted, *self._spec.registered}, for_hooks, lambda: made.model.body)
        return made._replace(metrics=metrics, model=model)

    def _fill(
        self,
        metrics: Floats,
        wanted: Collection[str],
        for_hooks: HookDesign,
        skin: Callable[[], Mesh],
    ) -> None:
        values = {
            key: goal(for_hooks) for key, goal in self._spec.own_goals.items() if key in wanted
        }
        values |= {key: value for key, value in self._idle.items() if key in wanted}
        keys = [key for key in self._spec.registered if key in wanted and key not in values]
        if declared := tuple(key.removeprefix(ASIDE) for key in keys):
            measured = self._measure_skin(skin(), declared)
            values |= {key: measured[name] for key, name in zip(keys, declared, strict=True)}
        for key, value in values.items():
            metrics[self._keys.index(key)] = value

    def _all_named(self, genome: Genome, metrics: Floats) -> dict[str, float]:
        is_whole = not np.isnan(metrics).any()
        return self._named(metrics if is_whole else self._language.measure(genome[None]).metrics[0])

    def _named(self, metrics: Floats) -> dict[str, float]:
        return dict(zip(self._keys, metrics.tolist(), strict=False))
