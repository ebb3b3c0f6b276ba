"""The first panel: preset, Evolve, progress and results."""

from typing import Any

import bpy

from ...core.brief.files import presets
from ...core.languages import SPECS
from .. import session
from ..operators.keep import chosen_place
from ..properties.scene_settings import settings_of
from ..scene import record
from .base import Panel, figure, paragraph

_ENDINGS = {
    None: "Stopped at generation {generation}",
    "generations": "Finished {generation} generations",
    "stop_score": "Reached the score in generation {generation}",
    "stop_seconds": "Out of time at generation {generation}",
    "stop_stagnation": "No more progress by generation {generation}",
}
_USUAL_KERNELS = 45  # about how many functions a first run compiles


class PresetMenu(bpy.types.Menu):
    """Start from a ready-made brief and site"""

    bl_idname = "SHAPE_EVOLUTION_MT_presets"
    bl_label = "Presets"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        for study, heading in ((False, "Practice"), (True, "Published Studies")):
            layout.label(text=heading)
            for preset in presets().values():
                if preset.study == study:
                    layout.operator(
                        "shape_evolution.load_preset", text=preset.name
                    ).name = preset.key
            layout.separator()
        layout.operator("shape_evolution.import_brief", text="Import Brief...", icon="IMPORT")
        layout.operator("shape_evolution.export_brief", text="Export Brief...", icon="EXPORT")


class MainPanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_main"
    bl_label = "Shape Evolution"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        settings = settings_of(context.scene)
        layout.menu(PresetMenu.bl_idname, text=settings.title or "Choose a Preset", icon="PRESET")

        column = layout.column(align=True)
        button = column.row(align=True)
        button.scale_y = 1.7
        if session.current:
            button.operator("shape_evolution.stop", text="Stop (Esc)", icon="PAUSE", depress=True)
        else:
            button.operator("shape_evolution.evolve", icon="PLAY")
        column.row(align=True).prop(settings, "pace", expand=True)

        if session.notice:
            box = layout.box()
            box.alert = True
            paragraph(box, context, session.notice, "ERROR")
        frame = record.read_frame(context.scene)
        if session.current and not session.current.has_drawn:
            _draw_start_up(layout, session.current.compiled)
        elif frame:
            _draw_progress(layout, frame)
            _draw_result(layout, context, frame)


def _draw_start_up(layout: Any, compiled: int | None) -> None:
    if compiled is None:
        layout.progress(factor=0, text="Starting...")
    else:
        share = min(compiled / _USUAL_KERNELS, 0.98)
        layout.progress(factor=share, text=f"Compiling, first use only: {share:.0%}")


def _draw_progress(layout: Any, frame: dict[str, Any]) -> None:
    running = "Generation {generation} of {generations}"
    text = running if session.current else _ENDINGS[frame["stop_reason"]]
    share = frame["generation"] / max(1, frame["generations"])
    layout.progress(factor=share, text=text.format(**frame))


def _draw_result(layout: Any, context: Any, frame: dict[str, Any]) -> None:
    for warning in frame["warnings"]:
        paragraph(layout, context, warning, "INFO")
    language = SPECS[frame["language"]]
    place = chosen_place(context)
    design = frame["designs"][place]
    name = f"Design {place:02}" if place else "Champion"

    box = layout.box().column(align=True)
    heading = box.row()
    heading.label(text=name, icon="MESH_CUBE" if place else "SOLO_ON")
    score = heading.row()
    score.alignment = "RIGHT"
    score.label(text=f"{design['score']:.2f} of {frame['full_score']:g}")
    metrics = map(language.metric, language.headline)
    box.label(text="  ·  ".join(figure(design["metrics"][m.key], m.unit) for m in metrics))
    box.label(text=f"Found in generation {design['generation']}")

    keep = layout.row(align=True)
    keep.scale_y = 1.3
    keep.operator("shape_evolution.keep", text=f"Keep {name}", icon="CHECKMARK")
    row = layout.row(align=True)
    row.prop(settings_of(context.scene), "keep_parts", text=f"One object per {language.part_label}")
    row.operator("shape_evolution.frame", text="", icon="ZOOM_SELECTED").gallery = False
    row.operator("shape_evolution.frame", text="", icon="ZOOM_ALL").gallery = True


CLASSES = (PresetMenu, MainPanel)
