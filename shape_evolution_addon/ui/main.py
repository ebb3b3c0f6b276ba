"""The first panel: what to evolve, Evolve, progress and messages."""

from typing import Any

from ...core.languages import SPECS
from ...core.worker.answers import Snapshot
from ..properties.scene_settings import settings_of
from ..scene import runs
from ..scene.own_site import has_preset
from ..scene.runs import read_snapshot
from ..session import State, handlers, is_followed, session
from .base import Panel, button
from .card import draw_card
from .menus import LanguageMenu, PresetMenu
from .result import draw_actions

_ENDINGS = {
    None: "Paused at generation {generation}",
    "generations": "Finished at generation {generation}",
    "stop_score": "Reached the score in generation {generation}",
    "stop_seconds": "Out of time at generation {generation}",
    "stop_stagnation": "No more progress by generation {generation}",
}


class MainPanel(Panel):
    # It has the same rows in every state, as a run changes state while the user edits below.
    bl_label = "Shape Evolution"

    def draw(self, context: Any) -> None:
        layout = self.layout
        scene, settings = context.scene, settings_of(context.scene)
        handlers.prepare(scene)
        snapshot, has_run = read_snapshot(scene), runs.active(scene) is not None
        preset = settings.title if has_preset(scene) else "Choose a Preset"
        column = layout.column(align=True)
        column.menu(LanguageMenu.bl_idname, text=SPECS[settings.language].label, icon="MESH_CUBE")
        column.menu(PresetMenu.bl_idname, text=preset, icon="PRESET", translate=False)

        column = layout.column(align=True)
        _draw_run_buttons(column, can_resume=has_run and is_followed(scene))
        column.row(align=True).prop(settings, "pace", expand=True)
        row = column.split(factor=0.62, align=True)
        row.prop(settings.search, "generations")
        row.prop(settings.search, "seed")

        if (share := session.worker.compiled) is not None:
            layout.progress(factor=share, text=f"Compiling, first use only: {share:.0%}")
        elif session.state is State.STARTING:
            layout.progress(factor=0, text="Starting...")
        elif snapshot:
            _draw_progress(layout, snapshot)
        elif has_run:
            button(layout, "refresh", icon="FILE_REFRESH")
        else:
            layout.progress(factor=0, text="Ready")
        draw_card(layout, context)
        draw_actions(layout.column(), context)


def _draw_run_buttons(layout: Any, can_resume: bool) -> None:
    row = layout.row(align=True)
    row.scale_y = 1.5
    if not (session.is_in_progress or can_resume):
        button(row, "evolve", icon="PLAY")
        return
    # Pause stands where Resume will, so that a click as the run ends starts no new one.
    if session.is_in_progress:
        button(row, "pause", text="Pause (Esc)", icon="PAUSE", depress=True)
    else:
        button(row, "resume", icon="PLAY")
    button(row, "step", not session.is_in_progress, text="", icon="FRAME_NEXT")
    button(row, "evolve", text="Evolve Anew")


def _draw_progress(layout: Any, snapshot: Snapshot) -> None:
    text = _ENDINGS[snapshot["stop_reason"]]
    if session.is_in_progress:
        text = "Generation {generation} of {until}"
    if not snapshot["goals"] and not snapshot["favourites"]:
        text = "Round {generation}: pick and breed"
    if snapshot["viewed"] < snapshot["generation"]:
        text = "Looking back at {viewed} of {generation}"
    layout.progress(
        factor=snapshot["viewed"] / max(1, snapshot["until"]), text=text.format(**snapshot)
    )
