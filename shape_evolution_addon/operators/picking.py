"""Selecting a design from the ranked list or from a chart."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.exports.charts import share_across
from .. import session
from ..link import Request
from ..scene import display, runs
from ..ui import charting
from .base import Operator, RunOperator, pause, select_only


def _select(context: Any, place: int, extend: bool) -> None:
    shown = display.shown_objects(context.scene)
    if not 0 <= place < len(shown) or shown[place] is None:
        raise UserError(f"No design stands in place {place}: click Refresh to bring it back.")
    if place == 0:
        display.hide_champion(context.scene, False)
    select_only(context, shown[place], extend)


class SelectDesign(Operator):
    """Select one of the designs on show"""

    bl_idname = "shape_evolution.select_design"
    bl_label = "Select Design"
    __annotations__ = {
        "place": bpy.props.IntProperty(
            name="Place", description="0 for the champion, or a place in the gallery"
        ),
        "extend": bpy.props.BoolProperty(
            name="Extend", description="Add it to the selection", options={"SKIP_SAVE"}
        ),
    }

    def act(self, context: Any) -> None:
        _select(context, self.properties.place, self.properties.extend)


class ClickChart(RunOperator):
    """Click the curves to look back, or a design to select it"""

    bl_idname = "shape_evolution.click_chart"
    bl_label = "Chart"
    bl_options = {"UNDO", "INTERNAL"}

    def invoke(self, context: Any, event: Any) -> Any:
        self._hit = charting.chart_at(context, event.mouse_region_x, event.mouse_region_y)
        self._extend = event.shift
        return self.execute(context) if self._hit else {"CANCELLED"}

    def act(self, context: Any) -> None:
        frame = runs.read_frame(context.scene)
        if frame is None or not getattr(self, "_hit", None):
            return
        assert self._hit
        kind, chart, x, y = self._hit
        if kind == "curves":
            pause(context)
            generation = round(share_across(chart, x) * frame["generation"])
            runs.active_entry(context.scene).generation = generation
            session.link.call(context.scene, Request("show", {}, held=[]))
        elif (row := chart.nearest(x, y, charting.REACH)) is not None:
            self._bring_out(context, frame, row)

    def _bring_out(self, context: Any, frame: dict[str, Any], row: int) -> None:
        """Select a design of the crowd. One that is not on show takes the last free place."""
        crowd, designs = frame["crowd"], frame["designs"]
        selected = [place for place in display.selected_places(context.scene) if self._extend]
        place = int(crowd["places"][row])
        genome = self.call(context, "write", genome=crowd["genomes"][row])["genome"]
        if place < 0:
            place = max(set(range(len(designs))) - set(selected), default=0)
            if place == 0:
                raise UserError("The gallery has no free place for that design: make it larger.")
        held = {
            n: (n, designs[n]["genome"], designs[n]["generation"])
            for n in selected
            if n < len(designs)
        }
        held[place] = place, genome, int(crowd["born"][row])
        session.link.call(context.scene, Request("show", {}, held=list(held.values())))
        _select(context, place, self._extend)


CLASSES = (SelectDesign, ClickChart)
