"""Blender's handlers and our timer, which pass events on to the session."""

from contextlib import ExitStack, suppress
from typing import Any

import bpy
from bpy.app import handlers, timers

from ...core.errors import UserError
from ..scene import stand_ins, upgrading
from ..scene.zoning import Zoning
from .machine import session
from .watchers import ZoningWatcher
from .windows import redraw

_TICK = 0.02  # s
_zoning = ZoningWatcher()


def prepare(scene: bpy.types.Scene) -> None:
    """Keep the worker ready for the scene's language from now on. Only a window has the timer."""
    session.worker.is_wanted = True
    if session.worker.is_due(scene):
        _wake()


def _wake() -> None:
    if not bpy.app.background and not timers.is_registered(_tick):
        timers.register(_tick, first_interval=_TICK)


def _tick() -> float | None:
    if not session.tick(bpy.context):
        return None
    return 10 * _TICK if session.is_in_progress else _TICK


def current_zoning(scene: bpy.types.Scene) -> Zoning:
    """Return the last that was read. A timer reads the next, as drawing may not evaluate."""
    is_this_scene = _zoning.zoning.scene_uid == scene.session_uid
    _zoning.may_have_changed |= not is_this_scene
    if _zoning.may_have_changed and not timers.is_registered(_look_at_zoning):
        timers.register(_look_at_zoning)
    return _zoning.zoning if is_this_scene else Zoning()


def _look_at_zoning() -> float | None:
    with suppress(UserError):  # the settings cannot be read, which Evolve will say
        if _zoning.look(bpy.context):
            redraw()
    return _TICK if _zoning.may_have_changed else None


def _stop_timer() -> None:
    for timer in filter(timers.is_registered, (_tick, _look_at_zoning)):
        timers.unregister(timer)


def _on_update(scene: bpy.types.Scene, depsgraph: Any) -> None:
    if not stand_ins.is_their_scene(scene):
        session.on_update(depsgraph)
        _zoning.notice(depsgraph)
        _wake()


def _on_undo_or_redo(*_: object) -> None:
    assert bpy.context.scene
    session.on_undo_or_redo(bpy.context.scene)
    _zoning.forget()
    _wake()


def _on_new_file(*_: object) -> None:
    _zoning.forget()
    for each in bpy.data.scenes:
        upgrading.upgrade(each)
    if scene := bpy.context.scene:
        session.on_run_replaced(scene)


_HANDLERS: list[tuple[Any, Any]] = [
    (handlers.depsgraph_update_post, _on_update),
    (handlers.undo_post, _on_undo_or_redo),
    (handlers.redo_post, _on_undo_or_redo),
    (handlers.load_pre, lambda *_: session.reset()),
    (handlers.load_post, _on_new_file),
]


def register(cleanup: ExitStack) -> None:
    cleanup.callback(session.shut_down)
    cleanup.callback(_stop_timer)
    for listed, handler in _HANDLERS:
        listed.append(handlers.persistent(handler))
        cleanup.callback(listed.remove, handler)
