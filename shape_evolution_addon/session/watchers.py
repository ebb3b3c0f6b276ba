"""Noticing that the scene no longer says what its run, grown design or envelope was made for."""

from time import monotonic
from typing import Any

import bpy

from ...core.brief.model import Brief
from ...core.worker.requests import Change, ChangeBrief, Grow, Start
from ..properties.scene_settings import growth_step_of, required_script, script_of, settings_of
from ..scene import grown, runs
from ..scene.placed import Placed, contributors, placed_objects
from ..scene.reading import scene_brief, scene_summary
from ..scene.runs import read_snapshot
from ..scene.zoning import Zoning, read_zoning, zoning_objects

_INTERVAL = 0.1  # s between two looks at the scene
_BACK_OFF = 3  # a slow scene is left in peace for this many times as long as it took to read


class _Watcher:
    def __init__(self) -> None:
        self.may_have_changed = False
        self._watched: set[int] = set()  # the ids of the objects that make up the site
        self._edits = 0  # how often one of those has been moved or reshaped
        self._seen: Any = None
        self._next_look = 0.0
        self._was_still = False  # the last look found no change

    def notice(self, depsgraph: Any) -> None:
        self.may_have_changed = True
        if any(
            (update.is_updated_geometry or update.is_updated_transform)
            and update.id.original.session_uid in self._watched
            for update in depsgraph.updates
        ):
            self._edits += 1
            # Each drawing brings a look, whose rest must not delay the start of a drag.
            self._next_look *= not self._was_still

    def forget(self) -> None:
        self.may_have_changed, self._seen, self._next_look = True, None, 0.0

    def _objects(self, scene: bpy.types.Scene) -> list[Placed]:
        return placed_objects(scene)

    def _has_changed(self, scene: bpy.types.Scene, also: Any) -> bool:
        """Return whether the scene's brief, or one more value, differs from the last time."""
        site = self._objects(scene)
        self._watched = {obj.session_uid for obj in contributors(scene, site)}
        now = scene.session_uid, scene_summary(scene, site), self._watched, self._edits, also
        before, self._seen = self._seen, now
        self.may_have_changed, self._was_still = False, self._seen == before
        return not self._was_still


class BriefWatcher(_Watcher):
    def look(self, context: Any) -> tuple[bool, Change | None]:
        """Return whether the scene has changed, and the request that brings the run up to date.

        A scene that cannot be read raises, once.
        """
        started, scene = monotonic(), context.scene
        if not self.may_have_changed or started < self._next_look or runs.active(scene) is None:
            return False, None
        try:
            if not self._has_changed(scene, runs.active_id(scene)):
                return False, None
            return True, _request_for(scene, scene_brief(context))
        finally:
            self._next_look = monotonic() + max(_INTERVAL, _BACK_OFF * (monotonic() - started))


class ScriptWatcher(_Watcher):
    _text = ""

    def look(self, context: Any) -> Grow | None:
        """Return the request to grow the design again, if that is due."""
        scene, text, step = context.scene, script_of(context.scene), growth_step_of(context.scene)
        # Typing in a text block tells the depsgraph nothing.
        before, self._text = self._text, text.as_string() if text else ""
        is_due = (self.may_have_changed or self._text != before) and self._has_changed(scene, step)
        return Grow(script_brief(context), step) if is_due and grown.current(scene) else None


class ZoningWatcher(_Watcher):
    """It holds the streets and the envelopes for the viewport, whether or not there is a run."""

    zoning = Zoning()

    def look(self, context: Any) -> bool:
        """Read them again if that is due, and return whether it was."""
        started, scene = monotonic(), context.scene
        if not self.may_have_changed or started < self._next_look:
            return False
        try:
            if has_changed := self._has_changed(scene, None):
                self.zoning = read_zoning(context)
            return has_changed
        finally:
            self._next_look = monotonic() + max(_INTERVAL, _BACK_OFF * (monotonic() - started))

    def _objects(self, scene: bpy.types.Scene) -> list[Placed]:
        return zoning_objects(scene)


def script_brief(context: Any) -> Brief:
    """Return the scene's brief, which must have a script."""
    required_script(context.scene)
    return scene_brief(context)


def is_followed(scene: bpy.types.Scene) -> bool:
    """Return whether the run on show takes in changes to the scene."""
    return bool(settings_of(scene).followed == runs.active_id(scene))


def change_request(scene: bpy.types.Scene, brief: Brief) -> Change:
    """Return the request for another brief: a new run, if no genome would survive the change."""
    snapshot = read_snapshot(scene)
    return Start(brief) if snapshot and snapshot["lineage"] != brief.lineage else ChangeBrief(brief)


def _request_for(scene: bpy.types.Scene, brief: Brief) -> Change | None:
    is_in_step = runs.is_made_for(runs.active(scene), brief)
    if is_followed(scene):
        return None if is_in_step else change_request(scene, brief)
    # Looking at an old run must not change it. It follows again once the scene matches it.
    followed = runs.active_id(scene) if is_in_step else ""
    if settings_of(scene).followed != followed:
        settings_of(scene).followed = followed
    return None
