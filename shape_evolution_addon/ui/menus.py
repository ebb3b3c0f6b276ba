"""Where to start from: a language, or a preset."""

from itertools import groupby
from typing import Any

from ...core.brief.presets import presets
from ...core.languages import SPECS
from .base import Menu, button
from .messages import site_offer

_HEADINGS = {"practice": "Examples", "own": "Your Own", "study": "From the Papers"}


class LanguageMenu(Menu):
    """The design language: what kind of thing to evolve on your site"""

    bl_label = "Language"

    def draw(self, context: Any) -> None:
        for key, language in SPECS.items():
            button(self.layout, "choose_language", text=language.label).language = key


class PresetMenu(Menu):
    """Start from a ready-made site with its goals and settings, or save your own"""

    bl_label = "Presets"

    def draw(self, context: Any) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        columns, listed = self.layout.row(), presets().values()
        for key in (*SPECS, None):
            own = [p for p in listed if (p.language if p.language in SPECS else None) == key]
            if not own:
                continue
            column = columns.column()
            column.label(text=SPECS[key].label if key else "Other", icon="MESH_CUBE")
            for kind, group in groupby(own, lambda preset: preset.kind):
                column.separator()
                column.label(text=_HEADINGS[kind])
                for preset in group:
                    load = button(column, "load_preset", text=preset.name, translate=False)
                    load.name = preset.key
        column = columns.column()
        column.label(text="Files", icon="FILE")
        column.separator()
        for offer in site_offer(context.scene):
            offer.draw(column)
        button(column, "import_site", text="Import Site...", icon="WORLD")
        button(column, "import_sample_town", icon="HOME")
        column.separator()
        button(column, "save_preset", text="Save Preset...", icon="ADD")
        button(column, "open_preset_folder", icon="FILE_FOLDER")
        button(column, "import_brief", text="Import Brief...", icon="IMPORT")
        button(column, "export_brief", text="Export Brief...", icon="EXPORT")
