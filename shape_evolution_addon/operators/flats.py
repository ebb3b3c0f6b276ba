"""Locking a design's flats."""

import re
from typing import Any

from ...core.errors import UserError
from ...core.worker import requests
from ..properties.declared import property_for
from ..properties.scene_settings import language_of, settings_of, values_of
from ..properties.view import LOCKS
from ..session import session
from .base import Operator, RunOperator
from .selection import selected_design, selected_parts


def _numbers(text: str, subject: str) -> list[int]:
    numbers: list[int] = []
    for word in re.findall(r"[^\s,;]+", re.sub(r"\s*[-\u2013]\s*", "-", text)):
        if not (found := re.fullmatch("([0-9]{1,4})(?:-([0-9]{1,4}))?", word)):
            raise UserError(f"'{word}' is not a number of a {subject}: write the likes of 1-4, 9.")
        low, high = sorted((int(found[1]), int(found[2] or found[1])))
        numbers += range(low, high + 1)
    return numbers


class Lock(RunOperator):
    """Hold these flats and floors of the selected design or the champion, and evolve the rest"""

    __annotations__ = {setting.key: property_for(setting, {"SKIP_SAVE"}) for setting in LOCKS}

    def act(self, context: Any) -> None:
        scene, steering = context.scene, settings_of(context.scene).steering
        session.catch_up(context)
        language, design = self.find_design(context, selected_design(context))
        is_given = any(self.properties.is_property_set(setting.key) for setting in LOCKS)
        typed = self.properties if is_given else steering
        parts, floors = _numbers(typed.flats, "flat"), _numbers(typed.floors, "floor")
        parts += [] if is_given else selected_parts(context, language.part_label)
        if not parts and not floors:
            raise UserError("Give the flats or floors to lock, or select flats of a kept design.")
        value = self.ask(context, requests.GetLock(design, parts, floors))
        # The design goes in first, or the run might hold nothing that suits the lock.
        self.steer(context, requests.Inject([design["genome"]], copies=1))
        setattr(values_of(scene, language.key).design, language.lock_key, value)
        session.catch_up(context)


class Unlock(Operator):
    """Let all the flats evolve again"""

    def act(self, context: Any) -> None:
        language, values = language_of(context.scene)
        if language.lock_key:
            setattr(values.design, language.lock_key, "")
