"""The one worker process, which is readied ahead of need and stays warm between runs."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy

from ...core.brief.model import Brief
from ...core.brief.presets import load_preset, presets
from ...core.errors import UserError
from ...core.kernels.cache import named_cache, user_cache
from ...core.worker.client import Worker
from ...core.worker.requests import Prepare
from ..properties.scene_settings import settings_of
from ..scene.reading import scene_brief


class WarmWorker:
    def __init__(self) -> None:
        self.current: Worker | None = None
        self.is_wanted = False  # ahead of need: not until the user turns to the add-on
        self._language = ""  # of the last request
        self._prepared: tuple[Worker | None, str] = None, ""

    @property
    def compiled(self) -> float | None:
        """While the worker is compiling, this is about what share is done."""
        return self.current.compiled if self.current else None

    def get(self, language: str) -> Worker:
        """Return a worker for a request in a language, ending work left over from another."""
        is_in_the_way = language != self._language and self.is_still_busy()
        if is_in_the_way or self.current is None or not self.current.is_alive:
            self.shut_down()
            # The first releases of 4.2 do not say how to start their Python.
            arguments = getattr(bpy.app, "python_args", ("-I",))
            self.current = Worker([sys.executable, *arguments], _cache_folder())
        self._language = language
        return self.current

    def shut_down(self) -> None:
        if self.current is not None:
            self.current.close()
            self.current = None

    def is_due(self, scene: bpy.types.Scene) -> bool:
        """Return whether it is yet to be prepared for the scene's language."""
        return self.is_wanted and self._prepared != (self.current, settings_of(scene).language)

    def prepare(self, context: Any) -> None:
        """Ask for the kernels of the scene's language, once."""
        language = settings_of(context.scene).language
        # Nobody has asked for anything yet. Evolve will meet any fault again, and report it.
        try:
            with suppress(UserError):
                if brief := _brief_to_try(context, language):
                    self.get(language).send(Prepare(brief))
        finally:
            self._prepared = self.current, language

    def is_still_busy(self) -> bool:
        """Read the progress of a request that nothing awaits. Return whether it goes on."""
        with suppress(UserError):
            if self.current and self.current.is_busy:
                self.current.poll()
        return bool(self.current and self.current.is_busy)


def _brief_to_try(context: Any, language: str) -> Brief | None:
    """Return the scene's brief, or while that is unfinished, a preset in its language."""
    with suppress(UserError):
        brief = scene_brief(context)
        brief.require_goals()
        return brief
    listed = (preset for preset in presets().values() if preset.language == language)
    return next((load_preset(preset.key) for preset in listed), None)


def _cache_folder() -> Path:
    package = __name__.rpartition(".shape_evolution_addon.")[0]
    if package.startswith("bl_ext.") and not named_cache():
        return Path(bpy.utils.extension_path_user(package, path="cache"))
    return user_cache()
