"""A language's metrics, followed by those of the user's own goals."""

import math
from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from ..languages.hooks import Design
from ..languages.on_site import OnSite
from ..languages.protocol import Language, LanguageSpec, Measured, Performance, SkipsSlowMetrics
from ..schema import Array


class Measurer:
    def __init__(
        self, spec: LanguageSpec, language: Language, on_site: OnSite, wanted: Collection[str]
    ) -> None:
        self._spec, self._language, self._on_site, self._wanted = spec, language, on_site, wanted
        self._quickly: Callable[[Array], Measured] = language.measure
        if isinstance(language, SkipsSlowMetrics):
            self._quickly = partial(language.measure_wanted, wanted=wanted)

    def measure_wanted(self, genomes: Array) -> Measured:
        """A slow metric that is not wanted is NaN."""
        return self._extended(self._quickly(genomes), genomes)

    def also(self, keys: Collection[str]) -> "Measurer":
        return Measurer(self._spec, self._language, self._on_site, {*self._wanted, *keys})

    def measure_all(self, genomes: Array) -> Measured:
        """All the language's metrics. A user's goal still runs only where it is wanted."""
        return self._extended(self._language.measure(genomes), genomes)

    def performed(self, made: Performance) -> Performance:
        design = Design(lambda: self._named(made.metrics), lambda: made.model, lambda: made.details)
        return made._replace(metrics=np.append(made.metrics, self._own_values(design)))

    def _extended(self, measured: Measured, genomes: Array) -> Measured:
        if not self._spec.own_goals:
            return measured
        own = np.empty((len(genomes), len(self._spec.own_goals)))
        for row, genome in enumerate(genomes):
            design = Design(
                partial(self._all_named, genome, measured.metrics[row]),
                partial(self._on_site.build, genome),
                partial(self._on_site.details, genome),
            )
            own[row] = self._own_values(design)
        return measured._replace(metrics=np.hstack([measured.metrics, own]))

    def _all_named(self, genome: Array, metrics: Array) -> dict[str, float]:
        is_whole = not np.isnan(metrics).any()
        return self._named(metrics if is_whole else self._language.measure(genome[None]).metrics[0])

    def _named(self, metrics: Array) -> dict[str, float]:
        return dict(
            zip((metric.key for metric in self._spec.metrics), metrics.tolist(), strict=False)
        )

    def _own_values(self, design: Design) -> list[float]:
        goals = self._spec.own_goals.items()
        return [measure(design) if key in self._wanted else math.nan for key, measure in goals]
