"""Designs as text: growing one without evolving, and moving texts between files and the run."""

from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ...core.storage.files import read_text, write_file
from ...core.worker import requests
from ..properties.declared import property_for
from ..properties.scene_settings import language_of, required_script, script_kind, settings_of
from ..properties.view import COPIES
from ..scene import grown
from ..scene.site_building import text_block
from ..session import session
from ..session.watchers import script_brief
from .base import Operator, RunOperator
from .paths import file_properties, path_to_read, path_to_write
from .selection import picks


def _set_script(context: Any, name: str, content: str) -> None:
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

    def act(self, context: Any) -> None:
        brief = script_brief(context)
        self.warn(brief.warnings())
        session.pause(context.scene)
        if self.options.is_invoke:
            grown.begin(context.scene)
            session.grow_soon()
            return
        answer = session.call(context.scene, requests.Grow(brief, step=None))
        grown.begin(context.scene)
        grown.show(context.scene, answer)

    def invoke(self, context: Any, event: Any) -> Any:
        return self.execute(context)


class StopGrowing(Operator):
    """Take the grown design away. Keep it first if you want it"""

    bl_label = "Stop"

    def act(self, context: Any) -> None:
        grown.end(context.scene)


class ShowScript(RunOperator):
    """Take the text of the selected design, or else the champion, to read, edit and grow"""

    bl_label = "From Design"

    def act(self, context: Any) -> None:
        kind = script_kind(context.scene)
        genome = next(iter(picks(context)), self.snapshot(context)["designs"][0]["genome"])
        _set_script(context, f"design{kind.suffix}", self.ask(context, requests.GetScript(genome)))
        _open_editor(context)


class EditScript(Operator):
    """Open this text in a Text Editor"""

    bl_label = "Edit"
    bl_options = set()

    def act(self, context: Any) -> None:
        required_script(context.scene)
        _open_editor(context)


class InjectScript(RunOperator):
    """Add the design that this text makes to the run, to breed with the others"""

    bl_label = "Add to Run"
    __annotations__ = {"copies": property_for(COPIES, {"SKIP_SAVE"})}

    def act(self, context: Any) -> None:
        text = required_script(context.scene)
        copies = self.given("copies", settings_of(context.scene).steering.copies)
        self.steer(context, requests.InjectScript(text.name, text.as_string(), copies))
        grown.end(context.scene)


class OpenScript(Operator, ImportHelper):  # type: ignore[misc]
    """Read a text from a file"""

    bl_label = "Open"
    __annotations__ = file_properties()

    def act(self, context: Any) -> None:
        script_kind(context.scene)
        path = path_to_read(self.properties.filepath)
        _set_script(context, path.name, read_text(path))


class SaveScript(Operator, ExportHelper):  # type: ignore[misc]
    """Write this text to a file"""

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
