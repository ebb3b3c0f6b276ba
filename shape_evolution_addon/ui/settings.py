"""The design, search and gallery settings."""

from typing import Any

from ...core.brief.search_settings import SEARCH_SETTINGS
from ..properties.scene_settings import language_of, settings_of
from ..scene import runs
from .base import Panel, draw_settings
from .script import draw_text_row


class DesignPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_design"
    bl_label = "Design"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.prop(settings_of(context.scene), "language", text="")
        language, values = language_of(context.scene)
        if language.rulebook:
            split = layout.split(factor=0.3)
            split.label(text=language.rulebook.label)
            draw_text_row(split, values)
        draw_settings(layout, values.design, language.settings)


class SearchPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_search"
    bl_label = "Search"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        draw_settings(layout.column(), settings_of(context.scene).search, SEARCH_SETTINGS)
        if frame := runs.read_frame(context.scene):
            box = layout.box().column(align=True)
            box.label(text=f"{frame['evaluations']:,} designs in {frame['seconds']:.1f} s")
            rates = frame["mutation_rate"], frame["actual_mutation_rate"]
            box.label(text="Mutation: {:.3f} set, {:.3f} actual".format(*rates))


CLASSES = (DesignPanel, SearchPanel)
