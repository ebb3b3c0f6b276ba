"""Steering by picks."""

from typing import Any

from ...core.worker.answers import Snapshot
from ..operators.selection import picks
from ..properties.scene_settings import settings_of
from ..scene import runs
from ..scene.runs import read_snapshot
from .base import Menu, Panel, button, section
from .result import taste_text
from .text import paragraph


class MixMenu(Menu):
    """Give half of the population to another run's best designs"""

    bl_label = "Borrow from Another Run"

    def draw(self, context: Any) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        for entry in settings_of(context.scene).runs:
            if entry != runs.active_entry(context.scene):
                button(layout, "mix_run", text=entry.name, translate=False).run = entry.name
        button(layout, "mix_folder", text="From a Folder...", icon="FILE_FOLDER")


class PicksPanel(Panel):
    def draw_header_preset(self, context: Any) -> None:
        """Put Breed in the header, so that the panel can stay closed."""
        count, has_run = len(picks(context)), read_snapshot(context.scene) is not None
        text = f"Breed from {count} Pick{'s' * (count > 1)}" if count else "Click Designs to Breed"
        self.layout.emboss, self.layout.ui_units_x = "NORMAL", 7.4
        button(self.layout, "breed", has_run and count > 0, text=text)

    def draw(self, context: Any) -> None:
        settings, snapshot = settings_of(context.scene), read_snapshot(context.scene)
        steering, has_picks = settings.steering, bool(picks(context))
        self.layout.enabled = snapshot is not None
        self.layout.prop(steering, "wildness", slider=True)

        favoured = f" ({snapshot['favourites']} now)" if snapshot and snapshot["favourites"] else ""
        column = self.layout.column(align=True)
        row = column.row(align=True)
        button(row, "favour", has_picks, text=f"Favour Picks{favoured}", icon="HEART")
        button(row, "favour", bool(favoured), text="", icon="X").clear = True
        row = column.row(align=True)
        row.active = bool(favoured or (snapshot and snapshot.get("taste")))
        row.prop(settings.search, "pick_weight")
        self._draw_taste(context, snapshot)
        if body := section(self.layout, "More Ways to Steer"):
            row = body.row(align=True)
            button(row, "score_by_hand", has_picks, text="Score Picks As")
            row.prop(steering, "score", text="")
            button(row, "score_by_hand", has_picks, text="", icon="X").clear = True
            column = body.column(align=True)
            column.prop(steering, "genome", text="", placeholder="The picks, or paste a genome")
            row = column.row(align=True)
            row.prop(steering, "copies")
            button(row, "inject")
            body.menu(MixMenu.bl_idname)

    def _draw_taste(self, context: Any, snapshot: Snapshot | None) -> None:
        has_picked = bool(snapshot and snapshot.get("rounds"))
        waiting = "No clear taste yet: pick on." if has_picked else "Picks teach it your taste."
        box = self.layout.box()
        paragraph(box, context, (snapshot and taste_text(snapshot)) or waiting)
        button(box, "forget_taste", has_picked, icon="X")
