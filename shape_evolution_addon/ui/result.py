"""The design in hand: its figures, and what can be done with it."""

from typing import Any

import bpy

from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.schema import figure
from ..operators.view import is_bright
from ..properties.scene_settings import settings_of
from ..scene import display, grown, runs, studies
from .text import value_row


def chosen_figures(context: Any, frame: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    """The selected design's place and figures, or else the champion's."""
    places = [
        place for place in display.selected_places(context.scene) if place < len(frame["designs"])
    ]
    place = places[0] if places else 0
    return place, frame["designs"][place]


def headline(frame: dict[str, Any], design: dict[str, Any], count: int) -> str:
    language = SPECS[frame["language"]]
    metrics = map(language.metric, language.headline[:count])
    # A percentage does not say what it is of, as other units do.
    return " · ".join(
        figure(design["metrics"][m.key], m.unit) + f" {m.label.lower()}" * (m.unit == "%")
        for m in metrics
    )


def score_text(frame: dict[str, Any], design: dict[str, Any]) -> str:
    word = "your score" if design["scored_by_hand"] else "score"
    return f"{word} {design['score']:.2f} of {frame['full_score']:.3g}"


def draw_headline(layout: Any, language: LanguageSpec, metrics: Any) -> None:
    for metric in map(language.metric, language.headline):
        is_said = metric.unit == metric.label.lower()
        value_row(layout, metric.label, figure(metrics[metric.key], "" if is_said else metric.unit))


def draw_result(layout: Any, context: Any, frame: dict[str, Any]) -> None:
    language = SPECS[frame["language"]]
    place, design = chosen_figures(context, frame)
    box = layout.box().column(align=True)
    box.scale_y = 0.9
    name, icon = (f"#{design['rank']}", "MESH_CUBE") if place else ("Champion", "SOLO_ON")
    value_row(box, name, score_text(frame, design), icon)
    draw_headline(box, language, design["metrics"])

    draw_keep(layout, context, language)
    if language.sequel:
        row = layout.row(align=True)
        row.operator("shape_evolution.plan_inside", text=language.sequel, icon="MOD_BUILD")
        if language.part_label:
            number = row.row(align=True)
            number.ui_units_x = 3.6
            number.prop(settings_of(context.scene), "sequel_part")
    if language.has_drawings:
        row = layout.row(align=True)
        for kind in ("SVG", "DXF"):
            row.operator("shape_evolution.export_drawing", text=f"Save {kind}").format = kind


def draw_keep(layout: Any, context: Any, language: LanguageSpec) -> None:
    """With the buttons that point the viewport at the designs."""
    row = layout.row(align=True)
    row.operator("shape_evolution.frame", text="View Site").gallery = False
    row.operator("shape_evolution.frame", text="View All").gallery = True
    row.operator("shape_evolution.brighten", text="Bright", depress=is_bright(context.space_data))

    settings = settings_of(context.scene)
    subject = "Grown Design" if grown.current(context.scene) else "Champion"
    if display.chosen_design(context) or studies.chosen(context):
        subject = "Selected"
    if settings.keep_scaffold:
        subject += " as Curves"
    elif settings.keep_parts and language.part_label:
        subject += " in Parts"
    row = layout.row(align=True)
    row.scale_y = 1.3
    row.operator("shape_evolution.keep", text=f"Keep {subject}", icon="CHECKMARK")
    row.menu(KeepMenu.bl_idname, text="", icon="DOWNARROW_HLT")


class KeepMenu(bpy.types.Menu):
    """What Keep makes of a design"""

    bl_idname = "SHAPE_EVOLUTION_MT_keep"
    bl_label = "Keep Options"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        settings, frame = settings_of(context.scene), runs.read_frame(context.scene)
        if part := SPECS[frame["language"] if frame else settings.language].part_label:
            layout.prop(settings, "keep_parts", text=f"One object per {part}")
        layout.prop(settings, "keep_scaffold", text="As a curve scaffold")
