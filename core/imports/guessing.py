"""Which layer is which, from its name, its fields and its shapes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from ..text.numerals import counted
from . import guessing_words as words
from .asking import Reading
from .formats import osm_tags
from .guessing_fields import fields_for, ground_field, has_levels, sampled, unit_of
from .guessing_words import says
from .layers import Layer, Use

_MOST_ROLES, _MOST_CLASSES = 12, 40
_TAGS = ("building:part", "name", "service", "tunnel", "location")
_SUITS = {
    "areas": ("parcels", "buildings"),
    "lines": ("streets", "terrain"),
    "points": ("terrain",),
}
_UNIT_NAMES = {"ft": "feet", "cm": "centimetres", "mm": "millimetres"}


def split(layers: Sequence[Layer]) -> list[Layer]:
    """Return the layers, with a layer for each role where a field says the features' roles.

    Call it on what was read, before anything else. Calling it again changes nothing.
    """
    return [part for layer in layers for part in _by_role(layer)]


def _by_role(layer: Layer) -> list[Layer]:
    if layer.use or layer.kind == "points":
        return [layer]
    if not (said := _roles(layer) or _tagged(layer) or _covers(layer)):
        return [layer]
    roles = np.array(said, object)
    parts: list[Layer] = []
    for role in dict.fromkeys(roles):
        rows = np.flatnonzero(roles == role).tolist()
        part = replace(
            layer,
            name=f"{layer.name}, {role}" if layer.name not in ("", "areas") else role,
            shapes=layer.shapes[rows],
            fields={key: [values[n] for n in rows] for key, values in layer.fields.items()},
            models=[layer.models[n] for n in rows] if layer.models else (),
            use=_role(role, layer.kind),
            notes=() if parts else layer.notes,
        )
        parts.append(part)
    return parts


def _roles(layer: Layer) -> list[str]:
    """Return each feature's role, if a field gives most of them one, and not all the same."""
    best, most = "", 0.5
    for key, values in layer.fields.items():
        if len({str(value) for value in sampled(values)}) <= _MOST_ROLES:
            uses = [_role(value, layer.kind) for value in sampled(values)]
            # Kinds of building, or of road, are no roles: there must be two uses.
            if len({*uses} - {"none"}) > 1 and (share := 1 - uses.count("none") / len(uses)) > most:
                best, most = key, share
    return [str(value or "other").strip() for value in layer.fields[best]] if best else []


def _covers(layer: Layer) -> list[str]:
    """Return each area's role, if it is a map of land cover in which buildings are one class."""
    named = _named(own_name(layer) or PurePath(layer.file).stem)
    if layer.kind != "areas" or named in _SUITS["areas"]:
        return []
    for values in layer.fields.values():
        classes = {value for value in sampled(values) if isinstance(value, str)}
        if len(classes) <= _MOST_CLASSES and any(says(each, words.UNBUILT) for each in classes):
            built = {each for each in classes if says(each, words.BUILT)}
            if built:
                return ["buildings" if str(value) in built else "other" for value in values]
    return []


def _tagged(layer: Layer) -> list[str]:
    """Return each feature's role, if it is a mixed extract with OpenStreetMap's tags as fields."""
    role, tag = ("buildings", "building") if layer.kind == "areas" else ("streets", "highway")
    fields = dict(layer.fields)
    if tag == "highway" and "fclass" in fields and "osm_id" in fields:  # Geofabrik's name for it
        fields = {tag: fields["fclass"], "name": fields.get("name", [None] * len(layer.shapes))}
    if not any(isinstance(value, str) for value in fields.get(tag, ())):
        return []
    is_one = osm_tags.is_building if layer.kind == "areas" else osm_tags.is_street
    columns = {key: fields[key] for key in (tag, *_TAGS) if key in fields}
    rows = zip(*columns.values(), strict=True)
    tags = ({k: str(v) for k, v in zip(columns, row, strict=True) if v} for row in rows)
    roles = [role if is_one(each) else "other" for each in tags]
    return roles if len({*roles}) > 1 else []


def _role(value: object, kind: str) -> Use:
    if not isinstance(value, str):
        return "none"
    said = (use for use, names in words.ROLES.items() if says(value, names))
    use = _named(value) or next(said, "none")
    return use if kind == "lines" or use in ("parcels", "buildings") else "none"


def _named(name: str) -> Use | None:
    """Return the use that a name gives: "none" for another thing, or None if it says nothing."""
    if says(name, words.NOT_THE_THING):
        return "none"
    if says(name, "<(building|house)_(plot|lot|site)"):
        return "parcels"
    use = next((use for use, names in words.LAYERS.items() if says(name, names)), None)
    if use not in ("parcels", "buildings") and says(name, words.OTHER_THINGS):
        return "none"
    if use is None and says(name, words.CADASTRE):
        return "parcels"
    return "none" if use is None and says(name, words.CODES) else use


def own_name(layer: Layer) -> str:
    """Return a layer's name without the kind that tells it from its namesakes."""
    return layer.name.replace(f"({layer.kind})", "").strip().removeprefix(layer.kind).strip(", ")


def is_the_plot(layer: Layer) -> bool:
    """Return whether a layer of parcels is, by its name, the plot itself."""
    name = own_name(layer).rpartition(", ")[2] or PurePath(layer.file).stem
    return says(name, words.PLOT) and len(layer.shapes) <= _MOST_ROLES


