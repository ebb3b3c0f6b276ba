"""Locking flats, and their schedule."""

from typing import Any

from ..properties.scene_settings import language_of, settings_of
from ..properties.view import LOCKS
from ..scene.runs import read_snapshot
from .base import Panel, button, draw_settings


class FlatsPanel(Panel):
    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(language_of(context.scene)[0].lock_key)

    def draw(self, context: Any) -> None:
        language, values = language_of(context.scene)
        has_design = read_snapshot(context.scene) is not None
        draw_settings(self.layout.column(align=True), settings_of(context.scene).steering, LOCKS)
        row = self.layout.row(align=True)
        button(row, "lock", has_design, icon="LOCKED")
        button(row, "unlock", bool(getattr(values.design, language.lock_key)), icon="UNLOCKED")
        button(self.layout, "export_schedule", has_design, icon="SPREADSHEET")
