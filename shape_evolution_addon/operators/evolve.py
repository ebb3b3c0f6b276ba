"""Evolve, Resume, Step and Pause."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from time import monotonic
from typing import Any

import bpy

from ...core.brief.search_settings import GENERATIONS, SEED
from ...core.errors import UserError
from ...core.worker import requests
from ..properties.declared import property_for
from ..scene import runs
from ..scene.display import kept_on_site, shown_objects
from ..scene.reading import scene_brief
from ..scene.runs import read_snapshot
from ..session import is_followed, session
from ..session.machine import RunLoop
from ..session.windows import redraw
from .base import Operator, RunOperator
from .starting import start_on_site
from .view import Framer

_TICK = 1 / 120  # s between two looks for the worker's answer
_AUTOSAVE_RETRY = 0.015  # s: a little longer than Blender waits
_FOR_SCRIPTS = {"SKIP_SAVE", "HIDDEN"}
_timers: list[Any] = []


class _Runner(Operator):
    """From a button it is modal. Called from a script, it runs to the end."""

    _reported: Sequence[str] = ()  # warnings

    def start(self, context: Any) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A run is in progress")
        return not session.is_in_progress

    def act(self, context: Any) -> None:
        self.start(context)
        try:
            while session.is_in_progress:
                session.advance(context, patience=1.0, full_speed=True)
        finally:
            session.stop()
        context.view_layer.update()
        # A script has no sidebar to read these in.
        if snapshot := read_snapshot(context.scene):
            self.warn(each for each in snapshot["warnings"] if each not in self._reported)

    def invoke(self, context: Any, event: Any) -> Any:
        session.clear_notice()
        # Designs of the same brief stand where the user is looking already.
        is_in_view = any(shown_objects(context.scene)) and is_followed(context.scene)
        is_in_view = is_in_view and not kept_on_site(context.scene)
        if not self.attempt(context, self.start):
            return {"CANCELLED"}
        return self._go_modal(context, Framer(is_wanted=not is_in_view))

    def _go_modal(self, context: Any, framer: Framer) -> Any:
        assert session.loop
        self._loop, self._framer, self._modal_since = session.loop, framer, monotonic()
        self._timer = context.window_manager.event_timer_add(_TICK, window=context.window)
        _timers.append(self._timer)
        context.window_manager.modal_handler_add(self)
        redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type != "TIMER":
            if event.value == "PRESS" and self._loop.has_drawn:
                self._framer.is_wanted = False  # the user may be aiming at something
            return {"PASS_THROUGH"}
        is_ours = session.loop is self._loop
        if is_ours and self.attempt(context, self._advance) and session.loop:
            if not self._keeps_autosave_waiting(context):
                return {"PASS_THROUGH"}
            self._remove_timer(context)
            AutosaveBreak.current = AutosaveBreak(self._loop, self._framer, context)
            return {"CANCELLED", "PASS_THROUGH"}  # which makes no undo step
        self.cancel(context)
        # Finishing makes an undo step. If undo has ended the run, that would throw the redo away.
        return {"FINISHED"} if is_ours and self._loop.has_drawn else {"CANCELLED"}

    def cancel(self, context: Any) -> None:
        self._remove_timer(context)
        if session.loop is self._loop:
            session.stop()
        redraw()

    def _remove_timer(self, context: Any) -> None:
        if self._timer in _timers:
            _timers.remove(self._timer)
            context.window_manager.event_timer_remove(self._timer)

    def _keeps_autosave_waiting(self, context: Any) -> bool:
        """Return whether half of the time between two autosaves has passed, with only us modal."""
        paths, windows = context.preferences.filepaths, context.window_manager.windows
        return bool(
            paths.use_auto_save_temporary_files
            and monotonic() - self._modal_since > 60 * paths.auto_save_time / 2
            and sum(len(window.modal_operators) for window in windows) == 1
        )

    def _advance(self, context: Any) -> None:
        if session.advance(context):
            self._framer.update(context)
            redraw()
        session.push_undo_if_due()
        session.show_progress()


class AutosaveBreak:
    """It is a moment of a run with no modal operator, as Blender autosaves only then.

    Once an autosave is due, Blender tries it every 10 ms. The worker goes on meanwhile.
    """

    current: "AutosaveBreak | None" = None

    def __init__(self, loop: RunLoop, framer: Framer, context: Any) -> None:
        self._loop, self.framer, self._has_waited = loop, framer, False
        self._window = context.window_manager.windows[:].index(context.window)
        self._area = context.area and context.area.as_pointer()
        self.timer = self._end  # Blender knows a timer by its identity
        bpy.app.timers.register(self.timer, first_interval=_AUTOSAVE_RETRY, persistent=True)

    def _end(self) -> float | None:
        if not self._has_waited:  # Blender's own timers have their turn between two calls
            self._has_waited = True
            return 0.0
        if session.loop is self._loop:
            context: Any = bpy.context
            windows = context.window_manager.windows
            window = windows[min(self._window, len(windows) - 1)]
            areas = (area for area in window.screen.areas if area.as_pointer() == self._area)
            with context.temp_override(window=window, area=next(areas, None)):
                bpy.ops.shape_evolution.carry_on("INVOKE_DEFAULT")  # type: ignore[attr-defined]
        AutosaveBreak.current = None
        return None


class CarryOn(_Runner):
    """Go on with a run after Blender has had its chance to autosave"""

    bl_label = "Evolve"
    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return AutosaveBreak.current is not None

    def invoke(self, context: Any, event: Any) -> Any:
        assert AutosaveBreak.current
        return self._go_modal(context, AutosaveBreak.current.framer)


class Evolve(_Runner):
    """Start a new run, and keep the earlier ones. For other designs, change the seed first"""

    __annotations__ = {
        setting.key: property_for(setting, _FOR_SCRIPTS) for setting in (GENERATIONS, SEED)
    }

    def start(self, context: Any) -> None:
        start_on_site(context)
        given = filter(self.properties.is_property_set, (GENERATIONS.key, SEED.key))
        overrides = {key: getattr(self.properties, key) for key in given}
        brief = scene_brief(context, overrides)
        brief.require_goals()
        self._reported = brief.warnings()
        self.warn(self._reported)
        for note in brief.notes():
            self.report({"INFO"}, note)
        session.start(context.scene, requests.Start(brief), **overrides)


class Resume(_Runner):
    """Go on from where the run stands. One that has finished goes as far again"""

    __annotations__ = {
        "generations": property_for(
            replace(GENERATIONS, tooltip="The generation to go on to"), _FOR_SCRIPTS
        )
    }

    def start(self, context: Any) -> None:
        session.catch_up(context)
        runs.unshare(context.scene)
        until = self.given("generations", None)
        reached = runs.active(context.scene).get("generation", 0)
        if until is not None and until < reached:
            raise UserError(
                f"The run is at generation {reached} already: name a later one to go on to."
            )
        session.start(context.scene, requests.Resume(until))


class Step(RunOperator):
    """Run one generation"""

    def act(self, context: Any) -> None:
        session.pause(context.scene)
        self.steer(context, requests.Step())


class Pause(bpy.types.Operator):
    """Pause the run. Nothing is lost, and Resume goes on from here (Esc)"""

    bl_idname = "shape_evolution.pause"
    bl_label = "Pause"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return session.is_in_progress

    def execute(self, context: Any) -> Any:
        session.pause_soon()
        redraw()
        return {"FINISHED"}


def register(cleanup: ExitStack) -> None:
    """Put Esc in the key map, so that a field or a drag has it first, and a break loses none."""
    manager: Any = bpy.context.window_manager
    if config := manager.keyconfigs.addon:  # there is none without a window
        keys = config.keymaps.new(name="Window").keymap_items
        cleanup.callback(keys.remove, keys.new(Pause.bl_idname, "ESC", "PRESS", any=True))
    cleanup.callback(_remove_timers)


def _remove_timers() -> None:
    """Clean up after the modal operators, which Blender drops without telling them."""
    if AutosaveBreak.current and bpy.app.timers.is_registered(AutosaveBreak.current.timer):
        bpy.app.timers.unregister(AutosaveBreak.current.timer)
    AutosaveBreak.current = None
    manager: Any = bpy.context.window_manager
    while _timers:
        manager.event_timer_remove(_timers.pop())
