"""How much a design looks like others: in the space under it, and in the words for it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..brief.model import Brief
from ..geometry.height_maps import HEIGHT_MAP, height_map, overlaps
from ..languages.on_site import OnSite
from ..languages.protocol import ChecksDesigns, Language
from ..memo import memoised
from ..schema import Array, Bools, Floats, Genome, Genomes
from .designs import Designs

_FREE_OVERLAP = 0.5  # up to which two designs are different buildings
_NEAR_COPY = 0.17  # beyond that
_FREE_LIKENESS = 0.4  # in its place, by a language's own differences
# What a design loses for the nearest of the others, and for each of them: by their excess
# overlap, and by their shared words.
_NEAREST, _EACH = np.array([5.0, 0.08]), np.array([0.5, 0.04])
_WORD_WEIGHTS = (0.35, 0.2, 0.1, 0.05)  # of a design's features, unless all are the same
_BROKEN = 1e6  # what a design loses if it does not work
_REMEMBERED = 512


class Look(NamedTuple):
    genome: Genome
    heights: Array  # (1,) HEIGHT_MAP, or (0,) where the language's own differences serve
    words: tuple[str, ...]
    works: bool


class Looks:
    """Looks remembers the designs that it has seen lately, since each needs a mesh built."""

    def __init__(self, language: Language, on_site: OnSite, brief: Brief) -> None:
        self._language, self._on_site = language, on_site
        self._by_bulk = brief.idea_count > 0
        # Where they are quick they count too, as one overhang can add much to the space under it.
        self._by_differences = not self._by_bulk or brief.language.idea_interval > 1
        self._look = memoised(self._look_at, np.ndarray.tobytes, _REMEMBERED)

    def of(self, genomes: Genomes) -> list[Look]:
        return list(map(self._look, genomes))

    def _look_at(self, genome: Genome) -> Look:
        language, heights = self._language, np.zeros(0, HEIGHT_MAP)
        if self._by_bulk:
            heights = height_map(self._on_site.skin(genome))
        works = not isinstance(language, ChecksDesigns) or language.works(genome)
        return Look(genome.copy(), heights, self._on_site.features(genome), works)

    def likeness(self, looks: Sequence[Look], others: Sequence[Look]) -> Floats:
        """Return (2, looks, others): their excess overlap, and their shared words."""
        shared = np.zeros((len(looks), len(others)))
        if self._by_bulk:
            maps = np.frombuffer(bytearray().join(o.heights.data for o in others), HEIGHT_MAP)
            shared = np.array([overlaps(look.heights, maps) for look in looks])
        if self._by_differences:
            genomes = (np.array([look.genome for look in each]) for each in (looks, others))
            shared = np.maximum(shared, 1 - self._language.differences(*genomes))
        words = [[_shared_words(look.words, other.words) for other in others] for look in looks]
        return np.array([_excess(shared - _FREE_OVERLAP), words])

    def crowding(self, genomes: Genomes, others: Genomes, counts: Bools, is_close: bool) -> Floats:
        """Return what each design loses for being like those others that count, (designs, others).

        Unless the look is close, it goes by the language's own differences, and builds no mesh.
        """
        if not is_close:
            shared = 1 - self._language.differences(genomes, others)
            overlap = _excess(shared - _FREE_LIKENESS) * counts
            return _crowding(np.array([overlap, 0 * overlap]))
        looks = self.of(genomes)
        likeness = self.likeness(looks, self.of(others)) * counts
        return _crowding(likeness) + [_BROKEN * (not look.works) for look in looks]

    def spread(self, designs: Designs, worth: Floats, count: int) -> list[int]:
        """Return row 0, then up to `count` more: each in turn has most worth less crowding."""
        looks = self.of(designs.genomes)
        worth = np.where([look.works for look in looks], worth, worth - _BROKEN)
        chosen, likeness = [0], np.empty((2, designs.size, 0))
        # A language's own differences cost about the same for one design as for all.
        table = self.likeness(looks, looks) if self._by_differences else None
        for _ in range(min(count, designs.size - 1)):
            last = chosen[-1]
            row = self.likeness([looks[last]], looks)[:, 0] if table is None else table[:, last]
            likeness = np.dstack([likeness, row])
            merits = worth - _crowding(likeness)
            merits[chosen] = -np.inf
            chosen.append(int(merits.argmax()))
        return chosen


def _excess(beyond_free: Floats) -> Floats:
    """Return a cost of overlap that starts gently, and for near copies outweighs all else."""
    return np.maximum(beyond_free, 0) ** 2 + np.maximum(beyond_free - _NEAR_COPY, 0)


def _crowding(likeness: Floats) -> Floats:
    """Return what each design loses for being like the others, as a share of the best score."""
    return _NEAREST @ likeness.max(axis=2) + _EACH @ likeness.sum(axis=2)


def _shared_words(words: tuple[str, ...], others: tuple[str, ...]) -> float:
    if set(words) == set(others):
        return 1.0
    return sum(weight for weight, word in zip(_WORD_WEIGHTS, words, strict=False) if word in others)
