"""The ways in to Import Site, and the panel that shows how the files were read."""

import json
from contextlib import ExitStack
from typing import Any

import bpy

from ...core.imports.formats import SUFFIXES
from ...core.text.numerals import counted
from ..operators.importing import ImportSite
from ..operators.plot_picking import Picking
from ..properties.scene_settings import settings_of
from ..scene.town import marks
from .base import Panel, button, section
from .text import NOTE, paragraph

_FIELDS = {
    "parcels": ("label",),
    "buildings": ("height", "unit", "storeys", "label"),
    "streets": ("width", "unit", "label"),
    "terrain": ("height",),
}
_EMPTY = {"unit": "Guessed", "system": "As found"}
_LABEL_SHARE, _OPEN_NOTES = 0.34, 2


class LayerList(bpy.types.UIList):
    bl_idname = "SHAPE_EVOLUTION_UL_layers"

    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, key: Any
    ) -> None:
        row = layout.split(factor=0.5, align=True)
        row.label(text=item.name.removeprefix(f"{item.file}: "), translate=False)
        row.prop(item, "use", text="")


class ImportedPanel(Panel):
    bl_label = "Imported Site"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(settings_of(context.scene).imported.paths)

    def draw(self, context: Any) -> None:
        layout, record = self.layout, settings_of(context.scene).imported
        button(layout, "pick_plot", icon="EYEDROPPER", depress=Picking.current is not None)
        if count := sum(obj[marks.GUESSED] for obj in marks.guessed(context.scene)):
            row = layout.split(factor=0.72, align=True)
            row.label(text=f"{counted(count, 'height')} guessed")
            button(row, "select_guessed", text="Select")
        rows = min(len(record.layers), 5)
        layout.template_list(
            LayerList.bl_idname, "", record, "layers", record, "layer_index", rows=rows, maxrows=5
        )
        if 0 <= record.layer_index < len(record.layers):
            layer = record.layers[record.layer_index]
            paragraph(layout, context, f"{layer.name}: {layer.summary}.")
            if body := section(layout, "Fields and Place"):
                column = body.column(align=True)
                for key in (*_FIELDS.get(layer.use, ()), "system"):
                    _draw_field(column, layer, key, _EMPTY.get(key, "None"))
                column = body.column(align=True)
                _draw_field(column, record, "at", "Latitude, longitude")
                column.prop(record, "radius")
        row = layout.row(align=True)
        button(row, "import_again", icon="FILE_REFRESH")
        button(row, "remove_import", text="", icon="TRASH")
        notes = json.loads(record.notes or "[]")
        for note in notes[:_OPEN_NOTES]:
            paragraph(layout, context, note, NOTE)
        if notes[_OPEN_NOTES:] and (body := section(layout, "More Notes")):
            for note in notes[_OPEN_NOTES:]:
                paragraph(body, context, note, NOTE)


def _draw_field(layout: Any, owner: Any, key: str, placeholder: str) -> None:
    row = layout.split(factor=_LABEL_SHARE, align=True)
    row.label(text=owner.bl_rna.properties[key].name)
    row.prop(owner, key, text="", placeholder=placeholder)


class SiteFiles(bpy.types.FileHandler):
    bl_idname = "SHAPE_EVOLUTION_FH_site"
    bl_label = "Site"
    bl_import_operator = ImportSite.bl_idname
    bl_file_extensions = ";".join(SUFFIXES)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(context.area and context.area.type == "VIEW_3D")


def _draw_in_file_menu(menu: Any, context: Any) -> None:
    text = "Site for Shape Evolution (.geojson, .shp, .gpkg, .osm, .dxf, ...)"
    menu.layout.operator(ImportSite.bl_idname, text=text)


def register(cleanup: ExitStack) -> None:
    bpy.types.TOPBAR_MT_file_import.append(_draw_in_file_menu)
    cleanup.callback(bpy.types.TOPBAR_MT_file_import.remove, _draw_in_file_menu)
    cleanup.callback(setattr, Picking, "current", None)
