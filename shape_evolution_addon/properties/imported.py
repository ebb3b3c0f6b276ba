"""What the scene's import read and guessed, for the user to change and to import again."""

import json
from typing import Any

import bpy
from bpy.props import CollectionProperty

from ...core.limits import TOWN_RADIUS
from .declared import field

_USES = [
    ("none", "Left Out", "It is not imported", "X", 0),
    ("parcels", "Parcels", "Areas to pick the plot from", "MESH_GRID", 1),
    ("buildings", "Buildings", "Footprints or models of the neighbours", "HOME", 2),
    ("streets", "Streets", "Centre lines", "IPO_LINEAR", 3),
    ("terrain", "Terrain", "Contours, spot heights or a grid of levels", "RNDCURVE", 4),
]
AT = "Place", "The latitude and longitude of the plot, such as 47.5113, 8.0865, if you know them"
RADIUS = "Radius (m)", "How much to import round the place or the middle; 0 is all", 0.0
RADIUS_RANGE: dict[str, Any] = {"min": 0, "max": TOWN_RADIUS, "precision": 0, "step": 1000}
SYSTEM = "System", "A reference system such as EPSG:2154, or a drawing's unit such as mm"


def _hidden(default: Any = "") -> Any:
    return field("", "", default, {"HIDDEN"})


def _fields(layer: Any, _context: Any, _typed: str) -> list[str]:
    return json.loads(layer.fields or "[]")


def _field_of(label: str, tooltip: str) -> Any:
    return field(label, f"The field that has {tooltip}", "", search=_fields)


class ImportedLayer(bpy.types.PropertyGroup):
    """Its `name` is the layer's key."""

    __annotations__ = {
        "use": field("Use", "What this layer is", None, items=_USES),
        "height": _field_of("Height", "each building's height, or each contour's level"),
        "storeys": _field_of("Storeys", "each building's number of storeys"),
        "width": _field_of("Width", "each street's width"),
        "label": _field_of("Name", "each one's name"),
        "unit": field(
            "Unit",
            "The unit of the heights or widths; if empty, it is guessed",
            "",
            search=lambda _layer, _context, _typed: ("m", "ft", "cm", "mm"),
        ),
        "system": field(SYSTEM[0], f"{SYSTEM[1]}, for the whole file; if empty, it is found", ""),
        "file": _hidden(),
        "summary": _hidden(),
        # As JSON: the names of its fields, the values that it was read with, and the user's own.
        **{key: _hidden() for key in ("fields", "as_read", "told")},
    }


class Imported(bpy.types.PropertyGroup):
    __annotations__ = {
        "layers": CollectionProperty(type=ImportedLayer),
        "layer_index": field("Layer", "Click a layer to see how it was read", 0),
        "at": field(*AT, ""),
        "radius": field(*RADIUS, **RADIUS_RANGE),
        "is_sample": _hidden(False),
        # As JSON: the files' paths, the answers on their systems, the notes, and the sun's place.
        **{key: _hidden() for key in ("paths", "systems", "notes", "sun")},
    }
