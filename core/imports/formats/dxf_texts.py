"""What a drawing's texts say: the levels of spots, and the names of areas."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...schema import Array
from .dxf_pieces import Piece

# A whole number is more often a point's or a house's, so a level has decimals.
_LEVEL = re.compile(
    r"(?:[x×+±▽▼∇]|(?:[EGRF]L|ELEV|[HZ]|NGF|NAP)\.?)?[ :=]*([+-]?\d{0,4}[.,]\d{1,4}) ?(?:m|')?",
    re.IGNORECASE,
)
_LEVEL_TAG = re.compile(
    r"elev|level|height|h(ö|oe?)he|hoogte|^alt|cot[ae]|quota|kot[ae]|niv|v[yý][sš]ka|mag|rz[eę]d"
    r"|^(z|h|el|rl)\d?$|표고|標高|高程",
    re.IGNORECASE,
)
_MOST_LABELS = 4  # in one area: more are of the things that stand in it
_REACH = 6  # heights of its letters, from a text to its spot


def _level(text: str) -> float | None:
    found = _LEVEL.fullmatch(text.replace("\u2212", "-"))
    return float(found[1].replace(",", ".")) if found else None


def _attributed(mark: Piece) -> float | None:
    """Return the level among a block's attributes: one that is called so, or its only decimal."""
    for tag, text in mark.words:
        if _LEVEL_TAG.search(tag) and (level := _level(text + ".0" * text.isdigit())) is not None:
            return level
    levels = [level for _, text in mark.words if (level := _level(text)) is not None]
    return levels[0] if len(levels) == 1 else None


def _spots(pieces: Sequence[Piece]) -> Array:
    return np.asarray(shapely.points(np.reshape([p.points[0, :2] for p in pieces], (-1, 2))))


def written_levels(marks: Sequence[Piece], texts: Sequence[Piece]) -> list[tuple[Piece, float]]:
    """Return each spot that has a level in an attribute or a text, and none as its z."""
    levels = {n: level for n, mark in enumerate(marks) if (level := _attributed(mark)) is not None}
    numbers = [(text, level) for text in texts if (level := _level(text.words[0][1])) is not None]
    spots, places = _spots(marks), _spots([text for text, _ in numbers])
    reach = np.array([_REACH * text.height for text, _ in numbers])
    said, near = shapely.STRtree(spots).query(places, "dwithin", reach)

    order = np.argsort(shapely.distance(places[said], spots[near]), kind="stable")
    paired: set[int] = set()
    taken: set[int] = set()
    for text, mark in zip(said[order].tolist(), near[order].tolist(), strict=True):
        # The centre of a large circle is no spot.
        if text not in paired and mark not in taken and marks[mark].height < reach[text] / 3:
            paired.add(text)
            taken.add(mark)
            levels.setdefault(mark, numbers[text][1])
    found = [(marks[n], level) for n, level in levels.items() if not marks[n].points[0, 2]]

    # Where a layer is of little but levels, and they have no marks, each stands on its own spot.
    alone = [number for n, number in enumerate(numbers) if n not in paired]
    counts, totals = Counter(text.layer for text, _ in alone), Counter(text.layer for text in texts)
    return found + [
        (t, level) for t, level in alone if counts[t.layer] > max(2, totals[t.layer] / 2)
    ]


class Labels:
    """Labels are the texts that may name areas."""

    def __init__(self, texts: Sequence[Piece]) -> None:
        self._texts, self._tree = texts, shapely.STRtree(_spots(texts))

    def names(self, layer: str, shapes: Array) -> list[str | None]:
        """Return a name for each area, from the one layer of texts that best names them all."""
        found: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        areas, texts = self._tree.query(shapes, "contains")
        order = np.argsort(-shapely.area(shapes)[areas], kind="stable")
        # Of areas within one another, a text names the smallest.
        for text, area in dict(
            zip(texts[order].tolist(), areas[order].tolist(), strict=True)
        ).items():
            found[self._texts[text].layer][area].append(self._texts[text].words[0][1])

        def merit(source: str) -> float:
            is_akin = layer.lower() in source.lower()
            shares = (
                1 / len(said) / (1 + 3 * _is_decimal(said[0])) for said in found[source].values()
            )
            return sum(shares) * (1 + is_akin)

        best = found[max(found, key=merit)] if found else {}
        best = {area: said for area, said in best.items() if len(said) <= _MOST_LABELS}
        return [min(best[n], key=_is_decimal) if n in best else None for n in range(len(shapes))]


def _is_decimal(text: str) -> bool:
    """Return whether a text is a level or a size, which makes a poor name."""
    return _level(text) is not None or text.endswith(("m2", "m²"))
