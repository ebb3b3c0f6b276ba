"""The goals, each with the chosen design's value beside it."""

from typing import Any

import bpy

from ...core.schema import Metric
from ..properties.goals import NUMBERS
from ..properties.scene_settings import language_of
from ..scene import grown, runs
from ..scene.reading import active_goals, goal_offers
from .base import Panel, chosen_figures, value_row


class GoalMenu(bpy.types.Menu):
    """Add a goal. Those for suns, attractors and repellers come with the objects themselves"""

    bl_idname = "SHAPE_EVOLUTION_MT_goals"
    bl_label = "Add Goal"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        goals = language_of(context.scene)[1].goals
        for metric, is_implied in goal_offers(context.scene):
            if not is_implied and not getattr(goals, metric.key).use:
                layout.operator("shape_evolution.use_goal", text=metric.label).metric = metric.key


class GoalsPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_goals"
    bl_label = "Goals"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        frame = runs.read_frame(context.scene)
        values = (
            {**frame["design"], **chosen_figures(context, frame)[1]["metrics"]} if frame else {}
        )
        if design := grown.current(context.scene):
            values = dict(design.get("metrics", {}))
        implied = {metric.key: is_implied for metric, is_implied in goal_offers(context.scene)}
        for metric, goal in active_goals(context.scene):
            value = metric.shown(values) if metric.key in values else ""
            _draw_goal(layout.column(align=True), metric, goal, value, implied[metric.key])
        layout.menu(GoalMenu.bl_idname, icon="ADD")


def _draw_goal(layout: Any, metric: Metric, goal: Any, value: str, is_implied: bool) -> None:
    result = value_row(layout, metric.title, value)
    if is_implied:
        result.label(text="", icon="BLANK1")
    else:
        remove = result.operator("shape_evolution.use_goal", text="", icon="X", emboss=False)
        remove.metric, remove.use = metric.key, False

    row = layout.row(align=True)
    row.prop(goal, "kind", text="")
    for key in NUMBERS.get(goal.kind, ()):
        row.prop(goal, key, text="")
    row.prop(goal, "weight", text="×")
    row.prop(goal, "required", text="", icon="LOCKED" if goal.required else "UNLOCKED")


CLASSES = (GoalMenu, GoalsPanel)
