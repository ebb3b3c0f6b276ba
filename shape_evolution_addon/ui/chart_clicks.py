"""Clicks on the charts."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.exports.charts import share_across
from ...core.worker.answers import Snapshot
from ...core.worker.requests import GetGenomeText, Show
from ..operators.base import RunOperator
from ..operators.selection import select_place
from ..scene import display, runs
from ..scene.runs import read_snapshot
from ..session import Options, session
from . import charting

_REACH = 8  # pixels from a design's dot or line within which a click takes it


class ClickChart(RunOperator):
    """Click the curves to look back, or a design to select it"""

    bl_label = "Chart"
    bl_options = {"UNDO", "INTERNAL"}
    _hit = None

    def invoke(self, context: Any, event: Any) -> Any:
        self._hit = charting.chart_at(context, event.mouse_region_x, event.mouse_region_y)
        self._extend = event.shift
        return self.execute(context) if self._hit else {"CANCELLED"}

    def act(self, context: Any) -> None:
        if (snapshot := read_snapshot(context.scene)) is None or self._hit is None:
            return
        kind, chart, x, y = self._hit
        if kind == "curves":
            session.pause(context.scene)
            generation = round(share_across(chart, x) * snapshot["generation"])
            runs.active_entry(context.scene).generation = generation
            session.call(context.scene, Show(), Options(held=[]))
        elif (row := chart.nearest(x, y, _REACH)) is not None:
            self._select_from_crowd(context, snapshot, row)

    def _select_from_crowd(self, context: Any, snapshot: Snapshot, row: int) -> None:
        """Select a design of the crowd. One that is not on show takes the last free place."""
        crowd, designs = snapshot["crowd"], snapshot["designs"]
        selected = [place for place in display.selected_places(context.scene) if self._extend]
        place = int(crowd["places"][row])
        genome = self.ask(context, GetGenomeText(crowd["genomes"][row]))
        if place < 0:
            place = max(set(range(len(designs))) - set(selected), default=0)
            if place == 0:
                raise UserError("The gallery has no free place for that design: make it larger.")
        held = {
            n: (n, d["genome"], d["generation"]) for n, d in enumerate(designs) if n in selected
        }
        held[place] = place, genome, int(crowd["born"][row])
        session.call(context.scene, Show(), Options(held=list(held.values())))
        select_place(context, place, self._extend)


class ChartGizmo(bpy.types.Gizmo):
    """It takes clicks on the charts before the active tool can. The overlay draws them."""

    bl_idname = "SHAPE_EVOLUTION_GT_charts"

    def draw(self, context: Any) -> None:
        pass

    def test_select(self, context: Any, location: Any) -> int:
        return 0 if charting.chart_at(context, *location) else -1


class ChartGizmos(bpy.types.GizmoGroup):
    bl_idname = "SHAPE_EVOLUTION_GGT_charts"
    bl_label = "Shape Evolution Charts"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}

    def setup(self, context: Any) -> None:
        self.gizmos.new(ChartGizmo.bl_idname).target_set_operator(ClickChart.bl_idname)
