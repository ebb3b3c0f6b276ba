"""Which design, and which of its parts, the selection stands for."""

from typing import Any

import numpy as np

from ..scene import display


def selected_carrier(context: Any) -> Any:
    """The selected design, on show or kept. A click on a kept design's part means the design."""
    obj = context.view_layer.objects.active
    obj = obj if obj and obj.select_get() else display.chosen_design(context)
    return next((each for each in (obj, obj and obj.parent) if each and "genome" in each), None)


def selected_parts(context: Any, label: str) -> list[int]:
    """The numbers of the kept design's parts that are selected, as objects or by their faces."""
    carrier, active, parts = selected_carrier(context), context.view_layer.objects.active, []
    for obj in sorted(context.view_layer.objects.selected, key=lambda obj: obj != active):
        if carrier in (obj, obj.parent) and obj.type == "MESH" and label in obj.data.attributes:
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
