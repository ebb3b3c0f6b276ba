"""The ranked list, and how the gallery and the overlay look."""

from typing import Any

import bpy

from ..properties.languages import CHART_MEASURES, KIND_MEASURES
from ..properties.scene_settings import language_of, settings_of
from ..scene.runs import read_snapshot
from .base import Panel
from .result import headline
from .text import value_row


class RankedList(bpy.types.UIList):
    bl_idname = "SHAPE_EVOLUTION_UL_ranked"

    def filter_items(self, context: Any, data: Any, property: Any) -> Any:
        snapshot = read_snapshot(context.scene)
        order = [design["rank"] - 1 for design in snapshot["designs"]] if snapshot else []
        return [], order if len(order) == len(getattr(data, property)) else []

    def draw_filter(self, context: Any, layout: Any) -> None:
        layout.label(text="The designs on show, best first")

    def draw_item(  # type: ignore[override]
        self,
        context: Any,
        layout: Any,
        data: Any,
        item: Any,
        icon: Any,
        _: Any,
        key: Any,
        place: int,
    ) -> None:
        if (snapshot := read_snapshot(context.scene)) and place < len(snapshot["designs"]):
            design = snapshot["designs"][place]
            layout.alert = bool(design["unmet"])
            label = f"#{design['rank']}  {headline(snapshot, design, 2)}"
            value_row(layout, label, f"{design['score']:.2f}")


class GalleryPanel(Panel):
    def draw(self, context: Any) -> None:
        settings, measures = settings_of(context.scene), language_of(context.scene)[1].measures
        gallery = settings.gallery
        self.layout.template_list(
            RankedList.bl_idname, "", settings, "shown", settings, "shown_index", rows=5
        )
        column = self.layout.column(align=True)
        column.prop(gallery, "turn", slider=True)
        row = column.row(align=True)
        row.prop(gallery, "size")
        row.operator("shape_evolution.refresh", text="", icon="FILE_REFRESH")

        column = self.layout.column(align=True)
        column.prop(gallery, "mode", text="")
        for slot in KIND_MEASURES if gallery.mode == "KINDS" else ():
            column.prop(measures, slot, text="By")

        column = self.layout.column(align=True)
        row = column.row(align=True)
        for switch in ("labels", "curves", "trade_offs"):
            row.prop(gallery, switch, toggle=True)
        for slot in CHART_MEASURES if gallery.trade_offs else ():
            column.prop(measures, slot)
        self.layout.column().prop(gallery, "offset")
