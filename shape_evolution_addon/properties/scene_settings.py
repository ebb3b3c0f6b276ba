"""`scene.shape_evolution`: the brief, the runs, and what the add-on has made."""

from collections.abc import Callable, Iterator
from itertools import chain, count
from typing import Any

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty, StringProperty

from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.errors import UserError
from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.schema import Script
from .declared import field, group, settings_group
from .imported import Imported, ImportedLayer
from .languages import language_groups
from .sun_path import SunPath
from .view import Steering, gallery_group

FLAT_TO_PLAN = "sequel_part"  # the identifier under which .blend files store it
_OPERATORS: Any = bpy.ops
_FIRST_LANGUAGES, _LATER_LANGUAGES = 5, 1000  # how many there were; where later numbers begin


class MadeObject(bpy.types.PropertyGroup):
    """It points to an object that the add-on made. See scene/ownership.py."""

    __annotations__ = {"object": PointerProperty(type=bpy.types.Object)}


def _slider(key: str, last_of: Callable[[Any], int]) -> dict[str, Any]:
    """Return the keywords of a slider whose value is stored under a key, with −1 for its end."""

    def read(owner: Any) -> int:
        stored = getattr(owner, key)
        return last_of(owner) if stored < 0 else min(stored, last_of(owner))

    def write(owner: Any, value: int) -> None:
        setattr(owner, key, value if value < last_of(owner) else -1)

    return {"min": 0, "get": read, "set": write}


_PAST = _slider("looking_at", lambda run: (run.text or {}).get("generation", 0))
_GROWTH = _slider("grown_to", lambda settings: (settings.grown.object or {}).get("steps", 0))
_RunEntry = group(
    "run",
    {
        "name": StringProperty(
            name="Name", description="The run's name; double-click to change it"
        ),
        "text": PointerProperty(type=bpy.types.Text),  # holds the run: see scene/runs.py
        "looking_at": IntProperty(default=-1, options={"HIDDEN"}),
        "generation": field(
            "Generation",
            "Drag to look back at the best designs of an earlier generation",
            0,
            **_PAST,
        ),
    },
)


def _selected_place(settings: Any) -> int:
    active = bpy.context.view_layer.objects.active  # type: ignore[union-attr]
    objects = [entry.object for entry in settings.shown]
    return objects.index(active) if active and active in objects and active.select_get() else -1


def _active_object(settings: Any) -> int:
    active = bpy.context.view_layer.objects.active  # type: ignore[union-attr]
    return int(settings.id_data.objects.find(active.name)) if active else -1


def _slot(language: str) -> str:
    """Return a language's property name, as a user's may be called like any other setting."""
    return f"own_{language}" if SPECS[language].parametric else language


def _language_items() -> list[tuple[str, str, str, int]]:
    """Return the menu of languages, each with the number that a .blend stores for it.

    A user's languages follow those of the first release, so that later ones do not shift them.
    """
    keys = list(SPECS)
    counted = keys[:_FIRST_LANGUAGES] + [key for key in keys if SPECS[key].parametric]
    numbers = dict(zip(keys, count(_LATER_LANGUAGES))) | dict(zip(counted, count()))
    return [(key, each.label, each.tooltip, numbers[key]) for key, each in SPECS.items()]


