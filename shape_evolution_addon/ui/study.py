"""The study on show, and its selected champion."""

from typing import Any

from ..properties.scene_settings import settings_of
from ..scene import studies
from .base import Panel, button
from .text import paragraph, value_row

_WHAT_IT_IS = (
    "A study compares many runs. Make one with the command 'shape-evolution study', "
    "and load its folder to see its champions."
)


class StudyPanel(Panel):
    def draw(self, context: Any) -> None:
        layout = self.layout
        row = layout.row(align=True)
        button(row, "load_study", text="Load Study...", icon="IMPORT")
        if (text := settings_of(context.scene).study_text) is None:
            paragraph(layout, context, _WHAT_IT_IS)
            return
        button(row, "frame_study", text="", icon="ZOOM_ALL")
        button(row, "clear_study", text="", icon="TRASH")
        chosen = studies.chosen(context)
        row = layout.row(align=True)
        row.enabled = chosen is not None
        button(row, "keep", icon="CHECKMARK")
        button(row, "use_study_brief")
        paragraph(layout, context, text.get("title", ""))
        if chosen is None:
            paragraph(
                layout, context, "Click a champion to see its figures, or to keep it.", "INFO"
            )
            return
        card, box = chosen[studies.CARD], layout.box()
        paragraph(box, context, card["title"])
        column = box.column(align=True)
        for label, value in card["figures"].items():
            value_row(column, label, value)
