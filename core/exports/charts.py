"""Charts as lines, dots and labels in pixels, y up. The overlay and the report both draw these."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..schema import Floats, figure
from .scales import Scale

_MOST_POINTS = 400  # in a curve
_LEFT, _RIGHT, _BOTTOM, _TOP = 46, 14, 24, 30


@dataclass
class Chart:
    """Its styles are rule, axis, mark, mean, best, crowd, shown and chosen. Last is on top."""

    width: float
    height: float
    lines: list[tuple[str, Floats]] = field(default_factory=list)  # segments, (n, 2, 2)
    dots: list[tuple[str, Floats]] = field(default_factory=list)  # (n, 2)
    # Text, x, y, the share of the text that lies left of x, and a style.
    labels: list[tuple[str, float, float, float, str]] = field(default_factory=list)
    paths: Floats = field(default_factory=lambda: np.empty((0, 1, 2)))  # (designs, points, 2)

    def nearest(self, x: float, y: float, reach: float) -> int | None:
        """Return the design whose dot or line is nearest a point; of two equals, the earlier."""
        if not len(self.paths):
            return None
        starts = self.paths if self.paths.shape[1] == 1 else self.paths[:, :-1]
        along = self.paths[:, -starts.shape[1] :] - starts
        offsets = np.array([x, y]) - starts
        shares = (offsets * along).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9)
        gaps = np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * along, axis=2).min(axis=1)
        return int(gaps.argmin()) if gaps.min() <= reach else None


def thinned(statistics: Floats) -> Floats:
    """Return few enough rows of (generations, columns) to draw, with the first and the last."""
    count = min(len(statistics), _MOST_POINTS)
    return statistics[np.linspace(0, len(statistics) - 1, count).round().astype(int)]


def curves(
    statistics: Floats,
    marks: Sequence[int],
    width: float,
    height: float,
    cursor: int | None = None,
    is_ruled: bool = False,
) -> Chart:
    """Chart the scores in (rows, 4 or more), which start generation, champion, best, mean."""
    chart = _with_axes(width, height)
    generations, scores = statistics[:, 0], statistics[:, [1, 3]]
    last = max(generations[-1], 1)
    across = (0, last), (_LEFT, width - _RIGHT)
    # The first random generations are far below the rest, and would flatten what matters.
    low = min(scores[len(scores) // 25 :].min(), scores[:, 0].min())
    up = (low, max(scores.max(), low + 0.01)), (_BOTTOM, height - _TOP)
    for style, at in (("mark", marks), ("chosen", [] if cursor is None else [cursor])):
        chart.lines.append((style, _uprights(np.interp(at, *across), _BOTTOM, height - _TOP)))
    for style, curve in (("mean", scores[:, 1]), ("best", scores[:, 0])):
        points = np.column_stack([np.interp(generations, *across), np.interp(curve, *up)])
        is_in_view = np.maximum(curve[:-1], curve[1:]) > low
        chart.lines.append((style, _segments(points[None])[is_in_view | (style == "best")]))
    if is_ruled:
        _rule(chart, Scale(*across[0], *across[1]), Scale(*up[0], *up[1]))
    else:
        _label_ends(chart, (0, last), up[0], "generation")
    legend = ("champion", 0, "best"), ("mean", 72, "mean"), ("steered", 120, "mark")
    for text, x, style in legend[: 3 if len(marks) else 2]:
        chart.labels.append((text, _LEFT + x, height - 18, 0, style))
    return chart


def _rule(chart: Chart, generations: Scale, scores: Scale) -> None:
    levels = scores.ticks(6)
    lines = [[(generations.start, y), (generations.end, y)] for y, _ in levels]
    chart.lines.insert(0, ("rule", np.reshape(lines, (-1, 2, 2))))
    chart.labels += [(text, _LEFT - 5, y - 4, 1, "axis") for y, text in levels]
    steps = generations.ticks(min(10, int(generations.high)))
    chart.labels += [
        (text, x, 8, 1 if x > generations.end - 20 else 0.5, "axis") for x, text in steps
    ]
    chart.labels.append(("score by generation", generations.end, chart.height - 18, 1, "axis"))


def share_across(chart: Chart, x: float) -> float:
    """Return how far a pixel is along the curves, from 0 to 1."""
    return float(np.interp(x, (_LEFT, chart.width - _RIGHT), (0, 1)))


def trade_offs(
    values: Floats, titles: Sequence[str], styles: Sequence[str], width: float, height: float
) -> Chart:
    """Chart (designs, goals) as a scatter for two goals, or else as parallel coordinates."""
    low, high = values.min(axis=0), values.max(axis=0)
    shares = np.where(high > low, (values - low) / np.where(high > low, high - low, 1), 0.5)
    if len(titles) == 2:
        chart = _with_axes(width, height)
        size = np.array([width - _LEFT - _RIGHT, height - _BOTTOM - _TOP]) - 12
        chart.paths = (np.array([_LEFT, _BOTTOM]) + 6 + shares * size)[:, None]
        _label_ends(chart, (low[0], high[0]), (low[1], high[1]), titles[0])
        chart.labels.append((titles[1], 10, height - 18, 0, "axis"))
    else:
        chart = _parallel_axes(shares, low, high, titles, width, height)
    for style in ("crowd", "shown", "best", "chosen"):
        paths = chart.paths[np.array(styles) == style]
        if paths.shape[1] == 1:
            chart.dots.append((style, paths[:, 0]))
        else:
            chart.lines.append((style, _segments(paths)))
    return chart


def _parallel_axes(
    shares: Floats, low: Floats, high: Floats, titles: Sequence[str], width: float, height: float
) -> Chart:
    chart = Chart(width, height)
    bottom, top = 46, height - 22
    margin = max(52, 0.07 * width) if len(titles) > 1 else width / 2
    xs = np.linspace(margin, width - margin, len(titles))
    chart.paths = np.stack(np.broadcast_arrays(xs, bottom + shares * (top - bottom)), axis=2)
    chart.lines.append(("axis", _uprights(xs, bottom, top)))
    for n, (x, title) in enumerate(zip(xs, titles, strict=True)):
        chart.labels += [
            (figure(high[n], ""), x, top + 6, 0.5, "axis"),
            (figure(low[n], ""), x, bottom - 13, 0.5, "axis"),
            (title, x, 6 if n % 2 else 19, 0.5, "axis"),  # staggered, or they would collide
        ]
    return chart


def _with_axes(width: float, height: float) -> Chart:
    corner = np.array([[(_LEFT, height - _TOP), (_LEFT, _BOTTOM), (width - _RIGHT, _BOTTOM)]])
    return Chart(width, height, lines=[("axis", _segments(corner))])


def _label_ends(chart: Chart, xs: Sequence[float], ys: Sequence[float], title: str) -> None:
    right, top = chart.width - _RIGHT, chart.height - _TOP
    chart.labels += [
        (figure(xs[0], ""), _LEFT, 8, 0, "axis"),
        (title, (_LEFT + right) / 2, 8, 0.5, "axis"),
        (figure(xs[1], ""), right, 8, 1, "axis"),
        (figure(ys[0], ""), _LEFT - 5, _BOTTOM, 1, "axis"),
        (figure(ys[1], ""), _LEFT - 5, top - 8, 1, "axis"),
    ]


def _segments(paths: Floats) -> Floats:
    return np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 2)


def _uprights(xs: Floats, bottom: float, top: float) -> Floats:
    return np.array([[(x, bottom), (x, top)] for x in xs], float).reshape(-1, 2, 2)
