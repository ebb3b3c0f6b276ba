"""The goals, each with the chosen design's value beside it."""

from typing import Any

from ...core.schema import Metric
from ..properties.goals import NUMBERS
from ..properties.scene_settings import language_of
from ..scene import grown
from ..scene.reading import active_goals, goal_offers
from ..scene.runs import read_snapshot
from .base import Menu, Panel, button
from .result import chosen_figures
from .text import paragraph, value_row

_AIM_SHARE = 0.69  # of a row
_KIND_SHARES = (1.0, 0.51, 0.2)  # of the aim, by how many numbers it has


class GoalMenu(Menu):
    """Add a goal. Those for suns, attractors and repellers come with the objects themselves"""

    bl_label = "Add Goal"

    def draw(self, context: Any) -> None:
        goals = language_of(context.scene)[1].goals
        offers = sorted(goal_offers(context.scene), key=lambda offer: offer[0].label)
        for metric, is_implied in offers:
            if not is_implied and not getattr(goals, metric.key).use:
                button(self.layout, "use_goal", text=metric.label).metric = metric.key


class GoalsPanel(Panel):
    def draw(self, context: Any) -> None:
        values, unmet = _chosen_values(context)
        offered = goal_offers(context.scene)
        implied = {metric.key: is_implied for metric, is_implied in offered}
        self.layout.menu(GoalMenu.bl_idname, icon="ADD")
        goals = active_goals(context.scene, offered)
        if goals:
            heading = self.layout.split(factor=_AIM_SHARE)
            heading.active = False
            heading.label(text="Aim")
            heading.label(text="Weight")
        for metric, goal in goals:
            value = metric.shown(values) if metric.key in values else ""
            column = self.layout.column(align=True)
            column.alert = metric.key in unmet
            _draw_goal(column, metric, goal, value, implied[metric.key])
        if not goals:
            paragraph(self.layout, context, "No goals yet. A sun or an attractor brings its own.")


def _chosen_values(context: Any) -> tuple[dict[str, Any], list[str]]:
    """Return the chosen design's values, and the required goals that it misses."""
    if design := grown.current(context.scene):
        return dict(design.get("metrics", {})), []
    snapshot = read_snapshot(context.scene)
    if snapshot is None or snapshot["language"] != language_of(context.scene)[0].key:
        return {}, []
    figures = chosen_figures(context, snapshot)[1]
    return {**snapshot["design"], **figures["metrics"]}, figures["unmet"]


def _draw_goal(layout: Any, metric: Metric, goal: Any, value: str, is_implied: bool) -> None:
    result = value_row(layout, metric.label if value else metric.title, value)  # one says the unit
    result.alert = False
    if is_implied:
        result.label(text="", icon="BLANK1")
    else:
        remove = button(result, "use_goal", text="", icon="X", emboss=False)
        remove.metric, remove.use = metric.key, False

    row, keys = layout.split(factor=_AIM_SHARE, align=True), NUMBERS.get(goal.kind, ())
    row.alert = False
    aim = row.split(factor=_KIND_SHARES[len(keys)], align=True) if keys else row.row(align=True)
    # A range takes the room of its name, so that every goal is as high as any other.
    look = {"icon": "ARROW_LEFTRIGHT", "icon_only": True} if len(keys) == 2 else {}
    aim.prop(goal, "kind", text="", **look)
    numbers = aim.row(align=True)
    for key in keys:
        numbers.prop(goal, key, text="")
    row = row.row(align=True)
    row.prop(goal, "weight", text="")
    row.prop(goal, "required", text="", icon="LOCKED" if goal.required else "UNLOCKED")
