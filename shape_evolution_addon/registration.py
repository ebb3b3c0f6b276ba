"""Switching the add-on on and off."""

from typing import Any

import bpy

from . import resting, session, worker
from .operators import (
    briefs,
    evolve,
    flats,
    keep,
    listings,
    picking,
    plans,
    runs,
    scripts,
    site,
    starting,
    steer,
    studies,
    sun,
    view,
)
from .properties import scene_settings, site_object
from .properties import view as view_settings
from .ui import flats as flats_panel
from .ui import gallery, goals, listing, main, overlay, picks, script, settings
from .ui import runs as runs_panel
from .ui import site as site_panel
from .ui import study as study_panel
from .ui import sun as sun_panel

_CLASSES = [
    cls
    for module in (
        *(site_object, view_settings, scene_settings),
        *(briefs, evolve, flats, keep, listings, picking, plans, runs, scripts),
        *(site, starting, steer, studies, sun, view),
        *(
            main,
            script,
            picks,
            listing,
            site_panel,
            sun_panel,
            goals,
            flats_panel,
            gallery,
            runs_panel,
            study_panel,
            settings,
            overlay,
        ),
    )
    for cls in module.CLASSES
]
_ATTACHED: dict[Any, Any] = {
    bpy.types.Object: site_object.SiteObject,
    bpy.types.Scene: scene_settings.SceneSettings,
}


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, group in _ATTACHED.items():
        owner.shape_evolution = bpy.props.PointerProperty(
            type=group, override={"LIBRARY_OVERRIDABLE"}
        )
    evolve.register()
    resting.register()
    overlay.register()


def unregister() -> None:
    overlay.unregister()
    resting.unregister()
    evolve.unregister()
    session.abandon()
    worker.shut_down()
    for owner in _ATTACHED:
        del owner.shape_evolution
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
