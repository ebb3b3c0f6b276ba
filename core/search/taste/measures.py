"""The measures that a taste can lean on: traits of the shape, metrics, and the language's words."""

from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from ...geometry.traits import TRAITS, cell_traits, skin_traits
from ...languages.on_site import OnSite
from ...languages.protocol import FillsCells, Language, LanguageSpec
from ...schema import Floats, Genome, Genomes
from ..designs import Designs
from ..measuring import Measurer

# A trait's name is its key. The others have one of these before the key or the word.
METRIC, WORD = "metric ", "word "
_HEIGHT = "height"  # a language's own metric stands in for this trait, as it needs no mesh
_REMEMBERED = 1024  # designs
_Seen = TypeVar("_Seen")


def _remembering(look: Callable[[Genome], _Seen]) -> Callable[[Genome], _Seen]:
    @lru_cache(_REMEMBERED)
    def cached(genes: bytes, kind: "np.dtype[np.integer[Any]]") -> _Seen:
        return look(np.frombuffer(genes, kind).copy())

    return lambda genome: cached(genome.tobytes(), genome.dtype)


class ShapeMeasures:
    def __init__(
        self, spec: LanguageSpec, language: Language, on_site: OnSite, measurer: Measurer
    ) -> None:
        self._measurer, self._keys = measurer, [metric.key for metric in spec.metrics]
        self._names = [key if key == _HEIGHT else METRIC + key for key in self._keys]
        self._cells = language.cells if isinstance(language, FillsCells) else None
        self._traits = _remembering(lambda genome: skin_traits(on_site.skin(genome)))
        self._words = _remembering(on_site.features)

    def is_slow(self, name: str) -> bool:
        """Return whether a measure takes many times as long as making a design does."""
        return self._cells is not None and name.startswith(WORD)

    def all_of(self, designs: Designs) -> dict[str, Floats]:
        """Return (designs,) by name, less the metrics that the search skips."""
        metrics = zip(self._names, designs.metrics.T, strict=True)
        known = {name: column for name, column in metrics if np.isfinite(column).all()}
        return self._traits_of(designs.genomes) | known | self._words_of(designs.genomes)

    def some_of(self, designs: Designs, names: Collection[str]) -> Floats:
        """Return (designs, names), with no more work than those need. An unknown one is 0."""
        metrics, is_asked = designs.metrics, [name in names for name in self._names]
        if np.isnan(metrics[:, is_asked]).any():
            keys = [key for key, name in zip(self._keys, self._names, strict=True) if name in names]
            metrics = self._measurer.measure(designs.genomes, keys).metrics
        found = dict(zip(self._names, metrics.T, strict=True))
        if any(name in TRAITS and name not in found for name in names):
            found = self._traits_of(designs.genomes) | found
        if any(name.startswith(WORD) for name in names):
            found |= self._words_of(designs.genomes)
        columns = [found.get(name, np.zeros(designs.size)) for name in names]
        return np.array(columns).reshape(len(names), designs.size).T

    def _traits_of(self, genomes: Genomes) -> dict[str, Floats]:
        if self._cells:
            traits = cell_traits(*self._cells(genomes))
        else:
            traits = np.array([self._traits(genome) for genome in genomes])
        return dict(zip(TRAITS, np.nan_to_num(traits).reshape(-1, len(TRAITS)).T, strict=True))

    def _words_of(self, genomes: Genomes) -> dict[str, Floats]:
        said = [self._words(genome) for genome in genomes]
        return {
            WORD + word: np.array([word in words for words in said], float)
            for word in sorted(set().union(*said))
        }


def phrase(name: str, is_liked: bool, spec: LanguageSpec) -> str:
    """Return the words for more of a measure, or for less."""
    if name in TRAITS:
        return TRAITS[name][not is_liked]
    metric = next((each for each in spec.metrics if METRIC + each.key == name), None)
    if metric is None:
        return "not " * (not is_liked) + name.removeprefix(WORD).removeprefix(METRIC)
    label = metric.label[:1].lower() + metric.label[1:]
    if metric.unit in ("m", "°"):
        return f"{'greater' if is_liked else 'smaller'} {label}"
    is_plural = label.endswith("s") and not label.endswith("ss")
    return f"{'more' if is_liked else 'fewer' if is_plural else 'less'} {label}"
