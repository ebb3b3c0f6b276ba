"""The chosen design: its figures, and what can be done with it."""

from typing import Any

from ...core.exports.formats import formats_for
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.schema import figure
from ...core.worker.answers import ShownDesign, Snapshot
from ..operators.exports import format_key
from ..operators.view import is_bright
from ..properties.scene_settings import FLAT_TO_PLAN, settings_of
from ..scene import display, grown, studies
from ..scene.runs import read_snapshot
from ..session import language_on_show
from .base import Menu, button
from .text import lines_of


def chosen_figures(context: Any, snapshot: Snapshot) -> tuple[int, ShownDesign]:
    """Return the selected design's place and figures, or else the champion's."""
    selected, designs = display.selected_places(context.scene), snapshot["designs"]
    place = next((place for place in selected if place < len(designs)), 0)
    return place, designs[place]


def headline(snapshot: Snapshot, design: ShownDesign, count: int) -> str:
    language = SPECS[snapshot["language"]]
    metrics = map(language.metric, language.headline[:count])
    # A percentage does not say what it is of, as other units do.
    return " · ".join(
        figure(design["metrics"][m.key], m.unit) + f" {m.label.lower()}" * (m.unit == "%")
        for m in metrics
    )


def score_text(snapshot: Snapshot, design: ShownDesign) -> str:
    word = "your score" if design["scored_by_hand"] else "score"
    return f"{word} {design['score']:.2f} of {snapshot['full_score']:.3g}"


def features_text(design: ShownDesign, count: int | None = None) -> str:
    return ", ".join(design.get("features", [])[:count])


def taste_text(snapshot: Snapshot) -> str:
    words = ", ".join(snapshot.get("taste", []))
    return f"Your taste: {words}." if words else ""


def figure_rows(context: Any) -> list[tuple[str, ...]]:
    """Return the grown or else the chosen design's labels and values, the first with an icon."""
    if (obj := grown.current(context.scene)) and "metrics" in obj:
        language, metrics = SPECS[obj["language"]], obj["metrics"]
        rows: list[tuple[str, ...]] = [("Grown Design", "", "OUTLINER_OB_MESH")]
    elif snapshot := read_snapshot(context.scene):
        place, design = chosen_figures(context, snapshot)
        language, metrics = SPECS[snapshot["language"]], design["metrics"]
        name, icon = (f"#{design['rank']}", "MESH_CUBE") if place else ("Champion", "SOLO_ON")
        rows = [(name, score_text(snapshot, design), icon)]
        words = lines_of(context, features_text(design), "NONE")
        rows += [(line.rstrip(","), "") for line in words[:1]]
    else:
        return []
    for metric in map(language.metric, language.headline):
        is_said = metric.unit == metric.label.lower()
        rows.append((metric.label, figure(metrics[metric.key], "" if is_said else metric.unit)))
    return rows


def draw_actions(layout: Any, context: Any) -> None:
    """Draw three rows: looking at the designs, keeping one, and planning or exporting it."""
    settings, language = settings_of(context.scene), language_on_show(context.scene)
    has_run = read_snapshot(context.scene) is not None
    row = layout.row(align=True)
    button(row, "frame", text="View Site").gallery = False
    button(row, "frame", text="View All").gallery = True
    button(row, "brighten", text="Bright", depress=is_bright(context.space_data))
    _draw_keep(layout.row(align=True), context, language, has_run)

    row = layout.row(align=True)
    row.enabled = has_run
    if language.interior_label:
        button(row, "plan_inside", text=language.interior_label, icon="MOD_BUILD")
        if language.part_label:
            number = row.row(align=True)
            number.ui_units_x = 3.6
            number.prop(settings, FLAT_TO_PLAN)
    for each in (each for each in formats_for(language) if each.kind == "drawing"):
        button(row, "export_drawing", text=f"Save {each.label}").format = format_key(each)
    is_shared = language.interior_label or language.has_drawings
    row.menu(ExportMenu.bl_idname, text="" if is_shared else "Export Design", icon="EXPORT")


def _draw_keep(row: Any, context: Any, language: LanguageSpec, has_run: bool) -> None:
    settings, is_grown = settings_of(context.scene), bool(grown.current(context.scene))
    is_chosen = bool(display.chosen_design(context) or studies.chosen(context))
    subject = "Selected" if is_chosen else "Grown Design" if is_grown else "Champion"
    if settings.keep_scaffold:
        subject += " as Curves"
    elif settings.keep_parts and language.part_label:
        subject += " in Parts"
    row.scale_y, row.enabled = 1.2, has_run or is_grown or is_chosen
    button(row, "keep", text=f"Keep {subject}", icon="CHECKMARK")
    row.menu(KeepMenu.bl_idname, text="", icon="DOWNARROW_HLT")


class KeepMenu(Menu):
    """What Keep makes of a design"""

    bl_label = "Keep Options"

    def draw(self, context: Any) -> None:
        settings = settings_of(context.scene)
        if part := language_on_show(context.scene).part_label:
            self.layout.prop(settings, "keep_parts", text=f"One object per {part}")
        self.layout.prop(settings, "keep_scaffold", text="As a curve scaffold")


class ExportMenu(Menu):
    """Save the selected design, or else the champion, as a file"""

    bl_label = "Export Design"

    def draw(self, context: Any) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for each in formats_for(language_on_show(context.scene)):
            save = button(self.layout, "export_design", text=f"{each.label} ({each.suffix})")
            save.format = format_key(each)
