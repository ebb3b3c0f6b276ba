"""From a house or a flat to its plans."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.worker import requests
from ..properties.declared import argument
from ..properties.scene_settings import FLAT_TO_PLAN, settings_of
from ..scene import display, ownership
from ..scene.outlines import outline_objects
from ..session import session
from .base import RunOperator
from .briefs import apply_brief
from .selection import selected_design, selected_parts


class PlanInside(RunOperator):
    """Evolve floor plans for the selected design, or else for the champion. Its run is kept"""

    bl_label = "Plans"
    __annotations__ = {
        "part": argument(
            "Flat",
            "Of a block; by default the selected kept flat, or as the sidebar says",
            1,
            min=1,
        )
    }

    def act(self, context: Any) -> None:
        self._set_up(context)
        bpy.ops.shape_evolution.evolve()  # type: ignore[attr-defined]

    def invoke(self, context: Any, event: Any) -> Any:
        if not self.attempt(context, self._set_up):
            return {"CANCELLED"}
        bpy.ops.shape_evolution.evolve("INVOKE_DEFAULT")  # type: ignore[attr-defined]
        return {"FINISHED"}

    def _set_up(self, context: Any) -> None:
        scene, settings = context.scene, settings_of(context.scene)
        session.pause(context.scene)
        language, design = self.find_design(context, selected_design(context))
        for obj in outline_objects(scene):
            if not ownership.is_ours(scene, obj, "site"):
                raise UserError(f"'{obj.name}' is an outline already: take its role away first.")
        selected = selected_parts(context, language.part_label)
        part = self.given("part", next(iter(selected), getattr(settings, FLAT_TO_PLAN)))
        apply_brief(self, context, self.ask(context, requests.GetInteriorBrief(design, part)))
        display.clear(scene)  # so that the view frames the plans when they come
