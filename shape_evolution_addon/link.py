"""The line between the run on show and the worker: one request at a time, each answer stored.

At rest the stored run is the truth, so undo takes it back. While it runs the worker's is, so undo
takes back only the user's own edits. Nothing here refers to Blender data from one tick to the
next, because undo and loading a file invalidate it all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy

from ..core.errors import UserError
from ..core.storage.run_store import BEFORE
from ..core.worker.client import Worker
from . import worker
from .properties.languages import CHART_MEASURES, read_measures
from .properties.scene_settings import language_of, settings_of
from .scene import display, runs

Held = list[tuple[int, str, int]]  # the place, genome and birth of designs that must stay put


@dataclass
class Request:
    call: str
    arguments: dict[str, Any]
    new_run: str = ""  # a name, if the answer begins a run of its own
    parts: dict[str, bytes] | None = None  # a run to open, in place of the one on show
    scene_digest: str = ""  # of the scene's brief, if the run is in step with it afterwards
    restores: bool = True  # whether designs that are missing from the scene come back
    held: Held | None = None  # by default, the selected designs
    # For a request that has nothing to do with any run: what to do with its answer.
    aside: Callable[[bpy.types.Scene, dict[str, Any]], None] | None = None


class Link:
    def __init__(self) -> None:
        self.is_live = False
        self.restructured = False  # datablocks were made or deleted since the last undo step
        self.drawn_view: Any = None
        self._pending: tuple[Request, int, str] | None = None  # with its scene and its run
        self._holder: Worker | None = None  # the worker, while it holds the state below
        self._asked: Worker | None = None
        self._run_id = self._revision = self._scene_digest = ""
        self._parts: dict[str, bytes] = {}
        self._frame: dict[str, Any] = {}

    @property
    def is_busy(self) -> bool:
        return self._pending is not None

    def ask(self, scene: bpy.types.Scene, request: Request) -> None:
        process, arguments = worker.get(_language(scene, request)), dict(request.arguments)
        needs_run = not request.aside and request.call != "start" and request.parts is None
        if needs_run and not self._holds(process, scene):
            text = runs.required(scene)
            request.parts = runs.read_parts(text)
            self._run_id, self._revision = runs.active_id(scene), text.get("revision")
        if request.parts is not None:
            arguments["run"] = self._parts = request.parts
        if request.parts is not None or request.new_run:
            self._holder = None
        process.ask(
            request.call, view=None if request.aside else self._view(scene, request), **arguments
        )
        self._asked, self._pending = process, (request, scene.session_uid, runs.active_id(scene))

    def collect(self, scene: bpy.types.Scene, patience: float = 0.0) -> dict[str, Any] | None:
        """Store and draw the answer, if it has come and is still wanted."""
        if self._pending is None or self._asked is None:
            return None
        request, scene_uid, run_id = self._pending
        if scene_uid != scene.session_uid or not (
            request.aside or request.new_run or self._is_current(scene, run_id)
        ):
            self.drop()
            return None
        try:
            answer = self._asked.poll(patience)
        except UserError:
            self._pending = None
            raise
        if answer is not None:
            self._pending = None
            if request.aside:
                request.aside(scene, answer)
            else:
                self._take(scene, request, answer)
        return answer

    def call(self, scene: bpy.types.Scene, request: Request) -> dict[str, Any]:
        """Ask, and wait."""
        self.settle(scene)
        runs.unshare(scene)
        self.ask(scene, request)
        return self.settle(scene)

    def settle(self, scene: bpy.types.Scene) -> dict[str, Any]:
        answer = None
        while self._pending:
            answer = self.collect(scene, patience=1.0)
        return answer or {}

    def drop(self) -> None:
        """Forget the request on its way. The worker has then moved on from what is stored."""
        if self._pending:
            self._pending = self._holder = None

    def rescue(self, scene: bpy.types.Scene) -> bool:
        """Store the last state again, if the run on show is the one that it belongs to."""
        if not (self._frame and runs.active_id(scene) == self._run_id):
            return False
        text = runs.active(scene)
        self._revision = runs.write(text, self._parts, self._parts, self._frame)
        text["scene_digest"] = self._scene_digest
        return True

    def _is_current(self, scene: bpy.types.Scene, run_id: str) -> bool:
        if not run_id or runs.active_id(scene) != run_id:
            return False
        return self.is_live or runs.active(scene).get("revision") == self._revision

    def _holds(self, process: Worker, scene: bpy.types.Scene) -> bool:
        return process is self._holder and self._is_current(scene, self._run_id)

    def _view(self, scene: bpy.types.Scene, request: Request) -> dict[str, Any]:
        self.drawn_view = _, looking_at, count, mode, charted = wanted_view(scene)
        generation = None if request.new_run or looking_at < 0 else looking_at
        stamps = display.drawn_stamps(scene, checked=not self.is_live)
        frame, held = runs.read_frame(scene), request.held or []
        # A design that the user has selected stays put, but not from one moment to another.
        is_same_moment = frame and frame["viewed"] == (
            frame["generation"] if generation is None else generation
        )
        if (
            request.held is None
            and frame
            and not request.new_run
            and (is_same_moment or request.call != "show")
        ):
            designs = frame["designs"]
            held = [
                (place, designs[place]["genome"], designs[place]["generation"])
                for place in display.selected_places(scene)
                if place < len(designs) and stamps[place] == designs[place]["stamp"]
            ]
        return {
            "generation": generation,
            "count": count,
            "varied": mode == "KINDS",
            "charted": charted,
            "held": held,
            "drawn": stamps,
        }

    def _take(self, scene: bpy.types.Scene, request: Request, answer: dict[str, Any]) -> None:
        if (
            request.call == "start"
            and (earlier := runs.active(scene))
            and not runs.is_shared(scene)
        ):
            runs.take_back_changes(earlier)
        text = runs.add(scene, request.new_run) if request.new_run else runs.active(scene)
        changed = {name: part for name, part in answer["parts"].items() if part is not None}
        self._parts = {name: changed.get(name) or self._parts[name] for name in answer["parts"]}
        self._frame, self._run_id, self._holder = answer["frame"], text["id"], self._asked
        if BEFORE + "state" not in text["parts"]:
            text["digest_before"] = text.get("scene_digest", "")
        is_in_step = text.get("revision") == self._revision
        self._revision = runs.write(
            text, self._parts, changed if is_in_step else self._parts, self._frame
        )
        if request.scene_digest:
            text["scene_digest"] = request.scene_digest
            settings_of(scene).followed = self._run_id
        self._scene_digest = text.get("scene_digest", "")
        if request.new_run:
            self.restructured, self.drawn_view = True, (self._run_id, -1, *self.drawn_view[2:])
        restores = request.restores or display.is_shared(scene)
        self.restructured |= display.draw(scene, self._frame, restores and _may_restructure())


def wanted_view(scene: bpy.types.Scene) -> tuple[str, int, int, str, list[str]]:
    gallery, entry = settings_of(scene).gallery, runs.active_entry(scene)
    charted = read_measures(language_of(scene)[1].measures, CHART_MEASURES)
    looking_at = entry.looking_at if entry else -1
    return runs.active_id(scene), looking_at, gallery.size, gallery.mode, charted


def _language(scene: bpy.types.Scene, request: Request) -> str:
    """Whose kernels a request needs."""
    if request.call == "map_sun":
        return ""
    if brief := request.arguments.get("brief"):
        return str(brief["data"]["language"])
    frame = runs.read_frame(scene)
    return str(frame["language"] if frame else settings_of(scene).language)


def _may_restructure() -> bool:
    """New objects need an undo step, which cannot be made in a transform or in Edit Mode."""
    context: Any = bpy.context
    windows = context.window_manager.windows
    # Shift-D is listed by its own name, with its transform as a step.
    modal = (
        step.bl_idname
        for window in windows
        for operator in window.modal_operators
        for step in (operator, *operator.macros)
    )
    return not settings_of(context.scene).shown or (
        context.mode == "OBJECT" and not any(name.startswith("TRANSFORM_OT") for name in modal)
    )
