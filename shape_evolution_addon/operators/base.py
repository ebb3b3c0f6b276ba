"""What all the operators share: failures become one sentence, in the panel and in a report."""

import traceback
from collections.abc import Callable
from typing import Any

import bpy

from ...core.errors import UserError, explain
from .. import session


class Operator(bpy.types.Operator):
    bl_options = {"UNDO"}

    def act(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        session.notice = ""
        return {"FINISHED"} if self.attempt(context, self.act) else {"CANCELLED"}

    def attempt(self, context: Any, action: Callable[[Any], None]) -> bool:
        try:
            action(context)
        except Exception as error:
            if not isinstance(error, UserError):
                traceback.print_exc()
            session.notice = explain(error)
            self.report({"ERROR"}, session.notice)
            redraw(context)
            return False
        return True


def redraw(context: Any) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()


def select_only(context: Any, obj: bpy.types.Object) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    layer = context.view_layer
    layer.update()
    # It is not there if the user has switched its collection off.
    if obj.name in layer.objects:
        for other in list(layer.objects.selected):
            other.select_set(False)
        obj.select_set(True)
        layer.objects.active = obj
