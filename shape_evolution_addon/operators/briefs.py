"""Presets, and briefs as files."""

from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ...core.brief import files
from ...core.brief.model import Brief
from ..properties.scene_settings import settings_of
from ..properties.site_object import site_objects
from ..scene.reading import scene_brief
from ..scene.site_building import apply_brief
from .base import Operator
from .view import frame_designs

_TOML_ONLY = {"filter_glob": bpy.props.StringProperty(default="*.toml", options={"HIDDEN"})}


def _apply(operator: Operator, context: Any, brief: Brief) -> None:
    scene = context.scene
    apply_brief(scene, brief)
    context.view_layer.update()
    made = [entry.object for entry in settings_of(scene).preset_objects]
    if others := [f"'{obj.name}'" for obj in site_objects(scene) if obj not in made]:
        operator.report({"WARNING"}, f"Your own objects keep their roles: {', '.join(others[:5])}")


class LoadPreset(Operator):
    """Load a preset's goals and settings, and put its site in place of the last preset's"""

    bl_idname = "shape_evolution.load_preset"
    bl_label = "Load Preset"
    __annotations__ = {
        "name": bpy.props.StringProperty(
            name="Preset",
            description="The preset's name",
            default=files.DEFAULT_PRESET,
            options={"SKIP_SAVE"},
        )
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        preset = files.presets().get(properties.name)
        return preset.description if preset else ""

    def act(self, context: Any) -> None:
        _apply(self, context, files.load_preset(self.properties.name))

    def invoke(self, context: Any, event: Any) -> Any:
        outcome = self.execute(context)
        if "FINISHED" in outcome:
            frame_designs(context, with_gallery=True)
        return outcome


class ImportBrief(Operator, ImportHelper):  # type: ignore[misc]
    """Load a brief's goals and settings, and its site as scene objects"""

    bl_idname = "shape_evolution.import_brief"
    bl_label = "Import Brief"
    __annotations__ = _TOML_ONLY

    def act(self, context: Any) -> None:
        _apply(self, context, files.load_file(Path(bpy.path.abspath(self.properties.filepath))))


class ExportBrief(Operator, ExportHelper):  # type: ignore[misc]
    """Write this scene as a brief for the command line, with its meshes beside it"""

    bl_idname = "shape_evolution.export_brief"
    bl_label = "Export Brief"
    bl_options = set()
    filename_ext = ".toml"
    __annotations__ = _TOML_ONLY

    def act(self, context: Any) -> None:
        path = Path(bpy.path.abspath(self.properties.filepath))
        files.save_brief(scene_brief(context), path)
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (LoadPreset, ImportBrief, ExportBrief)
