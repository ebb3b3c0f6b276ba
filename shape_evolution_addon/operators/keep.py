"""Keep."""

from typing import Any

import bpy

from ...core.languages import SPECS
from .. import session
from ..growing import growth_request
from ..properties.scene_settings import script_of, settings_of
from ..scene import display, grown, studies
from ..scene.keeping import keep_model
from .base import Operator, RunOperator, select_only


class Keep(RunOperator):
    """Make an ordinary object of the selected design, or else the grown one or the champion"""

    bl_idname = "shape_evolution.keep"
    bl_label = "Keep"
    __annotations__ = {
        "parts": bpy.props.BoolProperty(
            name="In Parts",
            description="One object per part, such as each flat; by default as the sidebar says",
            options={"SKIP_SAVE"},
        ),
        "scaffold": bpy.props.BoolProperty(
            name="As a Scaffold",
            description="Its edges as a curve; by default as the sidebar says",
            options={"SKIP_SAVE"},
        ),
    }

    def act(self, context: Any) -> None:
        scene, settings, chosen = (
            context.scene,
            settings_of(context.scene),
            display.chosen_design(context),
        )
        if studied := studies.chosen(context):
            gallery, champion = studies.champion_of(scene, studied)
            language, model = gallery["language"], champion["model"]
        elif grown.current(scene) and not chosen:
            language, model = (
                settings.language,
                session.link.call(scene, growth_request(context, settings.grown_to, to_keep=True)),
            )
            model["script"] = script_of(scene).as_string()
        else:
            language, design = self.design_in_hand(context, chosen)
            model = self.call(context, "build", **design)
        grown.end(scene)
        in_parts = SPECS[language].keeps_parts or self.given("parts", settings.keep_parts)
        as_scaffold = self.given("scaffold", settings.keep_scaffold)
        kept = keep_model(scene, model, SPECS[language], in_parts, as_scaffold)
        if session.current is None:
            display.hide_champion(scene, True)
        select_only(context, kept)
        self.report({"INFO"}, f"Kept as '{kept.name}'")


class HideKept(Operator):
    """Hide the kept designs that stand on the site, as their eyes in the Outliner would"""

    bl_idname = "shape_evolution.hide_kept"
    bl_label = "Hide What Was Kept"
    bl_options = {"UNDO", "INTERNAL"}

    def act(self, context: Any) -> None:
        for obj in display.kept_on_site(context.scene):
            obj.hide_set(True)
        display.arrange(context.scene)


CLASSES = (Keep, HideKept)
