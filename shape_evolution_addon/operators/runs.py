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

from ...core.errors import UserError, blaming
from ...core.storage.run_store import RUN_FILE, UNFINISHED_FILE, find_run, read_run
from ...core.worker import requests
from ..properties.declared import argument, field
from ..properties.scene_settings import settings_of
from ..scene import display, runs
from ..scene.reading import scene_brief
from ..session import Options, session
from ..session.watchers import change_request
from .base import Operator, RunOperator
from .briefs import apply_brief
from .paths import BLEND_RELATIVE, file_properties, path_to_read, path_to_write


def _restore_brief(operator: RunOperator, context: Any) -> None:
    scene = context.scene
    brief = operator.ask(context, requests.GetBrief())
    is_only_ours = apply_brief(operator, context, brief, restoring=True)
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
    """Write the run's folder. Return a sentence on anything that had to move aside."""
    runs.required(context.scene)
    name = runs.active_entry(context.scene).name
    return operator.ask(context, requests.ExportRun(str(folder), name, population))


def _folder_for_browser() -> Path:
    """Return a folder that the browser sees. A snap's sees no temporary or hidden one."""
    snaps = (Path.home() / "snap" / name / "common" for name in ("firefox", "chromium", "brave"))
    return next(filter(Path.is_dir, snaps), Path(bpy.app.tempdir))


class Refresh(RunOperator):
    """Draw the run on show again, with any design that was deleted"""

    def act(self, context: Any) -> None:
        if runs.active(context.scene) is None or runs.active_entry(context.scene).looking_at < 0:
            self.steer(context, requests.Show())
        else:
            session.call(context.scene, requests.Show())
            context.view_layer.update()


class FollowScene(RunOperator):
    """Repair and score this run's designs for the scene as it is now, and follow it from here"""

    def act(self, context: Any) -> None:
        runs.required(context.scene)
        session.call(context.scene, change_request(context.scene, scene_brief(context)))


class RestoreBrief(RunOperator):
    """Put this run's settings and site back. Your own objects stay as they are"""

    def act(self, context: Any) -> None:
        _restore_brief(self, context)


class Branch(RunOperator):
    """Start a new run from the generation on show, exactly as this one stood then"""

    __annotations__ = {
        "generation": argument(
            "Generation", "The generation to branch from; by default the one on show", 0, min=0
        )
    }

    def act(self, context: Any) -> None:
        session.pause(context.scene)
        scene = context.scene
        trunk, entry = runs.required(scene), runs.active_entry(scene)
        generation, last = self.given("generation", entry.generation), trunk.get("generation", 0)
        if generation > last:
            raise UserError(
                f"The run has reached only generation {last}: branch from one up to that."
            )
        options = Options(new_run=f"{entry.name} Branch")
        answer = session.call(scene, requests.Branch(generation), options)
        if answer["has_same_brief"]:
            runs.active(scene)["scene_digest"] = trunk.get("scene_digest", "")
        self.warn(answer["notes"])
        session.follow_if_in_step(context)


class DeleteRun(Operator):
    """Delete the run on show. Designs that you have kept stay"""

    def act(self, context: Any) -> None:
        scene = context.scene
        if runs.active_entry(scene) is None:
            raise UserError("There is no run to delete.")
        runs.delete_active(scene)
        session.stop()
        try:
            session.call(scene, requests.Show())
        except UserError:  # none is left, or the next cannot be read
            display.clear(scene)


class ImportRun(RunOperator, ImportHelper):  # type: ignore[misc]
    """Open a run folder, from the command line or from another file, with its settings and site"""

    __annotations__ = file_properties(RUN_FILE, UNFINISHED_FILE)

    def act(self, context: Any) -> None:
        path = find_run(path_to_read(self.properties.filepath))
        parts = read_run(path)
        session.pause(context.scene)
        name = path.parent.name.encode(errors="replace").decode()
        with blaming(str(path)):
            session.call(
                context.scene, requests.Show(), Options(new_run=name or "Run", parts=parts)
            )
        _restore_brief(self, context)


class ExportRun(RunOperator):
    """Write a run folder: the run itself, report.html, the champions' OBJs and the statistics"""

    bl_options = set()
    __annotations__ = {
        "directory": field(
            "Folder", "The folder to write into", "", BLEND_RELATIVE, subtype="DIR_PATH"
        ),
        "population": field(
            "Whole Population", "Also write an OBJ for every design in the population", False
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
        folder = _folder_for_browser() / f"shape_evolution_report_{secrets.token_hex(4)}"
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        _export(self, context, folder, population=False)
        page = folder / "report.html"
        # Windows does not find a file by a URL in which a letter such as é is encoded.
        if webbrowser.open(str(page) if sys.platform == "win32" else page.as_uri()):
            self.report({"INFO"}, f"The report is at {page}")
        else:
            self.report({"WARNING"}, f"No browser would open. The report is at {page}")
