"""Keeping the grown design in step with the scene and with its script."""

from typing import Any

from ..core.brief.transfer import brief_to_value
from ..core.errors import UserError
from ..core.schema import Script
from .following import Follower
from .link import Request
from .properties.scene_settings import language_of, script_of, settings_of
from .scene import grown
from .scene.reading import scene_brief


def script_kind(scene: Any) -> Script:
    language = language_of(scene)[0]
    if language.text is None:
        raise UserError(f"{language.label} have no text to read or edit.")
    return language.text


def required_script(scene: Any) -> Any:
    if (text := script_of(scene)) is None:
        raise UserError(f"There is no {script_kind(scene).label.lower()} yet: choose or open one.")
    return text


def growth_request(context: Any, step: int, to_keep: bool = False) -> Request:
    """Step −1 is the last."""
    required_script(context.scene)
    arguments = {
        "brief": brief_to_value(scene_brief(context)),
        "step": None if step < 0 else step,
        "to_keep": to_keep,
    }
    return Request("perform", arguments, aside=(lambda *_: None) if to_keep else grown.show)


class Gardener(Follower):
    _text = ""

    def tend(self, context: Any) -> Request | None:
        """The request to grow the design again, if that is due."""
        scene, text = context.scene, script_of(context.scene)
        # Typing in a text block tells the depsgraph nothing.
        before, self._text = self._text, text.as_string() if text else ""
        is_due = (self.may_have_changed or self._text != before) and self.has_changed(
            scene, settings_of(scene).grown_to
        )
        if is_due and grown.current(scene):
            return growth_request(context, settings_of(scene).grown_to)
        return None
