"""Each design's rank, key figures and features, under it in the viewport."""

from typing import Any

import numpy as np

from ...core.schema import Floats
from ...core.worker.answers import ShownDesign, Snapshot
from ..scene import display
from .charting import free_width
from .pen import BACKDROP, LINE, Pen, on_screen
from .result import features_text, headline

_PADDING, _DROP = 10, 20
# How many figures a label has, and how many words below those, from the most room to the least.
_LENGTHS = ((2, 4), (2, 3), (2, 2), (1, 2), (1, 1), (0, 1), (2, 0), (1, 0), (0, 0))


def apart(boxes: Floats) -> list[int]:
    """Return which boxes (n, 4: left, bottom, right, top) meet no earlier one that is kept."""
    kept: list[int] = []
    for n, box in enumerate(boxes):
        meets = (boxes[kept, :2] < box[2:]) & (boxes[kept, 2:] > box[:2])
        if not meets.all(axis=1).any():
            kept.append(n)
    return kept


def draw_labels(context: Any, snapshot: Snapshot) -> None:
    pen, selected = Pen(context), display.selected_places(context.scene)
    spots = _foot_edges(context, len(snapshot["designs"]))
    places = sorted(spots, key=lambda place: (place not in selected, place))
    if not places:
        return
    designs = [snapshot["designs"][place] for place in places]
    edges = np.array([spots[place] for place in places])
    middles = edges.mean(axis=1)
    # All say less as the designs draw together, so that they can still be compared.
    for figures, words in _LENGTHS:
        texts = [_lines(snapshot, design, figures, words) for design in designs]
        sizes = np.array([(max(map(pen.width_of, t)) + _PADDING, LINE * len(t)) for t in texts])
        lows = middles - sizes * (0.5, 1) - (0, _DROP - LINE)
        if len(drawn := apart(np.hstack([lows, lows + sizes]))) == len(places):
            break
    # Each hangs from a line along its own design's foot.
    stems = np.stack([middles, middles - (0, _DROP - LINE)], axis=1)
    pen.lines(np.concatenate([edges[drawn], stems[drawn]]), "axis")
    pen.boxes(lows[drawn], sizes[drawn, None], BACKDROP)
    for n in drawn:
        plain = "unmet" if designs[n]["unmet"] else "axis" if places[n] else "best"
        style = "chosen" if places[n] in selected else plain
        for line, text in enumerate(reversed(texts[n])):
            pen.text(text, middles[n, 0], lows[n, 1] + 4 + LINE * line, 0.5, style)


def _lines(snapshot: Snapshot, design: ShownDesign, figures: int, words: int) -> list[str]:
    first = f"#{design['rank']}  {headline(snapshot, design, figures)}".strip()
    return list(filter(None, (first, features_text(design, words))))


def _foot_edges(context: Any, count: int) -> dict[int, Floats]:
    """Return by place the near edge of each visible design's foot, as (2, 2) in pixels."""
    spots, right = {}, free_width(context)
    for place, obj in enumerate(display.shown_objects(context.scene)[:count]):
        if obj is not None and obj.visible_get(viewport=context.space_data):
            matrix = np.array(obj.matrix_world)
            base = np.array(obj.bound_box)[[0, 3, 7, 4]] @ matrix[:3, :3].T + matrix[:3, 3]
            corners, is_seen = on_screen(context, base)
            edges = np.stack([corners, np.roll(corners, 1, axis=0)], axis=1)
            nearest = edges[edges[:, :, 1].sum(axis=1).argmin()]
            if is_seen.all() and 0 < nearest[:, 0].mean() < right and np.abs(nearest).max() < 1e5:
                spots[place] = nearest
    return spots
