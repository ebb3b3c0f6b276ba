"""Runs as wholes: branching, deleting, their briefs, and run folders."""

import atexit
import secrets
import shutil
import sys
import webbrowser
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ImportHelper

from ...core.brief.transfer import brief_from_value
from ...core.errors import UserError, blaming
from ...core.storage.run_store import RUN_FILE, UNFINISHED_FILE, find_run, read_run
from .. import session
from ..following import change_request
from ..link import Request
from ..properties.scene_settings import settings_of
from ..scene import display, runs
from ..scene.reading import scene_brief
from .base import Operator, RunOperator, pause
from .briefs import take_on
from .paths import file_properties, path_to_read, path_to_write

_BESIDE_THE_BLEND: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
RUN_FILES_ONLY = {
    **file_properties(),
    "filter_glob": bpy.props.StringProperty(
        default=f"{RUN_FILE};{UNFINISHED_FILE}", options={"HIDDEN"}
    ),
}


def _restore_brief(operator: RunOperator, context: Any) -> None:
    scene = context.scene
    brief = brief_from_value(operator.call(context, "brief")["brief"])
    is_only_ours = take_on(operator, context, brief, restoring=True)
    # The scene rounds a brief's numbers and renames its meshes. That must not count as a change,
    # or the run would not go on exactly as it would have.
    try:
        digest = scene_brief(context).digest
    except UserError:  # one of the user's own objects is at fault, as Evolve will say
        return
    if is_only_ours or digest == brief.digest:
        runs.active(scene)["scene_digest"] = digest
        settings_of(scene).followed = runs.active_id(scene)


def _export(operator: RunOperator, context: Any, folder: Path, population: bool) -> list[str]:
    """Returns a sentence on anything that had to move aside."""
    runs.required(context.scene)
    name = runs.active_entry(context.scene).name
    answer = operator.call(context, "export", folder=str(folder), title=name, population=population)
    return list(answer["notes"])


def _in_browsers_sight() -> Path:
    """A browser from a snap, as on Ubuntu, sees neither the temporary folder nor hidden ones."""
    snaps = (Path.home() / "snap" / name / "common" for name in ("firefox", "chromium", "brave"))
    return next(filter(Path.is_dir, snaps), Path(bpy.app.tempdir))


class Refresh(RunOperator):
    """Draw the run on show again, with any design that was deleted"""

    bl_idname = "shape_evolution.refresh"
    bl_label = "Refresh"

    def act(self, context: Any) -> None:
        looking_at = (
            runs.active_entry(context.scene).looking_at if runs.active(context.scene) else -1
        )
        if looking_at < 0:
            self.intervene(context, "show")
        else:
            session.link.call(context.scene, Request("show", {}))
            context.view_layer.update()


class FollowScene(RunOperator):
    """Repair and score this run's designs for the scene as it is now, and follow it from here"""

    bl_idname = "shape_evolution.follow_scene"
    bl_label = "Follow Scene"

    def act(self, context: Any) -> None:
        runs.required(context.scene)
        session.link.call(context.scene, change_request(context.scene, scene_brief(context)))


class RestoreBrief(RunOperator):
    """Put this run's settings and site back. Your own objects stay as they are"""

    bl_idname = "shape_evolution.restore_brief"
    bl_label = "Restore Brief"

    def act(self, context: Any) -> None:
        _restore_brief(self, context)


class Branch(RunOperator):
    """Start a new run from the generation on show, exactly as this one stood then"""

    bl_idname = "shape_evolution.branch"
    bl_label = "Branch"
    __annotations__ = {
        "generation": bpy.props.IntProperty(
            name="Generation",
            description="The generation to branch from; by default the one on show",
            min=0,
            options={"SKIP_SAVE"},
        )
    }

    def act(self, context: Any) -> None:
        pause(context)
        scene = context.scene
        trunk, entry = runs.required(scene), runs.active_entry(scene)
        generation, last = self.given("generation", entry.generation), trunk.get("generation", 0)
        if generation > last:
            raise UserError(
                f"The run has reached only generation {last}: branch from one up to that."
            )
        request = Request("branch", {"generation": generation}, new_run=f"{entry.name} Branch")
        answer = session.link.call(scene, request)
        if answer["has_same_brief"]:
            runs.active(scene)["scene_digest"] = trunk.get("scene_digest", "")
        for note in answer["notes"]:
            self.report({"WARNING"}, note)
        # Now, or a change that is made at once would find the branch not yet following.
        session.follower.forget()
        session.scene_change(context)


class DeleteRun(Operator):
    """Delete the run on show. Designs that you have kept stay"""

    bl_idname = "shape_evolution.delete_run"
    bl_label = "Delete Run"

    def act(self, context: Any) -> None:
        scene = context.scene
        if runs.active_entry(scene) is None:
            raise UserError("There is no run to delete.")
        session.end()
        runs.delete_active(scene)
        try:
            session.link.call(scene, Request("show", {}))
        except UserError:  # none is left, or the next cannot be read
            display.clear(scene)


class ImportRun(RunOperator, ImportHelper):  # type: ignore[misc]
    """Open a run folder, from the command line or from another file, with its settings and site"""

    bl_idname = "shape_evolution.import_run"
    bl_label = "Import Run"
    __annotations__ = RUN_FILES_ONLY

    def act(self, context: Any) -> None:
        path = find_run(path_to_read(self.properties.filepath))
        parts = read_run(path)
        pause(context)
        name = path.parent.name.encode(errors="replace").decode()
        with blaming(str(path)):
            session.link.call(
                context.scene, Request("show", {}, new_run=name or "Run", parts=parts)
            )
        _restore_brief(self, context)


class ExportRun(RunOperator):
    """Write a run folder: the run itself, report.html, the champions' OBJs and the statistics"""

    bl_idname = "shape_evolution.export_run"
    bl_label = "Export Run"
    bl_options = set()
    __annotations__ = {
        "directory": bpy.props.StringProperty(
            name="Folder",
            description="The folder to write into",
            subtype="DIR_PATH",
            options=_BESIDE_THE_BLEND,
        ),
        "population": bpy.props.BoolProperty(
            name="Whole Population",
            description="Also write an OBJ for every design in the population",
        ),
    }

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any) -> None:
        if not (directory := self.properties.directory.strip().strip('"')):
            raise UserError("Choose a folder to export the run into.")
        folder = path_to_write(directory.removesuffix("/") + f"/{RUN_FILE}").parent
        notes = _export(self, context, folder, self.properties.population)
        self.report({"INFO"}, " ".join([f"Wrote {folder / 'report.html'}.", *notes]))


class OpenReport(RunOperator):
    """Open this run's report in the browser. To keep it or send it, use Export"""

    bl_idname = "shape_evolution.report"
    bl_label = "Report"
    bl_options = set()

    def act(self, context: Any) -> None:
        folder = _in_browsers_sight() / f"shape_evolution_report_{secrets.token_hex(4)}"
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        _export(self, context, folder, population=False)
        page = folder / "report.html"
        # Windows does not find a file by a URL in which a letter such as é is encoded.
        if webbrowser.open(str(page) if sys.platform == "win32" else page.as_uri()):
            self.report({"INFO"}, f"The report is at {page}")
        else:
            self.report({"WARNING"}, f"No browser would open. The report is at {page}")


CLASSES = (Refresh, FollowScene, RestoreBrief, Branch, DeleteRun, ImportRun, ExportRun, OpenReport)
