"""Evolve, Resume, Step and Pause."""

from collections.abc import Sequence
from dataclasses import replace
from time import monotonic
from typing import Any

import bpy

from ...core.brief.search_settings import GENERATIONS, SEED
from ...core.errors import UserError
from .. import session
from ..following import is_followed, start_request
from ..link import Request
from ..properties.declared import property_for, write_group
from ..properties.scene_settings import settings_of
from ..scene import runs
from ..scene.display import kept_on_site, shown_objects
from ..scene.reading import scene_brief
from .base import Operator, RunOperator, catch_up, pause
from .starting import start_on_plot
from .view import Framer

_TICK = 1 / 120  # s between two looks for the worker's answer
_AUTOSAVE_RETRY = 0.015  # s: a little longer than Blender waits
_FOR_SCRIPTS = {"SKIP_SAVE", "HIDDEN"}
_timers: list[Any] = []
_keys: list[Any] = []


class _Runner(Operator):
    """From a button it is modal. Called from a script, it runs to the end."""

    _reported: Sequence[str] = ()  # warnings

    def first_request(self, context: Any) -> Request:
        raise NotImplementedError

    def overrides(self) -> dict[str, int]:
        """The search settings that its arguments replace."""
        return {}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A run is in progress")
        return session.current is None

    def act(self, context: Any) -> None:
        self._begin(context)
        try:
            while not self._running.finished:
                self._running.tick(context, patience=1.0, full_speed=True)
        finally:
            session.end()
        context.view_layer.update()
        # A script has no sidebar to read these in.
        for warning in (runs.read_frame(context.scene) or {}).get("warnings", ()):
            if warning not in self._reported:
                self.report({"WARNING"}, warning)

    def invoke(self, context: Any, event: Any) -> Any:
        session.notice = ""
        # Designs of the same brief stand where the user is looking already.
        is_in_view = any(shown_objects(context.scene)) and is_followed(context.scene)
        is_in_view = is_in_view and not kept_on_site(context.scene)
        if not self.attempt(context, self._begin):
            return {"CANCELLED"}
        return self._go_modal(context, Framer(is_wanted=not is_in_view))

    def _go_modal(self, context: Any, framer: Framer) -> Any:
        self._framer, self._modal_since = framer, monotonic()
        self._timer = context.window_manager.event_timer_add(_TICK, window=context.window)
        _timers.append(self._timer)
        context.window_manager.modal_handler_add(self)
        session.redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type != "TIMER":
            if event.value == "PRESS" and self._running.has_drawn:
                self._framer.is_wanted = False  # the user may be aiming at something
            return {"PASS_THROUGH"}
        is_current = session.current is self._running
        if is_current and self.attempt(context, self._tick) and not self._running.finished:
            if not self._keeps_autosave_waiting(context):
                return {"PASS_THROUGH"}
            self._remove_timer(context)
            Interval(self._running, self._framer, context).begin()
            return {"CANCELLED", "PASS_THROUGH"}  # which makes no undo step
        self.cancel(context)
        # Finishing makes an undo step. After an undo, that would throw the redo away.
        deserves_step = is_current and self._running.has_drawn and not self._running.was_undone
        return {"FINISHED"} if deserves_step else {"CANCELLED"}

    def cancel(self, context: Any) -> None:
        self._remove_timer(context)
        if session.current is self._running:
            session.end()
        session.redraw()

    def _remove_timer(self, context: Any) -> None:
        if self._timer in _timers:
            _timers.remove(self._timer)
            context.window_manager.event_timer_remove(self._timer)

    def _keeps_autosave_waiting(self, context: Any) -> bool:
        """Whether half of the time between two autosaves has passed, and we alone are modal."""
        paths, windows = context.preferences.filepaths, context.window_manager.windows
        return bool(
            paths.use_auto_save_temporary_files
            and monotonic() - self._modal_since > 60 * paths.auto_save_time / 2
            and sum(len(window.modal_operators) for window in windows) == 1
        )

    def _begin(self, context: Any) -> None:
        overrides = self.overrides()  # now, as this operator may end before the first frame

        def on_first_frame() -> None:
            # Not before, so that a refusal leaves the scene as it was.
            write_group(settings_of(bpy.context.scene).search, overrides)

        self._running = session.begin(context.scene, self.first_request(context), on_first_frame)

    def _tick(self, context: Any) -> None:
        drew = self._running.tick(context)
        if drew:
            self._framer.tend(context)
        session.push_undo_if_restructured()
        session.show_compiling()
        if drew:
            session.redraw()


