"""The groups that hold each language's design settings, goals and choice of measures."""

import zlib
from collections.abc import Iterator
from typing import Any

from bpy.props import CollectionProperty, PointerProperty
from bpy.types import Text

from ...core.brief.model import MOST_GALLERY_MEASURES
from ...core.languages.protocol import LanguageSpec
from .declared import field, group, settings_group
from .goals import goal_group
from .listings import entry_group

KIND_MEASURES = tuple(f"kind_{n}" for n in range(MOST_GALLERY_MEASURES))
CHART_MEASURES = ("across", "up")


def language_groups(language: LanguageSpec) -> Iterator[type]:
    """Yield each group before the one that holds it, as registering needs. The last holds all."""
    goals = {metric.key: goal_group(language, metric) for metric in language.metrics}
    yield from goals.values()
    members = {
        "design": settings_group(f"{language.key}_design", language.settings),
        "goals": group(
            f"{language.key}_goals", {key: PointerProperty(type=cls) for key, cls in goals.items()}
        ),
        "measures": group(f"{language.key}_measures", _measures(language)),
    }
    yield from members.values()
    pointers = {key: PointerProperty(type=cls) for key, cls in members.items()}
    if script := language.text:
        pointers["script"] = PointerProperty(
            name=script.label, description=script.tooltip, type=Text
        )
    if listing := language.listing:
        yield (entry := entry_group(f"{language.key}_entry", listing))
        pointers["entries"] = CollectionProperty(type=entry)
        pointers["entry_index"] = field(
            listing.label, f"The highlighted {listing.label.lower()}", 0
        )
    yield group(language.key, pointers)


def read_measures(measures: Any, slots: tuple[str, ...]) -> list[str]:
    chosen = (getattr(measures, slot) for slot in slots)
    return list(dict.fromkeys(key for key in chosen if key not in ("NONE", "")))


def kind_slots(keys: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(KIND_MEASURES, (*keys, *["NONE"] * len(KIND_MEASURES)), strict=False))


def _measures(language: LanguageSpec) -> dict[str, Any]:
    # A .blend stores the number, so it comes from the key and not from the order.
    metrics = [
        (metric.key, metric.label, metric.tooltip, zlib.crc32(metric.key.encode()) % 2**24 + 1)
        for metric in language.metrics
    ]

    def choice(name: str, tooltip: str, nothing: str, default: str) -> Any:
        items = [("NONE", nothing, "No one measure", 0), *metrics]
        return field(name, tooltip, default, items=items)

    kinds = "Designs that differ in this measure are of different kinds"
    chart = "Choose two measures to see the trade-off between them as a scatter"
    return {
        **{
            slot: choice("Kind By", kinds, "Nothing", key)
            for slot, key in kind_slots(language.gallery_measures).items()
        },
        **{slot: choice(slot.capitalize(), chart, "All Goals", "NONE") for slot in CHART_MEASURES},
    }
