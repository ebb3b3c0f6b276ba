"""Presets, and briefs as files."""

from dataclasses import replace
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ...core.brief import files, presets
from ...core.brief.model import Brief
from ...core.storage.files import require_writable
from ..properties.declared import argument, field
from ..properties.scene_settings import settings_of
from ..properties.site_object import site_objects
from ..scene import grown, runs
from ..scene.own_site import complete_site, has_own_site
from ..scene.reading import scene_brief
from ..scene.site_building import apply_settings, apply_site
from ..session import handlers, session
from .base import Operator
from .paths import file_properties, path_to_read, path_to_write
from .starting import start_on_site
from .view import frame_designs


def apply_brief(operator: Operator, context: Any, brief: Brief, restoring: bool = False) -> bool:
    """Apply a brief to the scene. Return whether its objects are alone on the site."""
    scene, settings = context.scene, settings_of(context.scene)
    north = settings.sun_path.north
    _apply_settings(context, brief)
    apply_site(scene, brief, restoring)
    context.view_layer.update()
    if abs(settings.sun_path.north - north) > 0.01:
        turn = f"from {north:.4g}° to {settings.sun_path.north:.4g}°"
        operator.report({"WARNING"}, f"North has turned {turn}, to suit the site of '{brief.name}'")
    made = [entry.object for entry in settings.preset_objects]
    if others := [f"'{obj.name}'" for obj in site_objects(scene) if obj not in made]:
        cure = ". If the run stays out of step, take those roles away and restore again" * restoring
        operator.report(
            {"WARNING"}, f"Your own objects keep their roles: {', '.join(others[:5])}{cure}"
        )
    return not others


def _apply_settings(context: Any, brief: Brief) -> None:
    # The run on show was made for another brief, and stays as it is.
    session.pause(context.scene)
    settings_of(context.scene).followed = ""
    grown.end(context.scene)
    apply_settings(context.scene, brief)
    handlers.prepare(context.scene)


def _brief_to_save(context: Any) -> Brief:
    """Return the scene's brief, sized for the plot as Evolve would if there is no run yet."""
    if runs.active(context.scene) is None:
        start_on_site(context)
    return scene_brief(context)


class LoadPreset(Operator):
    """Load a preset's goals and settings, and its site unless the scene has one of your own"""

    __annotations__ = {
        "name": argument("Preset", "The preset's name", presets.DEFAULT_PRESET),
        "with_site": argument(
            "With Its Site",
            "Bring in its site; by default only if the scene has none of your own",
            False,
        ),
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.with_site:
            return (
                "Load the preset again with its own site, place and north. "
                "Your objects stay, and keep their roles"
            )
        preset = presets.presets().get(properties.name)
        return preset.description if preset else ""

    def act(self, context: Any) -> None:
        scene, brief = context.scene, presets.load_preset(self.properties.name)
        if self.given("with_site", not has_own_site(scene)):
            apply_brief(self, context, brief)
            return
        _apply_settings(context, brief)
        complete_site(scene, brief)
        context.view_layer.update()
        settings_of(scene).offered_site = self.properties.name if brief.site.present else ""
        self.report({"INFO"}, settings_of(scene).site_note)

    def invoke(self, context: Any, event: Any) -> Any:
        if "FINISHED" in (outcome := self.execute(context)):
            session.put_run_away(context.scene)
            frame_designs(context, with_gallery=True)
        return outcome


class SavePreset(Operator):
    """Save this scene's goals, settings and site as a preset of your own, for every file"""

    bl_options = set()
    __annotations__ = {
        "name": field("Name", "The name in the preset menu", ""),
        "replace": argument("Replace", "Write over a preset of yours that has this name", False),
    }

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def act(self, context: Any) -> None:
        brief = replace(_brief_to_save(context), name=self.properties.name.strip())
        self.report({"INFO"}, f"Wrote {presets.save_preset(brief, self.properties.replace)}")


class OpenPresetFolder(Operator):
    """Open the folder of your own presets, to share, add or delete some"""

    bl_options = set()

    def act(self, context: Any) -> None:
        require_writable(presets.own_folder())
        bpy.ops.wm.path_open(filepath=str(presets.own_folder()))
        self.report({"INFO"}, f"Your presets are in {presets.own_folder()}")


class ImportBrief(Operator, ImportHelper):  # type: ignore[misc]
    """Load a brief's goals and settings, and its site as scene objects"""

    __annotations__ = file_properties(".toml")

    def act(self, context: Any) -> None:
        apply_brief(self, context, files.load_file(path_to_read(self.properties.filepath)))


class ExportBrief(Operator, ExportHelper):  # type: ignore[misc]
    """Write this scene as a brief for the command line, with its meshes beside it"""

    bl_options = set()
    filename_ext = ".toml"
    __annotations__ = file_properties(".toml")

    def act(self, context: Any) -> None:
        path = path_to_write(self.properties.filepath, self.filename_ext)
        files.save_brief(_brief_to_save(context), path)
        self.report({"INFO"}, f"Wrote {path}")
