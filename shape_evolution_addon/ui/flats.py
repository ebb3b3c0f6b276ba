"""Locking flats, and their schedule."""

from typing import Any

from ..properties.scene_settings import language_of, settings_of
from ..properties.view import LOCKS
from ..scene import runs
from .base import Panel, button, draw_settings


class FlatsPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_flats"
    bl_label = "Flats"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(language_of(context.scene)[0].lock_key)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        language, values = language_of(context.scene)
        has_design = runs.read_frame(context.scene) is not None
        draw_settings(layout.column(align=True), settings_of(context.scene).steering, LOCKS)
        row = layout.row(align=True)
        button(row, "lock", has_design, icon="LOCKED")
        button(row, "unlock", bool(getattr(values.design, language.lock_key)), icon="UNLOCKED")
        button(layout, "export_schedule", has_design, icon="SPREADSHEET")


CLASSES = (FlatsPanel,)
