"""Noticing that the scene no longer says what its run was last told."""

from time import monotonic
from typing import Any

import bpy

from ..core.brief.model import Brief
from ..core.brief.transfer import brief_to_value
from .link import Request
from .properties.scene_settings import settings_of
from .scene import runs
from .scene.placed import contributors, placed_objects
from .scene.reading import scene_brief, scene_summary

_INTERVAL = 0.1  # s between two looks at the scene
_REST = 3  # a slow scene is left in peace for this many times as long as it took to read


class Follower:
    def __init__(self) -> None:
        self.may_have_changed = False
        self._watched: set[int] = set()  # the ids of the objects that make up the site
        self._edits = 0  # how often one of those has been moved or reshaped
        self._seen: Any = None
        self._next_look = 0.0

    def notice(self, depsgraph: Any) -> None:
        self.may_have_changed = True
        self._edits += any(
            (update.is_updated_geometry or update.is_updated_transform)
            and update.id.original.session_uid in self._watched
            for update in depsgraph.updates
        )

    def forget(self) -> None:
        self.may_have_changed, self._seen, self._next_look = True, None, 0.0

    def has_changed(self, scene: bpy.types.Scene, *also: Any) -> bool:
        """Since it was last asked: the scene's brief, or any of the other values."""
        site = placed_objects(scene)
        self._watched = {obj.session_uid for obj in contributors(scene, site)}
        now = scene.session_uid, scene_summary(scene, site), self._watched, self._edits, also
        before, self._seen = self._seen, now
        self.may_have_changed = False
        return bool(self._seen != before)

    def look(self, context: Any) -> tuple[bool, Request | None]:
        """Whether the scene has changed, and the request that brings the run up to date.

        A scene that cannot be read raises, once.
        """
        started, scene = monotonic(), context.scene
        if not self.may_have_changed or started < self._next_look or runs.active(scene) is None:
            return False, None
        try:
            if not self.has_changed(scene, runs.active_id(scene)):
                return False, None
            return True, _request_for(scene, scene_brief(context))
        finally:
            self._next_look = monotonic() + max(_INTERVAL, _REST * (monotonic() - started))


def is_followed(scene: bpy.types.Scene) -> bool:
    return bool(settings_of(scene).followed == runs.active_id(scene))


def start_request(brief: Brief) -> Request:
    arguments = {"brief": brief_to_value(brief)}
    return Request("start", arguments, new_run=brief.name, scene_digest=brief.digest)


def change_request(scene: bpy.types.Scene, brief: Brief) -> Request:
    """A change that no genome survives, such as of the language, starts a new run."""
    frame = runs.read_frame(scene)
    if frame and frame["lineage"] != brief.lineage:
        return start_request(brief)
    return Request("change_brief", {"brief": brief_to_value(brief)}, scene_digest=brief.digest)


def _request_for(scene: bpy.types.Scene, brief: Brief) -> Request | None:
    told = runs.active(scene).get("scene_digest")
    is_in_step = told == brief.digest or told == brief.first_format_digest
    if is_followed(scene):
        return None if is_in_step else change_request(scene, brief)
    # Looking at an old run must not change it. It follows again once the scene matches it.
    followed = runs.active_id(scene) if is_in_step else ""
    if settings_of(scene).followed != followed:
        settings_of(scene).followed = followed
    return None
