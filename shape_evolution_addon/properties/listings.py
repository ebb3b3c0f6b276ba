"""A language's list, such as its rooms. While it is empty, the usual entries stand in."""

from typing import Any

from bpy.props import CollectionProperty, IntProperty

from ...core.schema import Listing, Settings
from .declared import read_group, write_group


def listing_properties(listing: Listing, entry_group: type) -> dict[str, Any]:
    return {
        "entries": CollectionProperty(type=entry_group),
        "entry_index": IntProperty(
            name=listing.label,
            description=f"The highlighted {listing.label.lower()}",
            options=set(),
        ),
    }


def read_entries(values: Any, listing: Listing) -> list[dict[str, Any]]:
    return [read_group(entry, listing.columns) for entry in values.entries]


def write_entries(values: Any, entries: list[dict[str, Any]]) -> None:
    values.entries.clear()
    for entry in entries:
        write_group(values.entries.add(), entry)
    values.entry_index = 0


def unusual_entries(listing: Listing, design: Settings) -> list[dict[str, Any]]:
    """Nothing if they are the usual ones, so that they go on following the other settings."""
    return [] if design[listing.key] == listing.usual(design) else design[listing.key]
