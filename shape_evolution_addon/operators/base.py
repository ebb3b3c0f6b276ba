"""What all the operators share: failures become one sentence, in the panel and in a report."""

import re
from collections.abc import Callable, Iterable
from typing import Any, cast

import bpy
import numpy as np

from ...core.errors import UserError
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.worker.answers import Notes, Snapshot
from ...core.worker.requests import Answer, Build, DesignRef, OnRun, Query, Show
from ..scene import display, runs
from ..scene.runs import read_snapshot
from ..session import Options, State, session
from ..session.windows import redraw


class Operator(bpy.types.Operator):
    """LoadPreset is `shape_evolution.load_preset` and "Load Preset", unless it says otherwise."""

    bl_options = {"UNDO"}

    def __init_subclass__(cls) -> None:
        words = re.findall("[A-Z][a-z]*", cls.__name__)
        cls.bl_idname = vars(cls).get("bl_idname", f"shape_evolution.{'_'.join(words).lower()}")
        cls.bl_label = vars(cls).get("bl_label", " ".join(words))

    def act(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        session.clear_notice()
        succeeded = self.attempt(context, self.act)
        if "UNDO" in self.bl_options and succeeded:
            session.on_undo_step()
        redraw()
        return {"FINISHED"} if succeeded else {"CANCELLED"}

    def attempt(self, context: Any, action: Callable[[Any], None]) -> bool:
        try:
            action(context)
        except Exception as error:
            self.report({"ERROR"}, session.report(error))
            return False
        return True

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.report({"WARNING"}, warning)

    def given(self, key: str, otherwise: Any) -> Any:
        """Return an argument, or where the caller left it out, what the sidebar says."""
        return getattr(self.properties, key) if self.properties.is_property_set(key) else otherwise


class RunOperator(Operator):
    """It waits for the worker, which it cannot do while a run is starting up."""

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A run is starting")
        return session.state is not State.STARTING

    def ask(self, context: Any, query: Query[Answer]) -> Answer:
        """Return the answer to a query, and bring back no design that the user has deleted."""
        return session.call(context.scene, query, Options(restores=False))

    def steer(self, context: Any, request: OnRun[Notes]) -> None:
        """Apply a request to the latest generation, once the run has caught up with the scene."""
        session.catch_up(context)
        self.warn(session.call(context.scene, request))
        display.hide_champion(context.scene, False)
        context.view_layer.update()

    def snapshot(self, context: Any) -> Snapshot:
        """Return the stored snapshot of the run on show, or if that is unreadable, a new one."""
        if read_snapshot(context.scene) is None:
            self.ask(context, Show())
        return cast(Snapshot, read_snapshot(context.scene))

    def find_design(self, context: Any, chosen: Any) -> tuple[LanguageSpec, DesignRef]:
        """Return the run's language, and an object's design or else the champion."""
        if runs.active(context.scene) is None:
            raise UserError("There is no design yet: click Evolve first.")
        snapshot = self.snapshot(context)
        genome = str(chosen["genome"]) if chosen else snapshot["designs"][0]["genome"]
        generation = snapshot["viewed"] if snapshot["viewed"] < snapshot["generation"] else None
        design = DesignRef(genome=genome, generation=generation)
        if chosen and "imprint" in chosen and not self._builds(context, design, chosen):
            raise UserError(
                f"'{chosen.name}' was kept from another run, or before the brief changed: "
                "under Runs, go back to the run and the generation that it came from."
            )
        return SPECS[snapshot["language"]], design

    def _builds(self, context: Any, design: DesignRef, kept: Any) -> bool:
        """Return whether a kept design's genome still means the shape that was kept."""
        try:
            imprint = self.ask(context, Build(design))["imprint"]
        except UserError:
            return False
        return bool(np.allclose(imprint, list(kept["imprint"]), atol=1e-3))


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
