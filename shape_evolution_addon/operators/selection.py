"""Selecting a design, and finding which designs and parts the selection stands for."""

from typing import Any

import numpy as np

from ...core.errors import UserError
from ..properties.declared import argument, field
from ..scene import display
from .base import Operator, select_only


def selected_design(context: Any) -> Any:
    """Return the selected design, on show or kept. A kept design's part stands for it."""
    obj = context.view_layer.objects.active
    obj = obj if obj and obj.select_get() else display.chosen_design(context)
    return next((each for each in (obj, obj and obj.parent) if each and "genome" in each), None)


def selected_parts(context: Any, label: str) -> list[int]:
    """Return the numbers of the kept design's selected parts, be they objects or faces."""
    design, active, parts = selected_design(context), context.view_layer.objects.active, []
    for obj in sorted(context.view_layer.objects.selected, key=lambda obj: obj != active):
        if design in (obj, obj.parent) and obj.type == "MESH" and label in obj.data.attributes:
            obj.update_from_editmode()
            data = obj.to_mesh()
            numbers = np.array([entry.value for entry in data.attributes[label].data])
            obj.to_mesh_clear()
            if obj.mode == "EDIT":
                faces = obj.data.polygons
                chosen = sorted(
                    (f.index for f in faces if f.select), key=lambda n: n != faces.active
                )
                parts += numbers[chosen].tolist()
            elif len(set(numbers)) == 1:
                parts.append(int(numbers[0]))
    return list(dict.fromkeys(filter(None, parts)))


def picks(context: Any) -> list[str]:
    """Return the selected designs' genomes by name, so that the order of clicks has no effect."""
    # A click on a kept design's window or flat means the design.
    owners = (obj if "genome" in obj else obj.parent for obj in context.view_layer.objects.selected)
    designs = {obj for obj in owners if obj and "genome" in obj}
    return [str(obj["genome"]) for obj in sorted(designs, key=lambda obj: obj.name)]


def select_place(context: Any, place: int, extend: bool) -> None:
    shown = display.shown_objects(context.scene)
    if not 0 <= place < len(shown) or shown[place] is None:
        raise UserError(f"No design stands in place {place}: click Refresh to bring it back.")
    if place == 0:
        display.hide_champion(context.scene, False)
    select_only(context, shown[place], extend)


class SelectDesign(Operator):
    """Select one of the designs on show"""

    __annotations__ = {
        "place": field("Place", "0 for the champion, or a place in the gallery", 0),
        "extend": argument("Extend", "Add it to the selection", False),
    }

    def act(self, context: Any) -> None:
        select_place(context, self.properties.place, self.properties.extend)
