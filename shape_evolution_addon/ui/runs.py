"""The file's runs, their past, and their exports."""

from typing import Any

import bpy

from ..properties.scene_settings import settings_of
from ..scene import runs
from ..session import session
from .base import Panel, button


class RunList(bpy.types.UIList):
    bl_idname = "SHAPE_EVOLUTION_UL_runs"

    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, key: Any
    ) -> None:
        split = layout.split(factor=0.7)
        split.prop(item, "name", text="", emboss=False)
        split.label(text=f"gen. {item.text.get('generation', 0)}" if item.text else "deleted")


class RunsPanel(Panel):
    def draw(self, context: Any) -> None:
        settings, entry = settings_of(context.scene), runs.active_entry(context.scene)
        row = self.layout.row()
        row.template_list(
            RunList.bl_idname, "", settings, "runs", settings, "run_index", rows=4, maxrows=4
        )
        side = row.column(align=True)
        button(side, "import_run", text="", icon="IMPORT")
        button(side, "delete_run", text="", icon="TRASH")
        has_run = entry is not None and entry.text is not None
        if has_run:
            row = self.layout.split(factor=0.7, align=True)
            past = row.row(align=True)
            past.enabled = not session.is_in_progress
            past.prop(entry, "generation")
            button(row, "branch")
        else:
            self.layout.label(
                text="Click a run to show it again" if settings.runs else "No run yet"
            )
        row = self.layout.row(align=True)
        row.enabled = has_run
        button(row, "report", icon="URL")
        button(row, "export_run", text="Export...", icon="EXPORT")
