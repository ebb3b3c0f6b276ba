"""Which charts a viewport shows, and where. Drawing and clicking both ask here."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...core.exports import charts
from ...core.languages import SPECS
from ..properties.languages import CHART_MEASURES, read_measures
from ..properties.scene_settings import settings_of, values_of
from ..scene import display, runs
from .base import TAB
from .text import pixel_size

REACH = 8  # pixels from a design's dot or line within which a click takes it
_HEIGHT, _CURVES_WIDTH, _AXIS_WIDTH, _MARGIN = 160, 300, 68, 12


class Placed(NamedTuple):
    kind: str
    chart: charts.Chart
    left: float  # in the interface's pixels, which may be more than one of the screen's
    bottom: float


def free_width(context: Any) -> float:
    """Of the viewport, up to the sidebar, which lies over it unless region overlap is off."""
    region = context.region
    sidebar = next(each for each in context.area.regions if each.type == "UI")
    width = min(region.width, sidebar.x - region.x) if sidebar.x > region.x else region.width
    return float(width / pixel_size(context))


def is_tab_open(context: Any) -> bool:
    """The overlay comes and goes with our tab, so it is out of the way of other work."""
    sidebar = next(region for region in context.area.regions if region.type == "UI")
    space = context.space_data
    is_open = space.show_region_ui and sidebar.active_panel_category == TAB
    return bool(is_open and space.overlay.show_overlays)


def frame_on_show(context: Any) -> dict[str, Any] | None:
    """None in Edit Mode and the like, where the charts would take clicks meant for the mesh."""
    is_wanted = is_tab_open(context) and context.mode == "OBJECT"
    return runs.read_frame(context.scene) if is_wanted else None


def covered_height(context: Any) -> float:
    """How many of the screen's pixels the charts take from the foot of the viewport."""
    gallery = settings_of(context.scene).gallery
    return (_HEIGHT + 2 * _MARGIN) * pixel_size(context) * (gallery.curves or gallery.trade_offs)


def placed_charts(context: Any) -> Iterator[Placed]:
    if (frame := frame_on_show(context)) is None:
        return
    settings, right = settings_of(context.scene), free_width(context) - _MARGIN
    left: float = _MARGIN
    if (
        settings.gallery.curves
        and (frame["goals"] or frame["favourites"])
        and right - left >= _CURVES_WIDTH
    ):
        cursor = frame["viewed"] if frame["viewed"] < frame["generation"] else None
        curves = charts.curves(frame["statistics"], frame["marks"], _CURVES_WIDTH, _HEIGHT, cursor)
        yield Placed("curves", curves, left, _MARGIN)
        left += _CURVES_WIDTH + _MARGIN
    if settings.gallery.trade_offs and frame["goals"] and right - left >= 3 * _AXIS_WIDTH:
        yield Placed("trade_offs", _trade_offs(context, frame, right - left), left, _MARGIN)


def chart_at(context: Any, x: float, y: float) -> tuple[str, charts.Chart, float, float] | None:
    """The chart under a point of the region, and the point in that chart's own pixels."""
    x, y = x / pixel_size(context), y / pixel_size(context)
    if y <= _MARGIN + _HEIGHT:
        for kind, chart, left, bottom in placed_charts(context):
            if 0 <= x - left <= chart.width and y >= bottom:
                return kind, chart, x - left, y - bottom
    return None


def _trade_offs(context: Any, frame: dict[str, Any], room: float) -> charts.Chart:
    language, crowd = SPECS[frame["language"]], frame["crowd"]
    measures = values_of(context.scene, language.key).measures
    keys = read_measures(measures, CHART_MEASURES)
    # A measure that has just been chosen may not come until the next frame.
    is_known = not np.isnan(language.in_goal_units(keys, crowd["metrics"], frame["design"])).any()
    keys = keys if len(keys) == 2 and is_known else frame["goals"]
    values = language.in_goal_units(keys, crowd["metrics"], frame["design"])
    styles = {
        -1: "crowd",
        0: "best",
        **dict.fromkeys(display.selected_places(context.scene), "chosen"),
    }
    return charts.trade_offs(
        values,
        [metric.title if len(keys) == 2 else metric.label for metric in map(language.metric, keys)],
        [styles.get(place, "shown") for place in crowd["places"].tolist()],
        min(room, max(_CURVES_WIDTH, _AXIS_WIDTH * len(keys) + 40)),
        _HEIGHT,
    )
