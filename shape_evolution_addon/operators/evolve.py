"""Evolve, Resume, Step and Pause."""

from dataclasses import replace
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
from ..scene.display import shown_objects
from ..scene.reading import scene_brief
from .base import Operator, RunOperator, catch_up, pause
from .view import Framer

_TICK = 1 / 120  # s between two looks for the worker's answer
_FOR_SCRIPTS = {"SKIP_SAVE", "HIDDEN"}
_timers: list[Any] = []


class _Runner(Operator):
    """From a button it is modal. Called from a script, it runs to the end."""

    def first_request(self, context: Any) -> Request:
        raise NotImplementedError

    def on_first_frame(self) -> None:
        pass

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

    def invoke(self, context: Any, event: Any) -> Any:
        session.notice = ""
        # Designs of the same brief stand where the user is looking already.
        is_in_view = any(shown_objects(context.scene)) and is_followed(context.scene)
        if not self.attempt(context, self._begin):
            return {"CANCELLED"}
        self._framer = Framer(is_wanted=not is_in_view)
        self._timer = context.window_manager.event_timer_add(_TICK, window=context.window)
        _timers.append(self._timer)
        context.window_manager.modal_handler_add(self)
        session.redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type == "ESC" and event.value == "PRESS":
            self._running.stopping = True
            return {"RUNNING_MODAL"}
        if event.type != "TIMER":
            if event.value == "PRESS" and self._running.has_drawn:
                self._framer.is_wanted = False  # the user may be aiming at something
            return {"PASS_THROUGH"}
        is_current = session.current is self._running
        if is_current and self.attempt(context, self._tick) and not self._running.finished:
            return {"PASS_THROUGH"}
        self.cancel(context)
        # Finishing makes an undo step. After an undo, that would throw the redo away.
        deserves_step = is_current and self._running.has_drawn and not self._running.was_undone
        return {"FINISHED"} if deserves_step else {"CANCELLED"}

    def cancel(self, context: Any) -> None:
        if self._timer in _timers:
            _timers.remove(self._timer)
            context.window_manager.event_timer_remove(self._timer)
        if session.current is self._running:
            session.end()
        session.redraw()

    def _begin(self, context: Any) -> None:
        self._running = session.begin(
            context.scene, self.first_request(context), self.on_first_frame
        )

    def _tick(self, context: Any) -> None:
        drew = self._running.tick(context)
        if drew:
            self._framer.tend(context)
        session.push_undo_if_restructured()
        session.show_compiling()
        if drew:
            session.redraw()


class Evolve(_Runner):
    """Start a new run, and keep the earlier ones. For other designs, change the seed first"""

    bl_idname = "shape_evolution.evolve"
    bl_label = "Evolve"
    __annotations__ = {
        setting.key: property_for(setting, _FOR_SCRIPTS) for setting in (GENERATIONS, SEED)
    }

    def first_request(self, context: Any) -> Request:
        brief = scene_brief(context, self._overrides())
        brief.require_goals()
        for warning in brief.warnings():
            self.report({"WARNING"}, warning)
        return start_request(brief)

    def on_first_frame(self) -> None:
        # Not before, so that a refusal leaves the scene as it was.
        write_group(settings_of(bpy.context.scene).search, self._overrides())

    def _overrides(self) -> dict[str, int]:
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


def remove_timers() -> None:
    """Blender drops the modal operators of an add-on that is switched off without telling them."""
    manager: Any = bpy.context.window_manager
    while _timers:
        manager.event_timer_remove(_timers.pop())


CLASSES = (Evolve, Resume, Step, Pause)
