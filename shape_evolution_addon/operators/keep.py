"""Keep."""

from typing import Any

from ...core.languages import SPECS
from ...core.worker import requests
from ..properties.declared import argument
from ..properties.scene_settings import growth_step_of, script_of, settings_of
from ..scene import display, grown, studies
from ..scene.keeping import keep_model
from ..session import session
from ..session.watchers import script_brief
from .base import Operator, RunOperator, select_only


class Keep(RunOperator):
    """Make an ordinary object of the selected design, or else the grown one or the champion"""

    __annotations__ = {
        "parts": argument(
            "In Parts",
            "One object per part, such as each flat; by default as the sidebar says",
            False,
        ),
        "scaffold": argument(
            "As a Scaffold", "Its edges as a curve; by default as the sidebar says", False
        ),
    }

    def act(self, context: Any) -> None:
        scene, settings = context.scene, settings_of(context.scene)
        chosen = display.chosen_design(context)
        if studied := studies.chosen(context):
            gallery, champion = studies.champion_of(scene, studied)
            language, model = SPECS[gallery["language"]], champion["model"]
        elif grown.current(scene) and not chosen:
            request = requests.BuildScript(script_brief(context), growth_step_of(scene))
            language, script = request.brief.language, script_of(scene).as_string()
            model = {**session.call(scene, request), "script": script}
        else:
            language, design = self.find_design(context, chosen)
            model = self.ask(context, requests.Build(design))
        grown.end(scene)
        in_parts = language.keeps_parts or self.given("parts", settings.keep_parts)
        as_scaffold = self.given("scaffold", settings.keep_scaffold)
        kept = keep_model(scene, model, language, in_parts, as_scaffold)
        if not session.is_in_progress:
            display.hide_champion(scene, True)
        select_only(context, kept)
        self.report({"INFO"}, f"Kept as '{kept.name}'")


class HideKept(Operator):
    """Hide the kept designs that stand on the site, as their eyes in the Outliner would"""

    bl_label = "Hide What Was Kept"
    bl_options = {"UNDO", "INTERNAL"}

    def act(self, context: Any) -> None:
        for obj in display.kept_on_site(context.scene):
            obj.hide_set(True)
        display.arrange(context.scene)
