"""The first panel: what to evolve, Evolve, progress and messages."""

from typing import Any

from ...core.languages import HOOK_FAULTS, SPECS
from .. import resting, session, worker
from ..following import is_followed
from ..operators.starting import startup_cube
from ..properties.scene_settings import settings_of
from ..scene import runs
from .base import Panel, section
from .menus import LanguageMenu, PresetMenu
from .result import KeepMenu, draw_result
from .text import paragraph

_ENDINGS = {
    None: "Paused at generation {generation}",
    "generations": "Finished {generation} generations",
    "stop_score": "Reached the score in generation {generation}",
    "stop_seconds": "Out of time at generation {generation}",
    "stop_stagnation": "No more progress by generation {generation}",
}
_MOST_WARNINGS = 2  # in full view


class MainPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_main"
    bl_label = "Shape Evolution"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        scene, settings = context.scene, settings_of(context.scene)
        resting.prepare(scene)
        frame, has_run = runs.read_frame(scene), runs.active(scene) is not None
        _draw_choices(layout.column(align=True), settings)
        column = layout.column(align=True)
        _draw_transport(column, can_resume=has_run and is_followed(scene))
        column.row(align=True).prop(settings, "pace", expand=True)
        row = column.split(factor=0.62, align=True)
        row.prop(settings.search, "generations")
        row.prop(settings.search, "seed")

        if (share := worker.compiled()) is not None:
            layout.progress(factor=share, text=f"Compiling, first use only: {share:.0%}")
        elif session.current and not session.current.has_drawn:
            layout.progress(factor=0, text="Starting...")
        elif frame:
            _draw_progress(layout, frame)
        elif has_run:
            layout.operator("shape_evolution.refresh", icon="FILE_REFRESH")
        else:
            layout.progress(factor=0, text="Ready")  # so that nothing moves when compiling ends

        if frame and not session.current and not is_followed(scene):
            _draw_out_of_step(layout.box(), context, frame)
        # Messages come after the buttons, which would otherwise move under the pointer.
        if frame:
            draw_result(layout, context, frame)
        elif not has_run:
            paragraph(layout, context, _first_words(settings))
        _draw_messages(layout, context, frame)


def _draw_choices(layout: Any, settings: Any) -> None:
    label = SPECS[settings.language].label
    preset = "Choose a Preset" if settings.title in ("", label) else settings.title
    layout.menu(LanguageMenu.bl_idname, text=label, icon="MESH_CUBE")
    layout.menu(PresetMenu.bl_idname, text=preset, icon="PRESET", translate=False)


def _first_words(settings: Any) -> str:
    if settings.description:
        return f"{settings.description.rstrip('.')}."
    return "Choose a preset, or set up your own site and goals below. Then click Evolve."


def _draw_transport(layout: Any, can_resume: bool) -> None:
    row = layout.row(align=True)
    row.scale_y = 1.7
    if session.current:
        row.operator("shape_evolution.pause", text="Pause (Esc)", icon="PAUSE", depress=True)
    elif can_resume:
        row.operator("shape_evolution.resume", icon="PLAY")
        row.operator("shape_evolution.step", text="", icon="FRAME_NEXT")
        row.operator("shape_evolution.evolve", text="Evolve Anew")
    else:
        row.operator("shape_evolution.evolve", icon="PLAY")


def _draw_progress(layout: Any, frame: dict[str, Any]) -> None:
    text = (
        "Generation {generation} of {until}" if session.current else _ENDINGS[frame["stop_reason"]]
    )
    if not frame["goals"] and not frame["favourites"]:
        text = "Round {generation}: pick and breed"
    if frame["viewed"] < frame["generation"]:
        text = "Looking back at {viewed} of {generation}"
    layout.progress(factor=frame["viewed"] / max(1, frame["until"]), text=text.format(**frame))


def _draw_out_of_step(layout: Any, context: Any, frame: dict[str, Any]) -> None:
    name = runs.active_entry(context.scene).name
    text = f"'{name}' was made for another site or other settings, so it ignores your changes."
    paragraph(layout, context, text, "UNLINKED")
    column = layout.column(align=True)
    column.operator("shape_evolution.restore_brief", text="Restore Its Site and Settings")
    if frame["language"] == settings_of(context.scene).language:
        column.operator("shape_evolution.follow_scene", text="Make It Follow This Scene")
    column.operator("shape_evolution.resume", text="Resume It as It Was")


def _draw_messages(layout: Any, context: Any, frame: dict[str, Any] | None) -> None:
    if session.notice:
        box = layout.box()
        box.alert = True
        paragraph(box, context, session.notice, "ERROR")
    warnings = frame["warnings"] if frame else HOOK_FAULTS  # a run has them among its own
    # In mid-run they change with each generation, and would shake the panels below.
    count = 0 if session.current else _MOST_WARNINGS
    for warning in warnings[:count]:
        paragraph(layout, context, warning, "INFO")
    if warnings[count:] and (body := section(layout, "More Warnings" if count else "Warnings")):
        for warning in warnings[count:]:
            paragraph(body, context, warning, "INFO")
    if startup_cube(context.scene):
        layout.operator("shape_evolution.delete_startup_cube", icon="TRASH")


CLASSES = (LanguageMenu, PresetMenu, KeepMenu, MainPanel)
