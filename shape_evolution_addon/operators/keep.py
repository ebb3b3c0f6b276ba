"""Keep."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.languages import SPECS
from .. import session, worker
from ..properties.scene_settings import settings_of
from ..scene import display, record
from ..scene.keeping import keep_model
from .base import Operator, select_only


def chosen_place(context: Any) -> int:
    """The selected design's place among those on show, or else the champion's, 0."""
    shown = display.shown_objects(context.scene)
    for obj in (context.view_layer.objects.active, *context.view_layer.objects.selected):
        if obj is not None and obj in shown and obj.select_get():
            return shown.index(obj)
    return 0


class Keep(Operator):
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
        frame = record.read_frame(scene)
        if frame is None:
            raise UserError("There is no design to keep yet: click Evolve first.")
        genome = frame["designs"][chosen_place(context)]["genome"]
        brief = record.read_brief_value(scene)
        if session.current:
            session.current.settle()
        model = worker.get().call("build", brief=brief, genome=genome)

        given = self.properties.is_property_set("parts")
        in_parts = self.properties.parts if given else settings_of(scene).keep_parts
        kept = keep_model(scene, model, SPECS[frame["language"]], in_parts)
        if session.current is None:
            display.hide_champion(scene, True)
        select_only(context, kept)
        self.report({"INFO"}, f"Kept as '{kept.name}'")


CLASSES = (Keep,)
