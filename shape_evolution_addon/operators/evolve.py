"""Evolve, and Stop."""

from typing import Any

import bpy

from ...core.brief.search_settings import GENERATIONS, SEED
from .. import session
from ..properties.declared import property_for
from ..scene.display import shown_objects
from ..scene.reading import scene_brief
from .base import Operator, redraw
from .view import frame_designs

_TICK = 1 / 120  # s between two looks for the worker's answer


class Evolve(Operator):
    """Evolve designs for this scene's site and goals. Esc stops, and keeps what was found"""

    bl_idname = "shape_evolution.evolve"
    bl_label = "Evolve"
    __annotations__ = {
        setting.key: property_for(setting, options={"SKIP_SAVE", "HIDDEN"})
        for setting in (GENERATIONS, SEED)
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A run is in progress")
        return session.current is None

    def act(self, context: Any) -> None:
        self._begin(context)
        try:
            while not self._session.finished:
                self._session.tick(patience=1.0, full_speed=True)
        finally:
            session.current = None
        context.view_layer.update()

    def invoke(self, context: Any, event: Any) -> Any:
        session.notice = ""
        if not self.attempt(context, self._begin):
            return {"CANCELLED"}
        self._needs_framing = not any(shown_objects(context.scene))
        self._timer = context.window_manager.event_timer_add(_TICK, window=context.window)
        context.window_manager.modal_handler_add(self)
        redraw(context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type == "ESC" and event.value == "PRESS":
            self._session.stopping = True
            return {"RUNNING_MODAL"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        goes_on = session.current is self._session and self.attempt(context, self._tick)
        if goes_on and not self._session.finished:
            return {"PASS_THROUGH"}
        self.cancel(context)
        # Finishing makes an undo step, which whatever was drawn deserves.
        return {"FINISHED"} if self._session.has_drawn else {"CANCELLED"}

    def cancel(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        if session.current is self._session:
            session.current = None
        redraw(context)

    def _begin(self, context: Any) -> None:
        given = [key for key in self.__annotations__ if self.properties.is_property_set(key)]
        brief = scene_brief(context, {key: getattr(self, key) for key in given})
        brief.require_goals()
        for warning in brief.warnings():
            self.report({"WARNING"}, warning)
        self._session = session.begin(context.scene, brief)

    def _tick(self, context: Any) -> None:
        compiled = self._session.compiled
        drew = self._session.tick()
        if drew and self._needs_framing:
            self._needs_framing = False
            frame_designs(context, with_gallery=True)
        if drew or compiled != self._session.compiled:
            redraw(context)


class Stop(bpy.types.Operator):
    """Stop the run, and keep what it has found (Esc)"""

    bl_idname = "shape_evolution.stop"
    bl_label = "Stop"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return session.current is not None

    def execute(self, context: Any) -> Any:
        if session.current:
            session.current.stopping = True
        return {"FINISHED"}


CLASSES = (Evolve, Stop)
