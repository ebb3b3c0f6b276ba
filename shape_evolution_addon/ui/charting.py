"""Which charts a viewport shows, and where. Drawing and clicking both ask here."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...core.exports import charts
from ...core.languages import SPECS
from ...core.worker.answers import Snapshot
from ..operators.view import CHART_HEIGHT, CHART_MARGIN, TAB, pixel_size
from ..properties.languages import CHART_MEASURES, read_measures
from ..properties.scene_settings import settings_of, values_of
from ..scene import display
from ..scene.runs import read_snapshot

_CURVES_WIDTH, _AXIS_WIDTH = 300, 68  # pixels


class Placed(NamedTuple):
    kind: str
    chart: charts.Chart
    left: float  # in the interface's pixels, which may be more than one of the screen's


def free_width(context: Any) -> float:
    """Return the viewport's width up to the sidebar, which usually lies over it."""
    region = context.region
    sidebar = next(each for each in context.area.regions if each.type == "UI")
    width = min(region.width, sidebar.x - region.x) if sidebar.x > region.x else region.width
    return float(width / pixel_size(context))


def is_tab_open(context: Any) -> bool:
    """Return whether our tab shows. The overlay goes with it, out of the way of other work."""
    sidebar = next(region for region in context.area.regions if region.type == "UI")
    space = context.space_data
    is_open = space.show_region_ui and sidebar.active_panel_category == TAB
    return bool(is_open and space.overlay.show_overlays)


def snapshot_on_show(context: Any) -> Snapshot | None:
    """Return the snapshot to draw, but none in Edit Mode, where charts would steal clicks."""
    is_wanted = is_tab_open(context) and context.mode == "OBJECT"
    return read_snapshot(context.scene) if is_wanted else None


def placed_charts(context: Any) -> Iterator[Placed]:
    if (snapshot := snapshot_on_show(context)) is None:
        return
    settings, right = settings_of(context.scene), free_width(context) - CHART_MARGIN
    left: float = CHART_MARGIN
    has_scores = snapshot["goals"] or snapshot["favourites"] or snapshot.get("taste")
    if settings.gallery.curves and has_scores and right - left >= _CURVES_WIDTH:
        cursor = snapshot["viewed"] if snapshot["viewed"] < snapshot["generation"] else None
        curves = charts.curves(
            snapshot["statistics"], snapshot["marks"], _CURVES_WIDTH, CHART_HEIGHT, cursor
        )
        yield Placed("curves", curves, left)
        left += _CURVES_WIDTH + CHART_MARGIN
    if settings.gallery.trade_offs and snapshot["goals"] and right - left >= 3 * _AXIS_WIDTH:
        yield Placed("trade_offs", _trade_offs(context, snapshot, right - left), left)


def chart_at(context: Any, x: float, y: float) -> tuple[str, charts.Chart, float, float] | None:
    """Return the chart under a point of the region, and the point in that chart's own pixels."""
    x, y = x / pixel_size(context), y / pixel_size(context) - CHART_MARGIN
    if 0 <= y <= CHART_HEIGHT:
        for kind, chart, left in placed_charts(context):
            if 0 <= x - left <= chart.width:
                return kind, chart, x - left, y
    return None


def _trade_offs(context: Any, snapshot: Snapshot, room: float) -> charts.Chart:
    language, crowd = SPECS[snapshot["language"]], snapshot["crowd"]
    measures = values_of(context.scene, language.key).measures
    keys = read_measures(measures, CHART_MEASURES)
    values = language.in_goal_units(keys, crowd["metrics"], snapshot["design"])
    # A measure that has just been chosen may not come until the next snapshot.
    if len(keys) != 2 or np.isnan(values).any():
        keys = snapshot["goals"]
        values = language.in_goal_units(keys, crowd["metrics"], snapshot["design"])
    chosen = dict.fromkeys(display.selected_places(context.scene), "chosen")
    styles = {-1: "crowd", 0: "best", **chosen}
    return charts.trade_offs(
        values,
        [metric.title if len(keys) == 2 else metric.label for metric in map(language.metric, keys)],
        [styles.get(place, "shown") for place in crowd["places"].tolist()],
        min(room, max(_CURVES_WIDTH, _AXIS_WIDTH * len(keys) + 40)),
        CHART_HEIGHT,
    )
