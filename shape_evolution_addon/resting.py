"""Blender's handlers, and the timer by which a paused run or a grown design follows the scene."""

from typing import Any

import bpy

from . import session
from .link import Request, wanted_view
from .properties.scene_settings import settings_of
from .scene import display, runs, stand_ins

_TICK = 0.02  # s

_to_rescue = False  # undo took a run away as it ran, and redo should bring all of it back
_to_repaint = False  # undo may have rolled back the designs and the run by different amounts
_was_aside = False  # the champion, when the timer last looked
_scene_uid = 0  # of the scene that the timer last saw


def prepare(scene: Any) -> None:
    """From now on, keep the worker ready for the scene's language. Only a window has the timer."""
    session.preparer.is_wanted = True
    if session.preparer.is_due(scene):
        _wake()


def _wake() -> None:
    if not bpy.app.background and not bpy.app.timers.is_registered(_tick):
        bpy.app.timers.register(_tick, first_interval=_TICK)


def _tick() -> float | None:
    context: Any = bpy.context
    link, is_growing = session.link, settings_of(context.scene).grown.object is not None
    _make_way(context.scene)
    if session.current:
        return 10 * _TICK
    try:
        if link.collect(context.scene) is not None:
            session.push_undo_if_restructured()
            session.redraw()
        if not link.is_busy and is_growing and (growth := session.gardener.tend(context)):
            session.notice = ""
            link.ask(context.scene, growth)
        if not link.is_busy and (request := _next_request(context)):
            link.restructured |= runs.is_shared(context.scene)
            runs.unshare(context.scene)
            link.ask(context.scene, request)
            session.push_undo_if_restructured()
        is_preparing = not link.is_busy and session.preparer.tend(context)
    except Exception as error:
        session.complain(error)
        return _TICK
    session.show_compiling()
    waiting = session.follower.may_have_changed and runs.active(context.scene) is not None
    return _TICK if link.is_busy or waiting or is_growing or is_preparing else None


def _make_way(scene: Any) -> None:
    """The champion returns to the site when a kept design leaves it, and leaves when one comes."""
    global _was_aside
    was_aside, _was_aside = _was_aside, display.is_champion_aside(scene)
    if was_aside != _was_aside:
        display.arrange(scene)


def _next_request(context: Any) -> Request | None:
    global _to_repaint, _scene_uid
    scene, link = context.scene, session.link
    # Turning to another scene asks for no drawing: its designs stand as the user left them.
    last, _scene_uid = _scene_uid, scene.session_uid
    if last != _scene_uid and any(each.session_uid == last for each in bpy.data.scenes):
        link.drawn_view = wanted_view(scene)
    if runs.active(scene) is None:
        return None
    if change := session.scene_change(context):
        if not change.new_run:
            # Designs that the user has deleted stay deleted while they go on modelling.
            change.restores = False
            return change
        settings_of(scene).followed = ""
    view, link.drawn_view = link.drawn_view, wanted_view(scene)
    if view not in (None, link.drawn_view):
        display.hide_champion(scene, False)
        return Request("show", {})
    frame, repaint, _to_repaint = runs.read_frame(scene), _to_repaint, False
    if repaint and frame:
        pairs = zip(display.drawn_stamps(scene, checked=True), frame["designs"], strict=False)
        if any(stamp not in ("", design["stamp"]) for stamp, design in pairs):
            return Request("show", {}, restores=False, held=[])
    return None


@bpy.app.handlers.persistent
def _on_update(scene: Any, depsgraph: Any) -> None:
    if stand_ins.is_their_scene(scene):
        return
    session.follower.notice(depsgraph)
    session.gardener.notice(depsgraph)
    _wake()


@bpy.app.handlers.persistent
def _on_undo(*_: object) -> None:
    global _to_rescue, _to_repaint
    scene, link = bpy.context.scene, session.link
    assert scene
    if session.current:
        # To draw the missing objects again would make an undo step, and bar the way back.
        is_whole = link.rescue(scene) and all(display.shown_objects(scene))
        session.current.was_undone = _to_rescue = not is_whole
    elif _to_rescue and link.rescue(scene):
        _to_rescue = False
    link.drawn_view, _to_repaint = wanted_view(scene), True
    session.follower.forget()
    session.gardener.forget()
    _wake()


@bpy.app.handlers.persistent
def _on_leaving_file(*_: object) -> None:
    global _to_rescue
    _to_rescue = False
    session.abandon()


@bpy.app.handlers.persistent
def _on_new_file(*_: object) -> None:
    if scene := bpy.context.scene:
        session.link.drawn_view = wanted_view(scene)


def _handlers() -> list[tuple[Any, Any]]:
    handlers = bpy.app.handlers
    return [
        (handlers.depsgraph_update_post, _on_update),
        (handlers.undo_post, _on_undo),
        (handlers.redo_post, _on_undo),
        (handlers.load_pre, _on_leaving_file),
        (handlers.load_post, _on_new_file),
    ]


def register() -> None:
    for listed, handler in _handlers():
        listed.append(handler)


def unregister() -> None:
    for listed, handler in _handlers():
        listed.remove(handler)
    if bpy.app.timers.is_registered(_tick):
        bpy.app.timers.unregister(_tick)
