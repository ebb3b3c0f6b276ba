"""Steering by picks."""

from typing import Any

import bpy

from ..operators.steer import picks
from ..properties.scene_settings import settings_of
from ..scene import runs
from .base import Panel, section


class MixMenu(bpy.types.Menu):
    """Give half of the population to another run's best designs"""

    bl_idname = "SHAPE_EVOLUTION_MT_mix"
    bl_label = "Mix in a Run"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        for entry in settings_of(context.scene).runs:
            if entry != runs.active_entry(context.scene):
                layout.operator(
                    "shape_evolution.mix_run", text=entry.name, translate=False
                ).run = entry.name
        layout.operator("shape_evolution.mix_folder", text="From a Folder...", icon="FILE_FOLDER")


class PicksPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_picks"
    bl_label = "Picks"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return runs.read_frame(context.scene) is not None

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        steering, count = settings_of(context.scene).steering, len(picks(context))
        frame: Any = runs.read_frame(context.scene)
        column = layout.column(align=True)
        breed = column.row(align=True)
        breed.scale_y, breed.enabled = 1.3, count > 0
        label = (
            f"Breed from {count} Pick{'s' * (count > 1)}" if count else "Click Designs to Pick Them"
        )
        breed.operator("shape_evolution.breed", text=label, icon="RNA")
        column.prop(steering, "wildness", slider=True)

        favoured = f" ({frame['favourites']} now)" if frame["favourites"] else ""
        row = layout.row(align=True)
        _button(row, "favour", count > 0, text=f"Favour Picks{favoured}", icon="HEART")
        _button(row, "favour", bool(favoured), text="", icon="X").clear = True
        if favoured:
            layout.prop(settings_of(context.scene).search, "pick_weight")
        if body := section(layout, "Score, Put In and Mix"):
            row = body.row(align=True)
            _button(row, "score_by_hand", count > 0, text="Score As")
            row.prop(steering, "score", text="")
            _button(row, "score_by_hand", count > 0, text="", icon="X").clear = True
            column = body.column(align=True)
            column.prop(steering, "genome", text="", placeholder="A genome, or else the picks")
            row = column.row(align=True)
            row.prop(steering, "copies")
            row.operator("shape_evolution.inject")
            body.menu(MixMenu.bl_idname)


def _button(layout: Any, name: str, enabled: bool, **look: str) -> Any:
    row = layout.row(align=True)
    row.enabled = enabled
    return row.operator(f"shape_evolution.{name}", **look)


CLASSES = (MixMenu, PicksPanel)
