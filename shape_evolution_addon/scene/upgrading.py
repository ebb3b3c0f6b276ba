"""Keeping the meaning of a scene that is older than some settings, or than their defaults."""

from contextlib import suppress
from typing import Any

import bpy

from ...core.errors import UserError
from ...core.goals.goal import Goal
from ...core.languages import SPECS
from ...core.storage.packing import expand
from ...core.storage.stored import refusing_damage
from ..properties.declared import write_group
from ..properties.goals import goal_values, read_goal
from ..properties.scene_settings import settings_of
from . import runs


def upgrade(scene: bpy.types.Scene) -> None:
    """Write down what the scene's old runs took by default, so that they go on as they were.

    A .blend stores only the values that were set, and would take today's defaults for the rest.
    """
    texts = (runs.active(scene), *(entry.text for entry in reversed(settings_of(scene).runs)))
    for text in texts if scene.is_editable else ():
        if text and runs.is_of_first_release(text):
            # A damaged run is reported when it is opened.
            with suppress(UserError), refusing_damage():
                _keep_defaults_of(expand(runs.read_parts(text)["state"])["brief"]["data"], scene)


def _keep_defaults_of(brief: dict[str, Any], scene: bpy.types.Scene) -> None:
    language = SPECS[brief["language"]]
    values, added = getattr(settings_of(scene), language.key), language.added_settings
    changed = (s.key for s in language.settings if added.get(s.key, s.default) != s.default)
    _write_unset(values.design, {key: brief["design"].get(key, added[key]) for key in changed})
    for key, entry in brief["goals"].items():
        if Goal(**read_goal(group := getattr(values.goals, key))) != Goal(**entry):
            wanted = goal_values(language.metric(key), Goal(**entry))
            _write_unset(group, {name: value for name, value in wanted.items() if name != "use"})


def _write_unset(group: Any, values: dict[str, Any]) -> None:
    write_group(group, {key: v for key, v in values.items() if not group.is_property_set(key)})
