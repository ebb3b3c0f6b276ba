"""A language's list, such as its rooms."""

from typing import Any

import bpy

from ...core.schema import figure
from ..properties.scene_settings import language_of
from ..scene.reading import usual_entries
from .base import Panel, button, draw_settings
from .text import value_row


class EntryList(bpy.types.UIList):
    bl_idname = "SHAPE_EVOLUTION_UL_entries"

    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, key: Any
    ) -> None:
        listing: Any = language_of(context.scene)[0].listing
        split = layout.split(factor=0.68, align=True)
        split.prop(item, "name", text="", emboss=False)
        split.prop(item, listing.brief_columns[-1], text="")


class ListingPanel(Panel):
    bl_label = ""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return language_of(context.scene)[0].listing is not None

    def draw_header(self, context: Any) -> None:
        listing: Any = language_of(context.scene)[0].listing
        self.layout.label(text=f"{listing.label}s")

    def draw(self, context: Any) -> None:
        language, values = language_of(context.scene)
        listing: Any = language.listing
        draw_settings(
            self.layout, values.design, (s for s in language.settings if s.key in listing.follows)
        )
        if not values.entries:
            column = self.layout.box().column(align=True)
            amount = next(c for c in listing.columns if c.key == listing.brief_columns[-1])
            for entry in usual_entries(context.scene, listing):
                value_row(column, entry["name"], figure(entry[amount.key], amount.unit))
            text = f"Edit {listing.label}s"
            button(self.layout, "edit_list", text=text, icon="GREASEPENCIL").action = "EDIT"
            return
        row = self.layout.row()
        row.template_list(EntryList.bl_idname, "", values, "entries", values, "entry_index", rows=5)
        side = row.column(align=True)
        for action, icon in (("ADD", "ADD"), ("REMOVE", "REMOVE"), ("RESET", "LOOP_BACK")):
            button(side, "edit_list", text="", icon=icon).action = action
        if 0 <= values.entry_index < len(values.entries):
            entry, column = values.entries[values.entry_index], self.layout.column()
            for setting in listing.columns[1:]:
                if setting.key in listing.references:
                    split = column.split(factor=0.4)
                    split.label(text=setting.label)
                    split.prop_search(entry, setting.key, values, "entries", text="", icon="BLANK1")
                else:
                    draw_settings(column, entry, [setting])