class Interval:
    """A moment of a run with no modal operator, as Blender autosaves only then.

    Once an autosave is due, Blender tries it every 10 ms. The worker goes on meanwhile.
    """

    current: "Interval | None" = None

    def __init__(self, running: session.Running, framer: Framer, context: Any) -> None:
        self.running, self.framer, self._has_waited = running, framer, False
        self._window = context.window_manager.windows[:].index(context.window)
        self._area = context.area and context.area.as_pointer()

    def begin(self) -> None:
        Interval.current = self
        bpy.app.timers.register(_end_interval, first_interval=_AUTOSAVE_RETRY, persistent=True)

    def end(self, context: Any) -> float | None:
        if not self._has_waited:  # Blender's own timers have their turn between two calls
            self._has_waited = True
            return 0.0
        if session.current is self.running:
            windows = context.window_manager.windows
            window = windows[min(self._window, len(windows) - 1)]
            areas = (area for area in window.screen.areas if area.as_pointer() == self._area)
            with context.temp_override(window=window, area=next(areas, None)):
                bpy.ops.shape_evolution.carry_on("INVOKE_DEFAULT")  # type: ignore[attr-defined]
        Interval.current = None
        return None


def _end_interval() -> float | None:
    return Interval.current.end(bpy.context) if Interval.current else None


class CarryOn(_Runner):
    """Go on with a run after Blender has had its chance to autosave"""

    bl_idname = "shape_evolution.carry_on"
    bl_label = "Evolve"
    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return Interval.current is not None

    def invoke(self, context: Any, event: Any) -> Any:
        assert Interval.current
        self._running = Interval.current.running
        return self._go_modal(context, Interval.current.framer)


class Evolve(_Runner):
    """Start a new run, and keep the earlier ones. For other designs, change the seed first"""

    bl_idname = "shape_evolution.evolve"
    bl_label = "Evolve"
    __annotations__ = {
        setting.key: property_for(setting, _FOR_SCRIPTS) for setting in (GENERATIONS, SEED)
    }

    def first_request(self, context: Any) -> Request:
        start_on_plot(context)
        brief = scene_brief(context, self.overrides())
        brief.require_goals()
        self._reported = brief.warnings()
        for warning in self._reported:
            self.report({"WARNING"}, warning)
        for note in brief.notes():
            self.report({"INFO"}, note)
        return start_request(brief)

    def overrides(self) -> dict[str, int]:
        given = filter(self.properties.is_property_set, (GENERATIONS.key, SEED.key))
        return {key: getattr(self.properties, key) for key in given}


class Resume(_Runner):
    """Go on from where the run stands. One that has finished goes as far again"""

    bl_idname = "shape_evolution.resume"
    bl_label = "Resume"
    __annotations__ = {
        "generations": property_for(
            replace(GENERATIONS, tooltip="The generation to go on to"), _FOR_SCRIPTS
        )
    }

    def first_request(self, context: Any) -> Request:
        catch_up(context)
        runs.unshare(context.scene)
        until, reached = (
            self.given("generations", None),
            runs.active(context.scene).get("generation", 0),
        )
        if until is not None and until < reached:
            raise UserError(
                f"The run is at generation {reached} already: name a later one to go on to."
            )
        return Request("go_on", {"until": until})


class Step(RunOperator):
    """Run one generation"""

    bl_idname = "shape_evolution.step"
    bl_label = "Step"

    def act(self, context: Any) -> None:
        pause(context)
        self.intervene(context, "step")


class Pause(bpy.types.Operator):
    """Pause the run. Nothing is lost, and Resume goes on from here (Esc)"""

    bl_idname = "shape_evolution.pause"
    bl_label = "Pause"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return session.current is not None

    def execute(self, context: Any) -> Any:
        if session.current:
            session.current.stopping = True
        return {"FINISHED"}


def register() -> None:
    """Esc is in the key map, so that a field or a drag has it first, and an interval loses none."""
    manager: Any = bpy.context.window_manager
    if config := manager.keyconfigs.addon:  # there is none without a window
        keys = config.keymaps.new(name="Window").keymap_items
        _keys.append((keys, keys.new(Pause.bl_idname, "ESC", "PRESS", any=True)))


def unregister() -> None:
    """Blender drops the modal operators of an add-on that is switched off without telling them."""
    while _keys:
        keys, key = _keys.pop()
        keys.remove(key)
    if bpy.app.timers.is_registered(_end_interval):
        bpy.app.timers.unregister(_end_interval)
    Interval.current = None
    manager: Any = bpy.context.window_manager
    while _timers:
        manager.event_timer_remove(_timers.pop())


CLASSES = (Evolve, Resume, CarryOn, Step, Pause)
