"""Switching the add-on on and off."""

from typing import Any

import bpy

from . import session, worker
from .operators import briefs, evolve, keep, site, view
from .properties import scene_settings, site_object
from .ui import goals, main, settings
from .ui import site as site_panel

_CLASSES = [
    cls
    for module in (
        *(site_object, scene_settings),
        *(briefs, evolve, keep, site, view),
        *(main, site_panel, goals, settings),
    )
    for cls in module.CLASSES
]
_ATTACHED: dict[Any, Any] = {
    bpy.types.Object: site_object.SiteObject,
    bpy.types.Scene: scene_settings.SceneSettings,
}


@bpy.app.handlers.persistent
def _forget_file(*_: object) -> None:
    session.abandon()


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, group in _ATTACHED.items():
        owner.shape_evolution = bpy.props.PointerProperty(type=group)
    bpy.app.handlers.load_pre.append(_forget_file)


def unregister() -> None:
    session.abandon()
    worker.shut_down()
    bpy.app.handlers.load_pre.remove(_forget_file)
    for owner in _ATTACHED:
        del owner.shape_evolution
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
