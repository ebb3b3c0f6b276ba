"""Saving a design in any format of the core's registry."""

from typing import Any

from bpy_extras.io_utils import ExportHelper

from ...core.exports.formats import FORMATS, Format
from ...core.worker import requests
from ..properties.declared import field
from ..scene import runs
from .base import RunOperator
from .paths import file_properties, path_to_write
from .selection import selected_design


def format_key(listed: Format) -> str:
    """Return a format's name as an operator's argument, such as "DXF"."""
    return listed.suffix[1:].upper()


def _arguments(formats: list[Format]) -> dict[str, Any]:
    items = [(format_key(each), each.label, each.tooltip) for each in formats]
    tooltip = "For a name that ends in none of these"
    choice = {"format": field("Format", tooltip, None, items=items)}
    return file_properties(*(each.suffix for each in formats)) | (choice if formats[1:] else {})


class _Export(RunOperator, ExportHelper):  # type: ignore[misc]
    bl_options = set()
    formats = FORMATS

    @property
    def filename_ext(self) -> str:
        return "." + getattr(self.properties, "format", format_key(self.formats[0])).lower()

    def act(self, context: Any) -> None:
        path = path_to_write(self.properties.filepath)
        if not any(path.name.lower().endswith(each.suffix) for each in self.formats):
            path = path.with_name(path.name + self.filename_ext)
        design = self.find_design(context, selected_design(context))[1]
        self.ask(context, requests.Export(design, str(path), runs.active_entry(context.scene).name))
        self.report({"INFO"}, f"Wrote {path}")


class ExportDesign(_Export):
    """Save the selected design, or else the champion, in the format that the name ends with"""

    __annotations__ = _arguments(FORMATS)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(each.tooltip for each in FORMATS if format_key(each) == properties.format)


class ExportDrawing(_Export):
    """Save the selected plan, or else the champion, as a drawing to scale"""

    bl_label = "Save Drawing"
    formats = [each for each in FORMATS if each.kind == "drawing"]
    __annotations__ = _arguments(formats)


class ExportSchedule(_Export):
    """Save the flats of the selected design, or else the champion, as a table"""

    bl_label = "Save Schedule"
    formats = [each for each in FORMATS if each.kind == "schedule"]
    __annotations__ = _arguments(formats)
