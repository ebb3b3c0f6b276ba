"""The line between the run on show and the worker: one request at a time, each reply stored.

Nothing here refers to Blender data from one tick to the next, because undo and loading a file
invalidate it all.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import bpy

from ...core.errors import UserError
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.storage.run_store import BEFORE
from ...core.worker import requests
from ...core.worker.answers import Parts, Reply, Snapshot
from ...core.worker.client import Worker
from ..properties.languages import CHART_MEASURES, read_measures
from ..properties.scene_settings import language_of, settings_of
from ..scene import display, grown, runs
from .windows import may_add_objects
from .worker import WarmWorker


class Options(NamedTuple):
    """Options say how the reply to a request on a run is shown and stored."""

    restores: bool = True  # whether designs that are missing from the scene come back
    held: list[requests.HeldDesign] | None = None  # by default, the selected designs
    new_run: str = ""  # a name, if the reply begins a run of its own
    parts: Parts | None = None  # a run to open, in place of the one on show


DEFAULTS = Options()


class _Pending(NamedTuple):
    request: requests.Request[Any]
    options: Options
    worker: Worker
    scene_uid: int
    run_id: str
    overtakes: bool  # generations were asked for before it, and their reply is dropped


class Link:
    def __init__(self, worker: WarmWorker, is_live: Callable[[], bool]) -> None:
        self._worker, self._is_live = worker, is_live
        self.restructured = False  # datablocks were made or deleted since the last undo step
        self._pending: _Pending | None = None
        self._drawn: tuple[str, requests.View] | None = None  # with the id of its run
        self._holder: Worker | None = None  # the worker, while it holds the run below
        self._run_id = self._revision = self._scene_digest = ""
        self._parts: Parts = {}
        self._snapshot: Snapshot | None = None

    @property
    def is_busy(self) -> bool:
        return self._pending is not None

    def send(
        self, scene: bpy.types.Scene, request: requests.Request[Any], options: Options = DEFAULTS
    ) -> None:
        """Send a request, with the run on show if it needs that and the worker lacks it."""
        worker, parts, view = self._worker.get(_language(scene, request)), options.parts, None
        is_held = worker is self._holder and self._is_current(scene, self._run_id)
        if isinstance(request, requests.Start):
            options = options._replace(new_run=request.brief.name)
        elif isinstance(request, requests.OnRun) and parts is None and not is_held:
            parts = runs.read_parts(text := runs.required(scene))
            self._run_id, self._revision = runs.active_id(scene), text.get("revision")
        if parts is not None:
            self._parts = parts
        if parts is not None or options.new_run:
            self._holder = None
        if isinstance(request, requests.OnRun):
            view = self._view(scene, request, options)
        worker.send(request, view, parts)
        overtakes = bool(self._pending and isinstance(self._pending.request, requests.Advance))
        self._pending = _Pending(
            request, options, worker, scene.session_uid, runs.active_id(scene), overtakes
        )

    def collect(self, scene: bpy.types.Scene, patience: float = 0.0) -> Reply | None:
        """Store and draw the reply, and return it, if it has come and is still wanted."""
        if (pending := self._pending) is None:
            return None
        needs_run = isinstance(pending.request, requests.OnRun) and not pending.options.new_run
        has_left_run = needs_run and not self._is_current(scene, pending.run_id)
        if has_left_run or pending.scene_uid != scene.session_uid:
            self.drop()
            return None
        try:
            if (reply := pending.worker.poll(patience)) is None:
                return None
        except UserError:
            self._pending = None
            raise
        self._pending = None
        if reply.snapshot:
            self._store(scene, pending, reply)
            restores = (pending.options.restores or display.is_shared(scene)) and may_add_objects()
            self.restructured |= display.draw(scene, reply.snapshot, restores)
        elif isinstance(pending.request, requests.Grow):
            grown.show(scene, reply.answer)
        return reply

    def wait(self, scene: bpy.types.Scene) -> Reply | None:
        """Collect the reply to any request that is on its way."""
        reply = None
        while self._pending:
            reply = self.collect(scene, patience=1.0)
        return reply

    def drop(self) -> None:
        """Forget the request on its way. The worker has then moved on from what is stored."""
        if self._pending:
            self._pending = self._holder = None

    def store_again(self, scene: bpy.types.Scene) -> bool:
        """Store the last state over what undo left, if its run is on show. Return whether so."""
        if not (self._snapshot and runs.active_id(scene) == self._run_id):
            return False
        text = runs.active(scene)
        self._revision = runs.write(text, self._parts, self._parts, self._snapshot)
        text["scene_digest"] = self._scene_digest
        return True

    def accept_view(self, scene: bpy.types.Scene) -> bool:
        """Count the sidebar's choice of run and gallery as drawn. Return whether it has changed."""
        before, self._drawn = self._drawn, (runs.active_id(scene), _wanted_view(scene))
        return before not in (None, self._drawn)

    def _is_current(self, scene: bpy.types.Scene, run_id: str) -> bool:
        if not run_id or runs.active_id(scene) != run_id:
            return False
        return self._is_live() or runs.active(scene).get("revision") == self._revision

    def _view(
        self, scene: bpy.types.Scene, request: requests.OnRun[Any], options: Options
    ) -> requests.View:
        self.accept_view(scene)
        wanted = _wanted_view(scene)
        generation = None if options.new_run else wanted.generation
        stamps, held = display.drawn_stamps(scene, checked=not self._is_live()), options.held or []
        if options.held is None and not options.new_run and (last := runs.read_snapshot(scene)):
            # A design that the user has selected stays put, but not from one moment to another.
            moment = last["generation"] if generation is None else generation
            if last["viewed"] == moment or not isinstance(request, requests.Show):
                designs = last["designs"]
                held = [
                    (place, designs[place]["genome"], designs[place]["generation"])
                    for place in display.selected_places(scene)
                    if place < len(designs) and stamps[place] == designs[place]["stamp"]
                ]
        return wanted._replace(generation=generation, held=held, drawn=stamps)

    def _store(self, scene: bpy.types.Scene, pending: _Pending, reply: Reply) -> None:
        assert reply.snapshot
        request, name, text = pending.request, pending.options.new_run, runs.active(scene)
        if isinstance(request, requests.Start) and text and not runs.is_shared(scene):
            runs.take_back_changes(text)
        if name:
            text, self.restructured = runs.add(scene, name), True
            self._drawn = self._drawn and (text["id"], self._drawn[1]._replace(generation=None))
        changed = {key: part for key, part in reply.parts.items() if part is not None}
        self._parts = {key: changed.get(key) or self._parts[key] for key in reply.parts}
        self._snapshot, self._run_id, self._holder = reply.snapshot, text["id"], pending.worker
        if pending.overtakes or BEFORE + "state" not in text["parts"]:
            text["digest_before"] = text.get("scene_digest", "")
        stale = changed if text.get("revision") == self._revision else self._parts
        self._revision = runs.write(text, self._parts, stale, reply.snapshot)
        if isinstance(request, requests.WithBrief):
            text["scene_digest"], settings_of(scene).followed = request.brief.digest, self._run_id
        self._scene_digest = text.get("scene_digest", "")


def language_on_show(scene: bpy.types.Scene) -> LanguageSpec:
    """Return the language of the run on show, or with none, the scene's."""
    snapshot = runs.read_snapshot(scene)
    return SPECS[snapshot["language"] if snapshot else settings_of(scene).language]


def _wanted_view(scene: bpy.types.Scene) -> requests.View:
    gallery, entry = settings_of(scene).gallery, runs.active_entry(scene)
    charted = read_measures(language_of(scene)[1].measures, CHART_MEASURES)
    generation = entry.looking_at if entry and entry.looking_at >= 0 else None
    return requests.View(generation, gallery.size, gallery.mode == "KINDS", charted)


def _language(scene: bpy.types.Scene, request: requests.Request[Any]) -> str:
    """Return the language whose kernels a request needs."""
    if isinstance(request, requests.WithBrief):
        return "" if isinstance(request, requests.MapSun) else request.brief.language.key
    return language_on_show(scene).key
