"""Locking flats, and their schedule."""

from typing import Any

from ..properties.scene_settings import language_of, settings_of
from ..properties.view import LOCKS
from ..scene import runs
from .base import Panel, draw_settings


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
        lock = row.row(align=True)
        lock.enabled = has_design
        lock.operator("shape_evolution.lock", icon="LOCKED")
        if getattr(values.design, language.lock_key):
            row.operator("shape_evolution.unlock", icon="UNLOCKED")
        row = layout.row()
        row.enabled = has_design
        row.operator("shape_evolution.export_schedule", icon="SPREADSHEET")


CLASSES = (FlatsPanel,)
