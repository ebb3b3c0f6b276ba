"""A design as text, for the languages that have one."""

from typing import Any

from ..properties.scene_settings import language_of, script_kind, settings_of
from ..scene import grown
from ..scene.runs import read_snapshot
from .base import Menu, Panel, button


class ScriptMenu(Menu):
    """Start from a ready-made text, or open or save a file"""

    bl_label = "Ready-Made"

    def draw(self, context: Any) -> None:
        layout = self.layout
        kind = script_kind(context.scene)
        layout.operator_context = "EXEC_DEFAULT"
        for path in kind.ready_paths():
            label = path.stem.replace("_", " ").title()
            button(layout, "open_script", text=label).filepath = str(path)
        layout.separator()
        layout.operator_context = "INVOKE_DEFAULT"
        button(layout, "open_script", text="Open...", icon="FILEBROWSER")
        button(layout, "save_script", text="Save As...", icon="FILE_TICK")


def draw_text_choice(layout: Any, values: Any) -> None:
    row = layout.row(align=True)
    row.menu(ScriptMenu.bl_idname, icon="PRESET")
    button(row, "edit_script", values.script is not None, icon="GREASEPENCIL")
    layout.prop(values, "script", text="")


class ScriptPanel(Panel):
    bl_label = ""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return language_of(context.scene)[0].script is not None

    def draw_header(self, context: Any) -> None:
        self.layout.label(text=script_kind(context.scene).label)

    def draw(self, context: Any) -> None:
        scene, values = context.scene, language_of(context.scene)[1]
        draw_text_choice(self.layout.column(align=True), values)
        row = self.layout.row(align=True)
        row.scale_y = 1.3
        if grown.current(scene) is None:
            row.enabled = values.script is not None
            button(row, "grow", icon="PLAY")
        else:
            row.prop(settings_of(scene), "growth_step")
            button(row, "stop_growing", text="", icon="X")
        row = self.layout.row(align=True)
        row.enabled = read_snapshot(scene) is not None
        button(row, "show_script", icon="TEXT")
        button(row, "inject_script", icon="RNA")
