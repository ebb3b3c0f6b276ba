"""What all the operators share: failures become one sentence, in the panel and in a report."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ...core.errors import UserError
from .. import session
from ..link import Request, wanted_view
from ..properties.scene_settings import settings_of
from ..scene import display, runs


class Operator(bpy.types.Operator):
    bl_options = {"UNDO"}

    def act(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        session.notice = ""
        succeeded = self.attempt(context, self.act)
        if "UNDO" in self.bl_options and succeeded:
            session.link.restructured = False
        session.redraw()
        return {"FINISHED"} if succeeded else {"CANCELLED"}

    def attempt(self, context: Any, action: Callable[[Any], None]) -> bool:
        try:
            action(context)
        except Exception as error:
            self.report({"ERROR"}, session.complain(error))
            return False
        return True

    def given(self, key: str, otherwise: Any) -> Any:
        """An argument, or where the caller left it out, what the sidebar says."""
        return getattr(self.properties, key) if self.properties.is_property_set(key) else otherwise


class RunOperator(Operator):
    """One that waits for the worker, which it cannot do while a run is starting up."""

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A run is starting")
        return session.current is None or session.current.has_drawn

    def call(self, context: Any, name: str, **arguments: Any) -> dict[str, Any]:
        """Ask something of the run that leaves it as it is."""
        return session.link.call(context.scene, Request(name, arguments, restores=False))

    def design_in_hand(self, context: Any, chosen: Any) -> tuple[str, dict[str, Any]]:
        """The run's language, and how the worker finds an object's design or else the champion."""
        if runs.active(context.scene) is None:
            raise UserError("There is no design yet: click Evolve first.")
        frame = runs.read_frame(context.scene) or self.call(context, "show")["frame"]
        genome = str(chosen["genome"]) if chosen else frame["designs"][0]["genome"]
        generation = frame["viewed"] if frame["viewed"] < frame["generation"] else None
        design = {"genome": genome, "generation": generation}
        if chosen and "imprint" in chosen and not self._builds(context, design, chosen):
            raise UserError(
                f"'{chosen.name}' was kept from another run, or before the brief changed: "
                "under Runs, go back to the run and the generation that it came from."
            )
        return frame["language"], design

    def _builds(self, context: Any, design: dict[str, Any], kept: Any) -> bool:
        """Whether a kept design's genome still means the shape that was kept."""
        try:
            imprint = self.call(context, "build", **design)["imprint"]
        except UserError:
            return False
        return bool(np.allclose(imprint, list(kept["imprint"]), atol=1e-3))

    def intervene(self, context: Any, name: str, **arguments: Any) -> None:
        catch_up(context)
        answer = session.link.call(context.scene, Request(name, arguments))
        display.hide_champion(context.scene, False)
        context.view_layer.update()
        for note in answer.get("notes", ()):
            self.report({"WARNING"}, note)


def catch_up(context: Any) -> None:
    """Return to the latest generation, and tell the run of any change that it has yet to hear."""
    scene = context.scene
    runs.required(scene)
    session.link.settle(scene)
    session.follower.forget()
    if change := session.follower.look(context)[1]:
        session.link.call(scene, change)
    if (entry := runs.active_entry(scene)).looking_at >= 0:
        entry.looking_at = -1


def pause(context: Any) -> None:
    """Stop the run now, where the Pause button would stop it at its next tick."""
    if session.current and session.current.has_drawn:
        session.link.settle(context.scene)
    session.end()


def put_run_away(context: Any) -> None:
    """Clear the site for another brief. The run stays under Runs, where a click brings it back."""
    pause(context)
    settings = settings_of(context.scene)
    settings.run_index, settings.followed = -1, ""
    display.clear(context.scene)
    session.link.drawn_view = wanted_view(context.scene)


def select_only(context: Any, obj: bpy.types.Object, extend: bool = False) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    layer = context.view_layer
    layer.update()
    # It is not there if the user has switched its collection off.
    if obj.name in layer.objects:
        for other in () if extend else list(layer.objects.selected):
            other.select_set(False)
        obj.select_set(True)
        layer.objects.active = obj