def guess(layers: Sequence[Layer], told: Mapping[str, Use] | None = None) -> dict[str, Reading]:
    """Return a reading for each layer that `split` gave, by its key. Some uses may be `told`."""
    from . import guessing_drawings, guessing_shapes

    uses = {x: (told or {}).get(x.key) or x.use or _said(x, layers) for x in layers}
    uses |= {x: use for x, use in _second_thoughts(uses) if x.key not in (told or {})}
    uses |= {x: "none" for x in _coarser(uses) if x.key not in (told or {})}
    uses = guessing_drawings.refined(uses, {x for x in layers if x.use or x.key in (told or {})})
    uses = guessing_shapes.filled_in(uses)
    return {layer.key: fields_for(layer, uses[layer] or "none") for layer in layers}


def _coarser(uses: Mapping[Layer, Use | None]) -> Iterator[Layer]:
    """Yield the layers that repeat a file's buildings at a lower level of detail."""
    for file in {layer.file for layer in uses}:
        areas = [layer for layer in uses if layer.file == file and layer.kind == "areas"]
        details = {
            layer: (any(layer.models), found[1])
            for layer in areas
            if (found := re.search(r"\blod ?(\d[\d ]*)", words.plain(layer.name)))
        }
        if len(set(details.values())) > 1 and (best := max(details.values()))[0]:
            repeats = (x for x in areas if x in details or uses[x] == "buildings")
            yield from (layer for layer in repeats if details.get(layer) != best)


def _second_thoughts(uses: Mapping[Layer, Use | None]) -> Iterator[tuple[Layer, Use]]:
    """Yield the uses of a drawing's lines that are not what they are named after."""
    drawn = [layer for layer in uses if layer.is_drawn]
    areas = {(layer.file, own_name(layer)) for layer in drawn if layer.kind == "areas"}
    for layer in drawn:
        is_enclosing = layer.kind == "lines" and uses[layer] in ("parcels", "buildings")
        if is_enclosing and (layer.file, own_name(layer)) in areas:
            yield layer, "none"  # what they enclose is among those areas
    # A survey has the edges of roads, often on a layer for each paving. They show the ground.
    streets = [layer for layer in drawn if uses[layer] == "streets"]
    edges = [layer for layer in streets if not says(layer.name, words.CENTRE_LINES)]
    if len(edges) > 2 or len(edges) < len(streets):
        yield from ((layer, "terrain" if has_levels(layer) else "none") for layer in edges)


def _said(layer: Layer, layers: Sequence[Layer]) -> Use | None:
    """Return the use that a layer's name or fields give it, if it can have that."""
    name, is_areas = own_name(layer), layer.kind == "areas"
    use = "parcels" if is_areas and says(name, words.PLOT) else _named(name)
    if use is None and sum(o.file == layer.file and o.kind == layer.kind for o in layers) == 1:
        is_alone = sum(other.file == layer.file for other in layers) == 1
        use = _named(stem := PurePath(layer.file).stem)
        use = "parcels" if is_areas and says(stem, words.PLOT) else use
        # A file's name may be its project's, such as "Park Road", or be of one of its layers.
        if use not in _SUITS[layer.kind] and not (is_alone and use != "streets"):
            use = None
        if use == "none" and is_areas and fields_for(layer, "buildings").height:
            use = None
    if use is None and is_areas:
        reading = fields_for(layer, "buildings")
        if reading.height or reading.storeys or any(layer.models):
            return "buildings"
        if any(says(key, words.PARCEL_FIELDS) for key in layer.fields):
            return "parcels"
    if use is None and layer.kind == "lines":
        if any(
            says(key, f"{words.LAYERS['streets']} {words.WIDTH} <lanes>") for key in layer.fields
        ):
            return "streets"
        if len(layer.shapes) > 2 and says(fields_for(layer, "terrain").height, words.LEVEL):
            return "terrain"
    if use is None and layer.kind != "points":
        alike = (v[0] for v in layer.fields.values() if len({*map(str, sampled(v))}) == 1)
        use = next(
            (each for value in alike if (each := _role(value, layer.kind)) in _SUITS[layer.kind]),
            None,
        )
    if use == "terrain":
        return use if has_levels(layer) or fields_for(layer, use).height else "none"
    is_unfit = layer.kind == "points" or (use == "streets" and is_areas)
    return "none" if use and is_unfit else use


def describe(layer: Layer, reading: Reading) -> str:
    """Return a line such as "117 areas: buildings, with heights from HAUTEUR"."""
    count = len(layer.shapes) if layer.points is None else layer.points[..., 0].size
    start = counted(count, layer.kind.removesuffix("s"))
    if reading.use == "none":
        return f"{start}: left out"
    height, width = reading.height, reading.width
    if reading.use == "buildings" and height in layer.fields:
        height = " less ".join(filter(None, (height, ground_field(layer, height))))
    if (unit := unit_of(layer, reading)) != "m":
        height, width = (key and f"{key} in {_UNIT_NAMES[unit]}" for key in (height, width))
    sources = {
        "levels" if reading.use == "terrain" else "heights": height,
        "storeys": reading.storeys,
        "widths": width,
        "names": reading.name,
    }
    listed = [f"{what} from {key}" for what, key in sources.items() if key]
    if reading.use == "buildings" and any(layer.models):
        listed = ["their own 3D shapes", *listed[-1:] * bool(reading.name)]
    use = "the plot" if reading.use == "parcels" and is_the_plot(layer) else reading.use
    return f"{start}: {use}" + f", with {', '.join(listed)}" * bool(listed)
