"""A run in progress: ask the worker for generations, and draw each answer.

It holds no reference to Blender data, because undo and loading a file invalidate them all.
"""

from typing import Any

import bpy

from ..core.brief.model import Brief
from ..core.brief.transfer import brief_to_value
from . import worker
from .properties.scene_settings import settings_of
from .scene import display, record

_FULL_SPEED_SLICE = 0.1  # s of search between two drawings

current: "Session | None" = None
notice = ""  # why the last action failed, for the panel


class Session:
    def __init__(self, scene: bpy.types.Scene, brief: Brief) -> None:
        self.brief = brief
        self.has_drawn = False
        self.stopping = False
        self.finished = False
        self._scene_uid = scene.session_uid
        self._worker = worker.get()
        self._stage = display.Stage(scene, brief)
        self._waiting = True
        self._worker.ask(
            "start", brief=brief_to_value(brief), gallery=settings_of(scene).gallery_size
        )

    @property
    def compiled(self) -> int | None:
        return self._worker.compiled

    def tick(self, patience: float = 0.0, full_speed: bool = False) -> bool:
        """Draw the worker's answer if it has come, and ask for the next. True if it drew."""
        scene = self._scene()
        if scene is None or (self.stopping and not self.has_drawn):
            self.finished = True
            return False
        drew = self._collect(scene, patience)
        if not self._waiting:
            self.finished |= self.stopping
            if not self.finished:
                settings = settings_of(scene)
                self._worker.ask(
                    "advance",
                    seconds=_FULL_SPEED_SLICE if full_speed or settings.pace == "FULL" else 0.0,
                    gallery=settings.gallery_size,
                    drawn=display.drawn_genomes(scene),
                )
                self._waiting = True
        return drew

    def settle(self) -> None:
        """Wait for the answer on its way, so that the worker is free for another request."""
        while self._waiting and (scene := self._scene()):
            self._collect(scene, patience=1.0)

    def _scene(self) -> bpy.types.Scene | None:
        return next((s for s in bpy.data.scenes if s.session_uid == self._scene_uid), None)

    def _collect(self, scene: bpy.types.Scene, patience: float) -> bool:
        frame: dict[str, Any] | None = self._worker.poll(patience) if self._waiting else None
        if frame is None:
            return False
        self._waiting = False
        self.finished = frame["stop_reason"] is not None
        if not self.has_drawn or not record.exists(scene):
            record.begin(scene, self.brief)
            display.hide_champion(scene, False)
        self._stage.draw(scene, frame["designs"])
        record.write_frame(scene, frame)
        self.has_drawn = True
        return True


def begin(scene: bpy.types.Scene, brief: Brief) -> Session:
    global current
    current = Session(scene, brief)
    return current


def abandon() -> None:
    global current, notice
    current, notice = None, ""