def scene_groups(
    arrange: Callable[[Any], None], select_object: Callable[[Any, Any], None]
) -> Iterator[type]:
    """Yield each group before the one that holds it. The last is `scene.shape_evolution`.

    The callbacks answer a move of the gallery, and a click in the list of objects.
    """

    def on_object_click(settings: Any, index: int) -> None:
        if 0 <= index < len(settings.id_data.objects):
            select_object(bpy.context, settings.id_data.objects[index])

    languages = {key: list(language_groups(language)) for key, language in SPECS.items()}
    search, gallery = settings_group("search", SEARCH_SETTINGS), gallery_group(arrange)
    yield from chain(*languages.values())
    yield from (search, SunPath, Steering, gallery, MadeObject, _RunEntry, ImportedLayer, Imported)
    properties = {
        "title": StringProperty(name="Name", description="The name of the brief"),
        "description": StringProperty(name="Description", description="What the brief is for"),
        "language": field(
            "Language",
            "The kind of design to evolve",
            None,
            items=_language_items(),
        ),
        **{_slot(key): PointerProperty(type=groups[-1]) for key, groups in languages.items()},
        "search": PointerProperty(type=search),
        "sun_path": PointerProperty(type=SunPath),
        "imported": PointerProperty(type=Imported),
        "sun_maps": CollectionProperty(type=MadeObject),
        "origin": PointerProperty(
            name="Origin",
            description="Designs grow from this object and turn with it, or from (0, 0, 0)",
            type=bpy.types.Object,
        ),
        # As JSON, since Blender's numbers are too coarse for a map's. See scene/georeference.py.
        "map_place": StringProperty(options={"HIDDEN"}),
        "pace": field(
            "Pace",
            "How often the designs are redrawn",
            None,
            items=[
                ("WATCH", "Watch", "Draw every generation. Slower, but it finds the same designs"),
                ("FULL", "Full Speed", "Search without waiting, and draw ten times a second"),
            ],
        ),
        "gallery": PointerProperty(type=gallery),
        "steering": PointerProperty(type=Steering),
        "keep_parts": field(
            "In Parts", "Keep one object per part, such as each flat, in place of one skin", False
        ),
        "keep_scaffold": field(
            "As a Scaffold", "Keep the design's edges as a curve, in place of its faces", False
        ),
        FLAT_TO_PLAN: field(
            "Flat", "The flat to plan, counted from the entrance, unless one is selected", 1, min=1
        ),
        "grown": PointerProperty(type=MadeObject),  # what the script makes, while it is live
        "grown_to": IntProperty(default=-1, options={"HIDDEN"}),
        "growth_step": field("Step", "Drag through the steps of the design's growth", 0, **_GROWTH),
        "site_index": field(
            "Site Object",
            "Click a site object to select it",
            0,
            get=_active_object,
            set=on_object_click,
        ),
        "runs": CollectionProperty(type=_RunEntry),
        "run_index": field("Run", "The run on show", 0),
        # The id of the run that follows the scene.
        "followed": StringProperty(options={"HIDDEN"}),
        "shown": CollectionProperty(type=MadeObject),  # the champion, then the gallery
        "shown_index": field(
            "Design",
            "Click a design to select it",
            0,
            get=_selected_place,
            set=lambda _settings, place: _OPERATORS.shape_evolution.select_design(place=place),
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
    yield group("scene", properties)


def settings_of(scene: Any) -> Any:
    return scene.shape_evolution


def language_of(scene: bpy.types.Scene) -> tuple[LanguageSpec, Any]:
    """Return the scene's language, and the group with its `design`, `goals` and `measures`."""
    settings = settings_of(scene)
    return SPECS[settings.language], values_of(scene, settings.language)


def values_of(scene: bpy.types.Scene, language: str) -> Any:
    return getattr(settings_of(scene), _slot(language))


def script_of(scene: bpy.types.Scene) -> Any:
    """Return the text block that holds the language's script, if there is one."""
    return getattr(language_of(scene)[1], "script", None)


def required_script(scene: bpy.types.Scene) -> Any:
    if (text := script_of(scene)) is None:
        raise UserError(f"There is no {script_kind(scene).label.lower()} yet: choose or open one.")
    return text


def script_kind(scene: bpy.types.Scene) -> Script:
    if (language := language_of(scene)[0]).text is None:
        raise UserError(f"{language.label} have no text to read or edit.")
    return language.text


def growth_step_of(scene: bpy.types.Scene) -> int | None:
    """Return the step to which the script is grown, or None for its last."""
    return step if (step := settings_of(scene).grown_to) >= 0 else None
