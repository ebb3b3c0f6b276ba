"""What the session needs of Blender's windows: redrawing, and undo steps."""

from typing import Any

import bpy

from ..properties.scene_settings import settings_of


def _windows() -> Any:
    return bpy.context.window_manager.windows  # type: ignore[union-attr]


def redraw(only_sidebar: bool = False) -> None:
    areas = (area for window in _windows() for area in window.screen.areas)
    for area in (area for area in areas if area.type == "VIEW_3D"):
        for part in [r for r in area.regions if r.type == "UI"] if only_sidebar else [area]:
            part.tag_redraw()


def push_undo_step() -> None:
    if windows := _windows():
        with bpy.context.temp_override(window=bpy.context.window or windows[0]):
            bpy.ops.ed.undo_push(message="Shape Evolution Designs")


def may_add_objects() -> bool:
    """Return False in a transform and in Edit Mode, where their undo step cannot be made."""
    # Shift-D is listed by its own name, with its transform as a step.
    operators = (operator for window in _windows() for operator in window.modal_operators)
    modal = (step.bl_idname for operator in operators for step in (operator, *operator.macros))
    return not settings_of(bpy.context.scene).shown or (
        bpy.context.mode == "OBJECT" and not any(name.startswith("TRANSFORM_OT") for name in modal)
    )
