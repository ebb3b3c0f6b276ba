"""`scene.shape_evolution`: the brief, how to show a run, and what the add-on has made."""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from .declared import group, settings_group
from .goals import goal_group


def _language_groups(language: LanguageSpec) -> Iterator[type]:
    """Each group before the one that holds it, as registration needs. The last holds them all."""
    goals = {metric.key: goal_group(language, metric) for metric in language.metrics}
    yield from goals.values()
    members = {
        "design": settings_group(f"{language.key}_design", language.settings),
        "goals": group(
            f"{language.key}_goals", {key: PointerProperty(type=cls) for key, cls in goals.items()}
        ),
    }
    yield from members.values()
    yield group(language.key, {key: PointerProperty(type=cls) for key, cls in members.items()})


_LANGUAGES = {key: list(_language_groups(language)) for key, language in SPECS.items()}
_Search = settings_group("search", SEARCH_SETTINGS)


class MadeObject(bpy.types.PropertyGroup):
    """An object that the add-on made, and how it was left. See scene/ownership.py."""

    __annotations__ = {
        "object": PointerProperty(type=bpy.types.Object),
        "mesh": PointerProperty(type=bpy.types.Mesh),
        "fingerprint": StringProperty(),
        "plan": FloatVectorProperty(size=4),  # a design's least x and y, then its greatest
    }


class SceneSettings(bpy.types.PropertyGroup):
    __annotations__ = {
        "title": StringProperty(name="Name", description="The name of the brief"),
        "description": StringProperty(name="Description", description="What the brief is for"),
        "language": EnumProperty(
            name="Language",
            description="The kind of design to evolve",
            items=[(key, language.label, language.tooltip) for key, language in SPECS.items()],
            options=set(),
        ),
        **{key: PointerProperty(type=groups[-1]) for key, groups in _LANGUAGES.items()},
        "search": PointerProperty(type=_Search),
        "origin": PointerProperty(
            name="Origin",
            description="Designs grow from this object and turn with it; if none, from (0, 0, 0)",
            type=bpy.types.Object,
        ),
        "pace": EnumProperty(
            name="Pace",
            description="How often the designs are redrawn",
            items=[
                ("EVERY", "Watch", "Draw every generation"),
                ("FULL", "Full Speed", "Search without waiting, and draw ten times a second"),
            ],
            options=set(),
        ),
        "gallery_size": IntProperty(
            name="Gallery",
            description="How many designs stand beside the site (designs)",
            default=12,
            min=0,
            max=48,
            options=set(),
        ),
        "gallery_offset": FloatVectorProperty(
            name="Gallery Offset",
            description="Move the gallery from its usual place beside the site",
            subtype="TRANSLATION",
            step=100,
            options=set(),
        ),
        "keep_parts": BoolProperty(
            name="In Parts",
            description="Keep one object per part, such as each flat, in place of one skin",
            options=set(),
        ),
        "site_index": IntProperty(name="Site Object", description="The highlighted site object"),
        "run": PointerProperty(type=bpy.types.Text),
        "shown": CollectionProperty(type=MadeObject),  # the champion, then the gallery
        "preset_objects": CollectionProperty(type=MadeObject),
        **{
            f"{purpose}_collection": PointerProperty(type=bpy.types.Collection)
            for purpose in ("site", "champion", "gallery", "kept")
        },
    }


def settings_of(scene: Any) -> Any:
    return scene.shape_evolution


def language_of(scene: bpy.types.Scene) -> tuple[LanguageSpec, Any]:
    """The scene's language, and the group that holds its `design` and `goals`."""
    settings = settings_of(scene)
    return SPECS[settings.language], getattr(settings, settings.language)


CLASSES = (
    *(cls for groups in _LANGUAGES.values() for cls in groups),
    _Search,
    MadeObject,
    SceneSettings,
)
