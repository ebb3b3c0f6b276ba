"""A language's list, such as its rooms. While it is empty, the usual entries stand in."""

from itertools import product
from typing import Any

from bpy.props import CollectionProperty, IntProperty, StringProperty

from ...core.schema import Listing, Settings
from .declared import group, property_for, read_group, write_group


def entry_group(name: str, listing: Listing) -> type:
    def on_rename(entry: Any, _context: Any) -> None:
        owner = entry.id_data.path_resolve(entry.path_from_id().rpartition(".")[0])
        redirect(owner, listing, entry.known_as, entry.name)
        entry.known_as = entry.name
        entry.id_data.update_tag()

    properties = {column.key: property_for(column) for column in listing.columns}
    properties["name"] = StringProperty(**properties["name"].keywords, update=on_rename)
    return group(name, {**properties, "known_as": StringProperty(options={"HIDDEN"})})


def redirect(values: Any, listing: Listing, old: str, new: str) -> None:
    """Entries that name another follow it when it is renamed or removed."""
    for entry, key in product(values.entries, listing.references if old else ()):
        if getattr(entry, key) == old:
            setattr(entry, key, new)


def listing_properties(listing: Listing, entry: type) -> dict[str, Any]:
    return {
        "entries": CollectionProperty(type=entry),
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
