"""Goals that no block can meet, found by counting cells.

With the number of rules fixed, the number of flats settles several metrics and limits others. Two
goals conflict if no number of flats suits both. The counts hold only for the published grammar.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from ...goals.goal import Goal
from ...schema import Bools, Ints, Metric, Settings
from .rulebook import PUBLISHED, rulebook_of
from .siting import cell_size

_FREEDOMS = ("fit_plot", "ground_floor", "variable_length", "branching", "entrances")
_EXTENTS = ("footprint_x", "footprint_y", "height")
_VIEWS = ("view_px", "view_nx", "view_py", "view_ny")
_Wanted = Mapping[str, tuple[float, float]]  # the least and the most that meet each goal


def conflicts(metrics: Sequence[Metric], goals: Mapping[str, Goal], design: Settings) -> list[str]:
    """Return a sentence for each goal, or set of goals, that no block can meet."""
    wanted = {
        key: goal.interval()
        for key, goal in goals.items()
        if goal.aim is None and (goal.weight > 0 or goal.required)
    }
    length = design["length"]
    is_countable = rulebook_of(design) == PUBLISHED and not any(design[key] for key in _FREEDOMS)
    suits = _suitable_flat_counts(wanted, design) if is_countable else {}
    possible = [key for key in suits if suits[key].any()]
    groups: list[tuple[str, ...]] = [(key,) for key in suits if key not in possible]
    groups += [(a, b) for a, b in combinations(possible, 2) if not (suits[a] & suits[b]).any()]
    if is_countable and not groups:
        groups += _overfilled_box(wanted, suits, design)
    if "no_view" in wanted:
        blind = wanted["no_view"][0]
        views = [key for key in _VIEWS if key in wanted]
        groups += [(key, "no_view") for key in views if wanted[key][0] + blind > 100]

    by_key = {metric.key: metric for metric in metrics}
    sentences = []
    for group in groups:
        named = (f"{by_key[key].label} ({goals[key].phrase(by_key[key])})" for key in group)
        verdict = "cannot hold together" if len(group) > 1 else "cannot be met"
        sentences.append(
            f"{' and '.join(named)} {verdict} with a size of {length} pieces (Flats + corridors)."
        )
    return sentences


def _counts(length: int) -> tuple[Ints, Ints]:
    """Return each number of flats that a design might have, and its cells of circulation."""
    flats = np.arange(min(length, 4 * (length + 1) // 5) + 1)
    return flats, length + 2 - flats


def _suitable_flat_counts(wanted: _Wanted, design: Settings) -> dict[str, Bools]:
    """Return for each countable goal whether each number of flats in `_counts` can meet it."""
    length, (x, y, z), shape = design["length"], cell_size(design), design["lattice"]
    flats, circulation = _counts(length)
    cells = 4 * flats + circulation
    settled = {
        "flats": flats,
        "apartments": 100 * flats / length,
        "circulation": circulation,
        "circulation_share": 100 * circulation / cells,
        "floor_area": x * y * cells,
        "volume": x * y * z * cells,
    }
    limits = {
        **{key: (value, value) for key, value in settled.items()},
        "height": (2 * z, z * np.minimum(circulation, shape[2])),
        "footprint_x": (x, x * np.minimum(cells, shape[0])),
        "footprint_y": (y, y * np.minimum(cells, shape[1])),
    }
    suits = {}
    for key, (low, high) in wanted.items():
        if key in limits:
            least, most = limits[key]
            # A share of the rules is rounded to whole flats.
            slack = 50 / length if key == "apartments" else 0
            suits[key] = (low - slack <= most) & (least <= high + slack)
    return suits


def _overfilled_box(
    wanted: _Wanted, suits: Mapping[str, Bools], design: Settings
) -> list[tuple[str, ...]]:
    """Return the goals on extent, with those that ask for more cells than fit within them."""
    x, y, z = (
        math.floor(min(wanted.get(key, (0, math.inf))[1] / size + 1e-9, side))
        for key, side, size in zip(_EXTENTS, design["lattice"], cell_size(design), strict=True)
    )
    flats, circulation = _counts(design["length"])
    fits = 4 * flats + circulation <= x * y * (z - 1) + 1
    box = tuple(key for key in _EXTENTS if key in wanted)
    if box and not fits.any():
        return [box]
    return [(*box, key) for key in suits if key not in box and not (suits[key] & fits).any()]
