"""Getting the worker ready for the scene's language while the user is still looking around."""

from contextlib import suppress
from typing import Any

from ..core.brief.model import Brief
from ..core.brief.presets import load_preset, presets
from ..core.brief.transfer import brief_to_value
from ..core.errors import UserError
from ..core.worker.client import Worker
from . import worker
from .properties.scene_settings import settings_of
from .scene.reading import scene_brief


class Preparer:
    def __init__(self) -> None:
        self.is_wanted = False  # not until the user turns to the add-on
        self._asked: tuple[Worker | None, str] = None, ""

    def is_due(self, scene: Any) -> bool:
        return self.is_wanted and self._asked != (worker.current, settings_of(scene).language)

    def tend(self, context: Any) -> bool:
        """Call it only while nothing else awaits the worker. True if the worker is still at it."""
        # Nobody has asked for anything yet. Evolve will meet any fault again, and report it.
        with suppress(UserError):
            if self.is_due(context.scene):
                self._ask(context)
            if worker.current and worker.current.is_busy:
                worker.current.poll()
        return bool(worker.current and worker.current.is_busy)

    def _ask(self, context: Any) -> None:
        language = settings_of(context.scene).language
        try:
            if brief := _brief_to_try(context, language):
                worker.get(language).ask("prepare", brief=brief_to_value(brief))
        finally:
            self._asked = worker.current, language


def _brief_to_try(context: Any, language: str) -> Brief | None:
    """The scene's own, or while that is unfinished, a preset in its language."""
    with suppress(UserError):
        brief = scene_brief(context)
        brief.require_goals()
        return brief
    listed = (preset for preset in presets().values() if preset.language == language)
    return next((load_preset(preset.key) for preset in listed), None)
