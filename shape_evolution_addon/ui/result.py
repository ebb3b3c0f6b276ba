"""The design in hand: its figures, and what can be done with it."""

from collections.abc import Iterator
from typing import Any

import bpy

from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.schema import figure
from ..operators.view import is_bright
from ..properties.scene_settings import settings_of
from ..scene import display, grown, runs, studies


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


def figure_rows(context: Any) -> list[tuple[str, ...]]:
    """For the grown design, or else the one in hand: labels and values, the first with an icon."""
    if (obj := grown.current(context.scene)) and "metrics" in obj:
        return [("Grown Design", "", "OUTLINER_OB_MESH"), *_rows(obj["language"], obj["metrics"])]
    if (frame := runs.read_frame(context.scene)) is None:
        return []
    place, design = chosen_figures(context, frame)
    name, icon = (f"#{design['rank']}", "MESH_CUBE") if place else ("Champion", "SOLO_ON")
    return [(name, score_text(frame, design), icon), *_rows(frame["language"], design["metrics"])]


def _rows(language: str, metrics: Any) -> Iterator[tuple[str, str]]:
    for metric in map(SPECS[language].metric, SPECS[language].headline):
        is_said = metric.unit == metric.label.lower()
        yield metric.label, figure(metrics[metric.key], "" if is_said else metric.unit)


def draw_actions(layout: Any, context: Any) -> None:
    """Three rows: looking at the designs, keeping one, and what the language can do with it."""
    settings, frame = settings_of(context.scene), runs.read_frame(context.scene)
    language = SPECS[frame["language"] if frame else settings.language]
    row = layout.row(align=True)
    row.operator("shape_evolution.frame", text="View Site").gallery = False
    row.operator("shape_evolution.frame", text="View All").gallery = True
    row.operator("shape_evolution.brighten", text="Bright", depress=is_bright(context.space_data))
    _draw_keep(layout.row(align=True), context, language, has_run=frame is not None)

    row = layout.row(align=True)
    row.enabled = frame is not None
    if language.interior_label:
        row.operator("shape_evolution.plan_inside", text=language.interior_label, icon="MOD_BUILD")
        if language.part_label:
            number = row.row(align=True)
            number.ui_units_x = 3.6
            number.prop(settings, "sequel_part")
    for kind in ("SVG", "DXF") if language.has_drawings else ():
        row.operator("shape_evolution.export_drawing", text=f"Save {kind}").format = kind
    if not (language.interior_label or language.has_drawings):
        row.label(text="")


def _draw_keep(row: Any, context: Any, language: LanguageSpec, has_run: bool) -> None:
    settings, is_grown = settings_of(context.scene), bool(grown.current(context.scene))
    is_chosen = bool(display.chosen_design(context) or studies.chosen(context))
    subject = "Selected" if is_chosen else "Grown Design" if is_grown else "Champion"
    if settings.keep_scaffold:
        subject += " as Curves"
    elif settings.keep_parts and language.part_label:
        subject += " in Parts"
    row.scale_y, row.enabled = 1.2, has_run or is_grown or is_chosen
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
