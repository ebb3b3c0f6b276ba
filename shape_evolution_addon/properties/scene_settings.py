"""`scene.shape_evolution`: the brief, the runs, and what the add-on has made."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from .declared import settings_group, watched
from .languages import language_groups
from .sun_path import SunPath
from .view import Gallery, Steering

_LANGUAGES = {key: list(language_groups(language)) for key, language in SPECS.items()}
_Search = settings_group("search", SEARCH_SETTINGS)


class MadeObject(bpy.types.PropertyGroup):
    """An object that the add-on made. See scene/ownership.py."""

    __annotations__ = {"object": PointerProperty(type=bpy.types.Object)}


def _viewed(run: Any) -> int:
    last = run.text.get("generation", 0) if run.text else 0
    return last if run.looking_at < 0 else min(run.looking_at, last)


def _look_at(run: Any, generation: int) -> None:
    run.looking_at = generation if run.text and generation < run.text.get("generation", 0) else -1


class RunEntry(bpy.types.PropertyGroup):
    """A named run. The run itself is in the text: see scene/runs.py."""

    __annotations__ = watched(
        {
            "name": StringProperty(
                name="Name", description="The run's name; double-click to change it"
            ),
            "text": PointerProperty(type=bpy.types.Text),
            "looking_at": IntProperty(default=-1, options={"HIDDEN"}),  # −1: the latest generation
            "generation": IntProperty(
                name="Generation",
                description="Drag to look back at the best designs of an earlier generation",
                min=0,
                get=_viewed,
                set=_look_at,
                options=set(),
            ),
        }
    )


def _selected_place(settings: Any) -> int:
    active = bpy.context.view_layer.objects.active  # type: ignore[union-attr]
    objects = [entry.object for entry in settings.shown]
    return objects.index(active) if active and active in objects and active.select_get() else -1


def _select_place(_settings: Any, place: int) -> None:
    bpy.ops.shape_evolution.select_design(place=place)  # type: ignore[attr-defined]


def _active_object(settings: Any) -> int:
    active = bpy.context.view_layer.objects.active  # type: ignore[union-attr]
    return int(settings.id_data.objects.find(active.name)) if active else -1


def _select_object(settings: Any, index: int) -> None:
    from ..operators.base import select_only  # late, because it reads these settings

    if 0 <= index < len(settings.id_data.objects):
        select_only(bpy.context, settings.id_data.objects[index])


def _step_count(settings: Any) -> int:
    return settings.grown.object.get("steps", 0) if settings.grown.object else 0


def _grown_step(settings: Any) -> int:
    last = _step_count(settings)
    return last if settings.grown_to < 0 else min(settings.grown_to, last)


def _grow_to(settings: Any, step: int) -> None:
    settings.grown_to = step if step < _step_count(settings) else -1


def _slot(language: str) -> str:
    """A user's language may have the name of any other setting."""
    return f"own_{language}" if SPECS[language].parametric else language


class SceneSettings(bpy.types.PropertyGroup):
    __annotations__ = watched(
        {
            "title": StringProperty(name="Name", description="The name of the brief"),
            "description": StringProperty(name="Description", description="What the brief is for"),
            "language": EnumProperty(
                name="Language",
                description="The kind of design to evolve",
                items=[(key, language.label, language.tooltip) for key, language in SPECS.items()],
                options=set(),
            ),
            **{_slot(key): PointerProperty(type=groups[-1]) for key, groups in _LANGUAGES.items()},
            "search": PointerProperty(type=_Search),
            "sun_path": PointerProperty(type=SunPath),
            "sun_maps": CollectionProperty(type=MadeObject),
            "origin": PointerProperty(
                name="Origin",
                description="Designs grow from this object and turn with it, or from (0, 0, 0)",
                type=bpy.types.Object,
            ),
            "pace": EnumProperty(
                name="Pace",
                description="How often the designs are redrawn",
                items=[
                    (
                        "WATCH",
                        "Watch",
                        "Draw every generation. Slower, but it finds the same designs",
                    ),
                    ("FULL", "Full Speed", "Search without waiting, and draw ten times a second"),
                ],
                options=set(),
            ),
            "gallery": PointerProperty(type=Gallery),
            "steering": PointerProperty(type=Steering),
            "keep_parts": BoolProperty(
                name="In Parts",
                description="Keep one object per part, such as each flat, in place of one skin",
                options=set(),
            ),
            "keep_scaffold": BoolProperty(
                name="As a Scaffold",
                description="Keep the design's edges as a curve, in place of its faces",
                options=set(),
            ),
            "sequel_part": IntProperty(
                name="Flat",
                description="The flat to plan, counted from the entrance, unless one is selected",
                default=1,
                min=1,
                options=set(),
            ),
            "grown": PointerProperty(type=MadeObject),  # what the script makes, while it is live
            "grown_to": IntProperty(default=-1, options={"HIDDEN"}),  # −1: the last step
            "growth_step": IntProperty(
                name="Step",
                description="Drag through the steps of the design's growth",
                min=0,
                get=_grown_step,
                set=_grow_to,
                options=set(),
            ),
            "site_index": IntProperty(
                name="Site Object",
                description="Click a site object to select it",
                get=_active_object,
                set=_select_object,
                options=set(),
            ),
            "runs": CollectionProperty(type=RunEntry),
            "run_index": IntProperty(name="Run", description="The run on show", options=set()),
            # The id of the run that follows the scene.
            "followed": StringProperty(options={"HIDDEN"}),
            "shown": CollectionProperty(type=MadeObject),  # the champion, then the gallery
            "shown_index": IntProperty(
                name="Design",
                description="Click a design to select it",
                get=_selected_place,
                set=_select_place,
                options=set(),
            ),
            "study_text": PointerProperty(type=bpy.types.Text),  # see scene/studies.py
            "study_objects": CollectionProperty(type=MadeObject),
            "preset_objects": CollectionProperty(type=MadeObject),
            # If the last preset left the user's site standing: what to say, and whose to offer.
            "site_note": StringProperty(options={"HIDDEN"}),
            "offered_site": StringProperty(options={"HIDDEN"}),
            **{
                f"{purpose}_collection": PointerProperty(type=bpy.types.Collection)
                for purpose in ("site", "champion", "gallery", "kept", "analysis", "study")
            },
        }
    )


def settings_of(scene: Any) -> Any:
    return scene.shape_evolution


def language_of(scene: bpy.types.Scene) -> tuple[LanguageSpec, Any]:
    """The scene's language, and the group that holds its `design`, `goals` and `measures`."""
    settings = settings_of(scene)
    return SPECS[settings.language], values_of(scene, settings.language)


def values_of(scene: bpy.types.Scene, language: str) -> Any:
    return getattr(settings_of(scene), _slot(language))


def script_of(scene: bpy.types.Scene) -> Any:
    """The text block that holds the language's script, if there is one."""
    return getattr(language_of(scene)[1], "script", None)


CLASSES = (
    *(cls for groups in _LANGUAGES.values() for cls in groups),
    _Search,
    SunPath,
    MadeObject,
    RunEntry,
    SceneSettings,
)
