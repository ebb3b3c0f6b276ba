"""The first panel: preset, Evolve, progress and results."""

from itertools import groupby
from typing import Any

import bpy

from ...core.brief.presets import presets
from ...core.languages import HOOK_FAULTS, SPECS
from .. import resting, session, worker
from ..following import is_followed
from ..properties.scene_settings import settings_of
from ..scene import runs
from .base import Panel, chosen_figures, draw_keep, headline, paragraph, value_row

_ENDINGS = {
    None: "Paused at generation {generation}",
    "generations": "Finished {generation} generations",
    "stop_score": "Reached the score in generation {generation}",
    "stop_seconds": "Out of time at generation {generation}",
    "stop_stagnation": "No more progress by generation {generation}",
}
_HEADINGS = {"practice": "Practice", "own": "Your Own", "study": "Published Studies"}
_MOST_WARNINGS = 3


class PresetMenu(bpy.types.Menu):
    """Start from a ready-made brief and site, or save your own"""

    bl_idname = "SHAPE_EVOLUTION_MT_presets"
    bl_label = "Presets"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        columns, listed = layout.row(), presets().values()
        for key in dict.fromkeys(preset.language for preset in listed):
            column = columns.column()
            column.label(text=SPECS[key].label if key in SPECS else "Other", icon="MESH_CUBE")
            own = (preset for preset in listed if preset.language == key)
            for kind, group in groupby(own, lambda preset: preset.kind):
                column.separator()
                column.label(text=_HEADINGS[kind])
                for preset in group:
                    column.operator(
                        "shape_evolution.load_preset", text=preset.name, translate=False
                    ).name = preset.key
        layout.separator()
        layout.operator("shape_evolution.save_preset", text="Save Preset...", icon="ADD")
        layout.operator("shape_evolution.open_preset_folder", icon="FILE_FOLDER")
        layout.operator("shape_evolution.import_brief", text="Import Brief...", icon="IMPORT")
        layout.operator("shape_evolution.export_brief", text="Export Brief...", icon="EXPORT")


class MainPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_main"
    bl_label = "Shape Evolution"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        scene, settings = context.scene, settings_of(context.scene)
        resting.prepare(scene)
        layout.menu(
            PresetMenu.bl_idname,
            text=settings.title or "Choose a Preset",
            icon="PRESET",
            translate=False,
        )
        column = layout.column(align=True)
        _draw_transport(column, has_run=runs.active(scene) is not None)
        column.row(align=True).prop(settings, "pace", expand=True)

        frame = runs.read_frame(scene)
        is_starting = session.current and not session.current.has_drawn
        if is_starting or (frame and worker.compiled() is not None):
            _draw_start_up(layout, worker.compiled())
        elif frame:
            _draw_progress(layout, frame)
        elif runs.active(scene):
            layout.operator("shape_evolution.refresh", icon="FILE_REFRESH")
        # Messages come after the buttons, which would otherwise move under the pointer.
        if frame:
            _draw_result(layout, context, frame)
        if session.notice:
            box = layout.box()
            box.alert = True
            paragraph(box, context, session.notice, "ERROR")
        for fault in () if frame else HOOK_FAULTS:  # a run has them among its warnings
            paragraph(layout, context, fault, "ERROR")
        if frame and not is_followed(scene):
            _draw_out_of_step(layout.box(), context)
        for warning in frame["warnings"][:_MOST_WARNINGS] if frame else ():
            paragraph(layout, context, warning, "INFO")


def _draw_transport(layout: Any, has_run: bool) -> None:
    row = layout.row(align=True)
    row.scale_y = 1.7
    if session.current:
        row.operator("shape_evolution.pause", text="Pause (Esc)", icon="PAUSE", depress=True)
    elif has_run:
        row.operator("shape_evolution.resume", icon="PLAY")
        row.operator("shape_evolution.step", text="", icon="FRAME_NEXT")
        row.operator("shape_evolution.evolve", icon="ADD")
    else:
        row.operator("shape_evolution.evolve", icon="PLAY")
        # In a row of its own, it would move the panels below as it came and went.
        if (share := worker.compiled()) is not None:
            row.progress(factor=share, text=f"Compiling: {share:.0%}")


def _draw_start_up(layout: Any, share: float | None) -> None:
    if share is None:
        layout.progress(factor=0, text="Starting...")
    else:
        layout.progress(factor=share, text=f"Compiling, first use only: {share:.0%}")


def _draw_progress(layout: Any, frame: dict[str, Any]) -> None:
    text = (
        "Generation {generation} of {until}" if session.current else _ENDINGS[frame["stop_reason"]]
    )
    if not frame["goals"] and not frame["favourites"]:
        text = "Round {generation}: pick and breed"
    if frame["viewed"] < frame["generation"]:
        text = "Looking back at {viewed} of {generation}"
    layout.progress(factor=frame["viewed"] / max(1, frame["until"]), text=text.format(**frame))


def _draw_out_of_step(layout: Any, context: Any) -> None:
    paragraph(layout, context, "This run was made for another site or other settings.", "UNLINKED")
    row = layout.row(align=True)
    row.operator("shape_evolution.restore_brief")
    row.operator("shape_evolution.follow_scene")


def _draw_result(layout: Any, context: Any, frame: dict[str, Any]) -> None:
    language = SPECS[frame["language"]]
    place, design = chosen_figures(context, frame)
    name = f"Rank {design['rank']}" if place else "Champion"
    box = layout.box().column(align=True)
    value_row(
        box,
        name,
        f"{design['score']:.2f} of {frame['full_score']:g}",
        "MESH_CUBE" if place else "SOLO_ON",
    )
    box.label(text=headline(frame, design))
    by_hand = ", scored by hand" if design["scored_by_hand"] else ""
    box.label(text=f"Found in generation {design['generation']}{by_hand}")

    draw_keep(layout, context, language)
    if language.sequel:
        row = layout.row(align=True)
        row.operator("shape_evolution.plan_inside", text=language.sequel, icon="MOD_BUILD")
        if language.part_label:
            number = row.row(align=True)
            number.ui_units_x = 2.5
            number.prop(settings_of(context.scene), "sequel_part", text="")
    if language.has_drawings:
        row = layout.row(align=True)
        for kind in ("SVG", "DXF"):
            row.operator("shape_evolution.export_drawing", text=f"Save {kind}").format = kind


CLASSES = (PresetMenu, MainPanel)
