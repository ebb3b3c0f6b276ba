"""Keep."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.languages import SPECS
from .. import session
from ..properties.scene_settings import settings_of
from ..scene import display, runs
from ..scene.keeping import keep_model
from .base import RunOperator, select_only


def chosen_design(context: Any) -> Any:
    """The selected design, even one that the user has renamed or copied."""
    objects = context.view_layer.objects
    candidates = (objects.active, *objects.selected)
    return next(
        (obj for obj in candidates if obj and obj.select_get() and display.is_design(obj)), None
    )


class Keep(RunOperator):
    """Stand the selected design, or else the champion, on the site as an ordinary object"""

    bl_idname = "shape_evolution.keep"
    bl_label = "Keep"
    __annotations__ = {
        "parts": bpy.props.BoolProperty(
            name="In Parts",
            description="One object per part, such as each flat; by default as the sidebar says",
            options={"SKIP_SAVE"},
        )
    }

    def act(self, context: Any) -> None:
        scene = context.scene
        if runs.active(scene) is None:
            raise UserError("There is no design to keep yet: click Evolve first.")
        frame = runs.read_frame(scene) or self.call(context, "show")["frame"]
        chosen = chosen_design(context)
        genome = str(chosen["genome"]) if chosen else frame["designs"][0]["genome"]
        is_past = frame["viewed"] < frame["generation"]
        model = self.call(
            context, "build", genome=genome, generation=frame["viewed"] if is_past else None
        )

        in_parts = self.given("parts", settings_of(scene).keep_parts)
        kept = keep_model(scene, model, SPECS[frame["language"]], in_parts)
        if session.current is None:
            display.hide_champion(scene, True)
        select_only(context, kept)
        self.report({"INFO"}, f"Kept as '{kept.name}'")


CLASSES = (Keep,)
