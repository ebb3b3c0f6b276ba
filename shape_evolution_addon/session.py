"""What the add-on is doing in the open file: running, or keeping a resting run up to date."""

import traceback
from collections.abc import Callable
from time import monotonic
from typing import Any

import bpy

from ..core.errors import UserError, explain
from . import worker
from .following import Follower, is_followed
from .growing import Gardener
from .link import Link, Request
from .preparing import Preparer
from .properties.scene_settings import settings_of
from .scene import display, grown, runs

_SHORTEST_SLICE, _LONGEST_SLICE = 0.1, 1.0  # s of search between two drawings, at full speed
_BAR_STEPS = 25

link, follower, gardener = Link(), Follower(), Gardener()
preparer = Preparer()
_shown_step: int | None = None  # of the bar that shows compiling
current: "Running | None" = None
notice = ""  # why the last action failed, for the panel


class Running:
    """Generations asked for one after another, until the run stops or is paused."""

    def __init__(
        self, scene: bpy.types.Scene, first: Request, on_first_frame: Callable[[], None]
    ) -> None:
        self.has_drawn = self.stopping = self.finished = False
        self.was_undone = False
        self._scene_uid, self._run_id = scene.session_uid, ""
        self._changing = False
        self._left_at, self._longest_absence = monotonic(), 0.0
        self._on_first_frame = on_first_frame
        link.ask(scene, first)

    def tick(self, context: Any, patience: float = 0.0, full_speed: bool = False) -> bool:
        """Draw the worker's answer if it has come, and ask for the next. True if it drew."""
        scene = context.scene
        self._longest_absence = max(self._longest_absence, monotonic() - self._left_at)
        is_same_run = self._run_id in ("", runs.active_id(scene))
        has_left = scene.session_uid != self._scene_uid or not is_same_run
        if has_left or self.was_undone or (self.stopping and not self.has_drawn):
            self.finished = True
            return False
        drew = self._collect(scene, patience)
        if drew and not self.has_drawn:
            self.has_drawn = link.is_live = True
            self._on_first_frame()
            link.restructured |= grown.end(scene)
            display.hide_champion(scene, False)
        if not link.is_busy:
            frame = runs.read_frame(scene)
            self._run_id = runs.active_id(scene)
            self.finished = (
                self.stopping
                or not (self.has_drawn and frame)
                or bool(frame and frame["stop_reason"])
            )
            if not self.finished:
                self._ask(context, full_speed or settings_of(scene).pace == "FULL")
        self._left_at = monotonic()
        return drew

    def _collect(self, scene: bpy.types.Scene, patience: float) -> bool:
        try:
            return link.collect(scene, patience) is not None
        except UserError as refusal:
            if not self._changing:
                raise
            # It goes on under the last brief that worked, until the user has mended the scene.
            complain(refusal)
            return False

    def _ask(self, context: Any, full_speed: bool) -> None:
        change = scene_change(context)
        self._changing = change is not None
        # As long as Blender takes to redraw, or in a heavy scene the worker would mostly wait.
        absence, self._longest_absence = self._longest_absence, 0.0
        seconds = min(max(absence, _SHORTEST_SLICE), _LONGEST_SLICE) if full_speed else 0.0
        link.ask(context.scene, change or Request("advance", {"seconds": seconds}))


def scene_change(context: Any) -> Request | None:
    global notice
    try:
        is_new, request = follower.look(context)
    except UserError as error:
        if is_followed(context.scene):
            complain(error)
        return None
    if is_new:
        # The origin and the units may change while the brief stays the same.
        display.arrange(context.scene)
        if settings_of(context.scene).grown.object is None:
            notice = ""
    return request


def begin(
    scene: bpy.types.Scene, first: Request, on_first_frame: Callable[[], None] = lambda: None
) -> Running:
    global current
    if not scene.is_editable:
        raise UserError(
            f"The scene '{scene.name}' is linked from another file, so its run could not be "
            "saved: make it the background of a scene of your own."
        )
    link.drop()
    current = Running(scene, first, on_first_frame)
    return current


def end() -> None:
    global current
    current, link.is_live = None, False
    link.drop()


def complain(error: Exception) -> str:
    global notice
    if not isinstance(error, UserError):
        traceback.print_exception(error)
    notice = explain(error)
    redraw()
    return notice


def redraw() -> None:
    for area in _viewports():
        area.tag_redraw()


def show_compiling() -> None:
    """Redraw the sidebar alone, so that a heavy scene takes no time from the compiler."""
    global _shown_step
    share = worker.compiled()
    before, _shown_step = _shown_step, None if share is None else int(share * _BAR_STEPS)
    if before != _shown_step:
        for area in _viewports():
            for region in area.regions:
                if region.type == "UI":
                    region.tag_redraw()


def _viewports() -> list[Any]:
    manager: Any = bpy.context.window_manager
    areas = (area for window in manager.windows for area in window.screen.areas)
    return [area for area in areas if area.type == "VIEW_3D"]


def push_undo_if_restructured() -> None:
    """Blender's undo can crash on datablocks that were made or deleted outside any step."""
    manager: Any = bpy.context.window_manager
    if link.restructured and manager.windows:
        with bpy.context.temp_override(window=bpy.context.window or manager.windows[0]):
            bpy.ops.ed.undo_push(message="Shape Evolution Designs")
    link.restructured = False


def abandon() -> None:
    global link, follower, gardener, current, notice
    link, follower, gardener, current, notice = Link(), Follower(), Gardener(), None, ""
