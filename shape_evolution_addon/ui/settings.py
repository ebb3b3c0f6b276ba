"""The design and search settings."""

from typing import Any

from ...core.brief.search_settings import SEARCH_SETTINGS, STOP_KEYS
from ...core.schema import in_sections
from ..properties.scene_settings import language_of, settings_of
from ..scene import runs
from .base import Panel, draw_settings
from .script import draw_text_choice

_FIRST = ("population", "generations", "seed")
_SEARCH = in_sections(
    {
        "": (s for s in SEARCH_SETTINGS if s.key in _FIRST),
        "Stop Early": (s for s in SEARCH_SETTINGS if s.key in STOP_KEYS and s.key not in _FIRST),
        "Algorithm": (s for s in SEARCH_SETTINGS if s.key not in (*_FIRST, *STOP_KEYS)),
    }
)


class DesignPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_design"
    bl_label = "Design"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        language, values = language_of(context.scene)
        if language.rulebook:
            column = layout.column(align=True)
            column.label(text=language.rulebook.label)
            draw_text_choice(column, values)
        draw_settings(layout, values.design, language.settings)


class SearchPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_search"
    bl_label = "Search"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        draw_settings(layout, settings_of(context.scene).search, _SEARCH)
        frame, box = runs.read_frame(context.scene), layout.box().column(align=True)
        effort = "{evaluations:,} designs in {seconds:.1f} s"
        rates = "Mutation: {mutation_rate:.3f} set, {actual_mutation_rate:.3f} actual"
        for line in (
            (effort.format(**frame), rates.format(**frame)) if frame else ("No run yet", "")
        ):
            box.label(text=line)


CLASSES = (DesignPanel, SearchPanel)
