"""From a house or a flat to its plans, and from a plan to a drawing."""

from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper

from ...core.brief.transfer import brief_from_value
from ...core.errors import UserError
from ...core.languages import SPECS
from ..properties.scene_settings import settings_of
from ..scene import display, ownership
from ..scene.outlines import outline_objects
from .base import RunOperator, pause
from .briefs import take_on
from .choosing import selected_carrier, selected_parts
from .paths import file_properties, path_to_write

_FORMATS = [("SVG", "SVG", "A drawing at 1:100"), ("DXF", "DXF", "For CAD, in metres, on layers")]


class PlanInside(RunOperator):
    """Evolve floor plans for the selected design, or else for the champion. Its run is kept"""

    bl_idname = "shape_evolution.plan_inside"
    bl_label = "Plans"
    __annotations__ = {
        "part": bpy.props.IntProperty(
            name="Flat",
            description="Of a block; by default the selected kept flat, or as the sidebar says",
            min=1,
            options={"SKIP_SAVE"},
        )
    }

    def act(self, context: Any) -> None:
        self._set_up(context)
        bpy.ops.shape_evolution.evolve()  # type: ignore[attr-defined]

    def invoke(self, context: Any, event: Any) -> Any:
        if not self.attempt(context, self._set_up):
            return {"CANCELLED"}
        bpy.ops.shape_evolution.evolve("INVOKE_DEFAULT")  # type: ignore[attr-defined]
        return {"FINISHED"}

    def _set_up(self, context: Any) -> None:
        scene, settings = context.scene, settings_of(context.scene)
        pause(context)
        language, design = self.design_in_hand(context, selected_carrier(context))
        for obj in outline_objects(scene):
            if not ownership.is_ours(scene, obj, "site"):
                raise UserError(f"'{obj.name}' is an outline already: take its role away first.")
        selected = selected_parts(context, SPECS[language].part_label)
        part = self.given("part", next(iter(selected), settings.sequel_part))
        take_on(
            self,
            context,
            brief_from_value(self.call(context, "sequel", part=part, **design)["brief"]),
        )
        display.clear(scene)  # so that the view frames the plans when they come


class ExportDrawing(RunOperator, ExportHelper):  # type: ignore[misc]
    """Save the selected plan, or else the champion, as a drawing to scale"""

    bl_idname = "shape_evolution.export_drawing"
    bl_label = "Save Drawing"
    bl_options = set()
    __annotations__ = {
        **file_properties(),
        "filter_glob": bpy.props.StringProperty(default="*.svg;*.dxf", options={"HIDDEN"}),
        "format": bpy.props.EnumProperty(
            name="Format", description="For a name that ends in neither", items=_FORMATS
        ),
    }

    @property
    def filename_ext(self) -> str:
        return f".{self.properties.format.lower()}"

    def act(self, context: Any) -> None:
        path = path_to_write(self.properties.filepath)
        if path.suffix.lower() not in (".svg", ".dxf"):
            path = path.with_name(path.name + self.filename_ext)
        design = self.design_in_hand(context, selected_carrier(context))[1]
        self.call(context, "save_drawing", path=str(path), **design)
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (PlanInside, ExportDrawing)
