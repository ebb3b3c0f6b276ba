"""Editing a language's list, such as its rooms."""

from typing import Any

from ...core.errors import UserError
from ..properties.declared import field
from ..properties.listings import redirect, write_entries
from ..properties.scene_settings import language_of
from ..scene.reading import usual_entries
from .base import Operator

_ACTIONS = [
    ("EDIT", "Edit", "Copy the usual list, to edit it. It then no longer follows the inhabitants"),
    ("ADD", "Add", "Add an entry to the list"),
    ("REMOVE", "Remove", "Remove the highlighted entry"),
    ("RESET", "Reset", "Go back to the usual list, which follows the inhabitants"),
]


class EditList(Operator):
    """Edit the list of rooms"""

    __annotations__ = {"action": field("Action", "What to do", None, items=_ACTIONS)}

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(tooltip for key, _, tooltip in _ACTIONS if key == properties.action)

    def act(self, context: Any) -> None:
        (language, values), action = language_of(context.scene), self.properties.action
        if (listing := language.listing) is None:
            raise UserError(f"{language.label} have no list to edit.")
        if action == "RESET" or not values.entries:
            write_entries(
                values, [] if action == "RESET" else usual_entries(context.scene, listing)
            )
        if action == "ADD":
            values.entries.add().name = f"{listing.label} {len(values.entries)}"
            values.entry_index = len(values.entries) - 1
        elif action == "REMOVE":
            if len(values.entries) == 1:
                raise UserError(f"The list needs at least one {listing.label.lower()}.")
            index = min(max(values.entry_index, 0), len(values.entries) - 1)
            redirect(values, listing, values.entries[index].name, "")
            values.entries.remove(index)
            values.entry_index = min(values.entry_index, len(values.entries) - 1)
