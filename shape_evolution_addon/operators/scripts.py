"""Designs as text: growing one without evolving, and moving texts between files and the run."""

from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ...core.storage.files import read_text, write_file
from .. import session
from ..growing import growth_request, required_script, script_kind
from ..properties.declared import property_for
from ..properties.scene_settings import language_of, settings_of
from ..properties.view import COPIES
from ..scene import grown, runs
from ..scene.reading import scene_brief
from ..scene.site_building import text_block
from .base import Operator, RunOperator, pause
from .paths import file_properties, path_to_read, path_to_write
from .steer import picks


def _use(context: Any, name: str, content: str) -> None:
    language_of(context.scene)[1].script = text_block(name, content)


def _open_editor(context: Any) -> None:
    if context.screen is None or bpy.app.background:
        return
    editor = next((area for area in context.screen.areas if area.type == "TEXT_EDITOR"), None)
    if editor is None:
        bpy.ops.wm.window_new()
        editor = context.window_manager.windows[-1].screen.areas[0]
        editor.type = "TEXT_EDITOR"
    editor.spaces.active.text = required_script(context.scene)


class Grow(Operator):
    """Grow this text as it is, with no evolving, and again whenever it or the scene changes"""

    bl_idname = "shape_evolution.grow"
    bl_label = "Grow"

    def act(self, context: Any) -> None:
        request = growth_request(context, step=-1)
        for warning in scene_brief(context).warnings():
            self.report({"WARNING"}, warning)
        pause(context)
        if self.options.is_invoke:
            # The timer asks for it, so that compiling does not freeze the window.
            grown.begin(context.scene)
            session.gardener.forget()
            return
        answer = session.link.call(context.scene, request)
        grown.begin(context.scene)
        grown.show(context.scene, answer)

    def invoke(self, context: Any, event: Any) -> Any:
        return self.execute(context)


class StopGrowing(Operator):
    """Take the grown design away. Keep it first if you want it"""

    bl_idname = "shape_evolution.stop_growing"
    bl_label = "Stop"

    def act(self, context: Any) -> None:
        grown.end(context.scene)


class ShowScript(RunOperator):
    """Take the text of the selected design, or else the champion, to read, edit and grow"""

    bl_idname = "shape_evolution.show_script"
    bl_label = "From Design"

    def act(self, context: Any) -> None:
        kind = script_kind(context.scene)
        frame = runs.read_frame(context.scene) or self.call(context, "show")["frame"]
        genome = next(iter(picks(context)), frame["designs"][0]["genome"])
        _use(context, f"design{kind.suffix}", self.call(context, "script", genome=genome)["text"])
        _open_editor(context)


class EditScript(Operator):
    """Open this text in a Text Editor"""

    bl_idname = "shape_evolution.edit_script"
    bl_label = "Edit"
    bl_options = set()

    def act(self, context: Any) -> None:
        required_script(context.scene)
        _open_editor(context)


class InjectScript(RunOperator):
    """Add the design that this text makes to the run, to breed with the others"""

    bl_idname = "shape_evolution.inject_script"
    bl_label = "Add to Run"
    __annotations__ = {"copies": property_for(COPIES, {"SKIP_SAVE"})}

    def act(self, context: Any) -> None:
        text = required_script(context.scene)
        copies = self.given("copies", settings_of(context.scene).steering.copies)
        self.intervene(
            context, "inject_script", title=text.name, text=text.as_string(), copies=copies
        )
        grown.end(context.scene)


class OpenScript(Operator, ImportHelper):  # type: ignore[misc]
    """Read a text from a file"""

    bl_idname = "shape_evolution.open_script"
    bl_label = "Open"
    __annotations__ = file_properties()

    def act(self, context: Any) -> None:
        script_kind(context.scene)
        path = path_to_read(self.properties.filepath)
        _use(context, path.name, read_text(path))


class SaveScript(Operator, ExportHelper):  # type: ignore[misc]
    """Write this text to a file"""

    bl_idname = "shape_evolution.save_script"
    bl_label = "Save"
    bl_options = set()
    check_extension = None
    __annotations__ = file_properties()

    def invoke(self, context: Any, event: Any) -> Any:
        if not self.attempt(context, self._suggest_name):
            return {"CANCELLED"}
        return ExportHelper.invoke(self, context, event)

    def _suggest_name(self, context: Any) -> None:
        name = bpy.path.clean_name(Path(required_script(context.scene).name).stem)
        self.properties.filepath = name + script_kind(context.scene).suffix

    def act(self, context: Any) -> None:
        path = path_to_write(self.properties.filepath)
        write_file(path, required_script(context.scene).as_string())
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (Grow, StopGrowing, ShowScript, EditScript, InjectScript, OpenScript, SaveScript)
