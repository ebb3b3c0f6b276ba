"""A language's list, such as its rooms. While it is empty, the usual entries stand in."""

from itertools import product
from typing import Any

from bpy.props import StringProperty

from ...core.schema import Listing, Setting, Settings
from .declared import field, group, property_for, read_group, write_group

BY_NAME = "_by_name"  # after a column's key: a menu that the sidebar shows in place of its number


def entry_group(name: str, listing: Listing) -> type:
    def on_rename(entry: Any, _context: Any) -> None:
        owner = entry.id_data.path_resolve(entry.path_from_id().rpartition(".")[0])
        redirect(owner, listing, entry.known_as, entry.name)
        entry.known_as = entry.name
        entry.id_data.update_tag()

    properties = {column.key: property_for(column) for column in listing.columns}
    properties["name"] = StringProperty(**properties["name"].keywords, update=on_rename)
    properties |= {c.key + BY_NAME: _floor_menu(c) for c in listing.columns if c.key == "floor"}
    return group(name, {**properties, "known_as": StringProperty(options={"HIDDEN"})})


def _floor_menu(floor: Setting) -> Any:
    """Return a menu that shows the stored number, where −1 is any floor, and stores nothing."""
    names = ("Any", "Ground", *(f"Floor {n}" for n in range(1, int(floor.high) + 1)))
    return field(
        floor.label,
        "The floor that it must be on. With Any, the plan chooses",
        None,
        items=[(name.upper().replace(" ", "_"), name, "") for name in names],
        get=lambda entry: getattr(entry, floor.key) + 1,
        set=lambda entry, place: setattr(entry, floor.key, place - 1),
    )


def redirect(values: Any, listing: Listing, old: str, new: str) -> None:
    """Make the entries that name another follow it as it is renamed or removed."""
    for entry, key in product(values.entries, listing.references if old else ()):
        if getattr(entry, key) == old:
            setattr(entry, key, new)


def read_entries(values: Any, listing: Listing) -> list[dict[str, Any]]:
    return [read_group(entry, listing.columns) for entry in values.entries]


def write_entries(values: Any, entries: list[dict[str, Any]]) -> None:
    values.entries.clear()
    for entry in entries:
        write_group(values.entries.add(), entry)
    values.entry_index = 0


def unusual_entries(listing: Listing, design: Settings) -> list[dict[str, Any]]:
    """Return a design's entries, but none if they are the usual ones, which follow its settings."""
    return [] if design[listing.key] == listing.usual(design) else design[listing.key]
