"""Locking a design's flats, and saving their schedule."""

import re
from typing import Any

from bpy_extras.io_utils import ExportHelper

from ...core.errors import UserError
from ...core.languages import SPECS
from ..properties.declared import property_for
from ..properties.scene_settings import language_of, settings_of, values_of
from ..properties.view import LOCKS
from .base import Operator, RunOperator, catch_up
from .choosing import selected_carrier, selected_parts
from .paths import file_properties, path_to_write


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

    bl_idname = "shape_evolution.lock"
    bl_label = "Lock"
    __annotations__ = {setting.key: property_for(setting, {"SKIP_SAVE"}) for setting in LOCKS}

    def act(self, context: Any) -> None:
        scene, steering = context.scene, settings_of(context.scene).steering
        catch_up(context)
        key, design = self.design_in_hand(context, selected_carrier(context))
        language = SPECS[key]
        is_given = any(self.properties.is_property_set(setting.key) for setting in LOCKS)
        typed = self.properties if is_given else steering
        parts, floors = _numbers(typed.flats, "flat"), _numbers(typed.floors, "floor")
        parts += [] if is_given else selected_parts(context, language.part_label)
        if not parts and not floors:
            raise UserError("Give the flats or floors to lock, or select flats of a kept design.")
        value = self.call(context, "lock", parts=parts, floors=floors, **design)["value"]
        # The design goes in first, or the run might hold nothing that suits the lock.
        self.intervene(context, "inject", genomes=[design["genome"]], copies=1)
        setattr(values_of(scene, key).design, language.lock_key, value)
        catch_up(context)


class Unlock(Operator):
    """Let all the flats evolve again"""

    bl_idname = "shape_evolution.unlock"
    bl_label = "Unlock"

    def act(self, context: Any) -> None:
        language, values = language_of(context.scene)
        if language.lock_key:
            setattr(values.design, language.lock_key, "")


class ExportSchedule(RunOperator, ExportHelper):  # type: ignore[misc]
    """Save the flats of the selected design, or else the champion, as a table"""

    bl_idname = "shape_evolution.export_schedule"
    bl_label = "Save Schedule"
    bl_options = set()
    filename_ext = ".csv"
    __annotations__ = file_properties(filename_ext)

    def act(self, context: Any) -> None:
        path = path_to_write(self.properties.filepath, self.filename_ext)
        design = self.design_in_hand(context, selected_carrier(context))[1]
        self.call(context, "save_schedule", path=str(path), **design)
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (Lock, Unlock, ExportSchedule)
