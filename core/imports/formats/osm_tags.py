"""What OpenStreetMap's tags mean for a site."""

import re
from collections.abc import Mapping
from typing import Any

from ..layers import METRES_IN, STOREY

Tags = Mapping[str, str]
_CANOPY = 0.5  # m thick
_FOOT, _INCH = METRES_IN["ft"], METRES_IN["in"]
_UNITS = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres", "м", "米", "公尺"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), _FOOT),
    "cm": 0.01,
}
_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
_IMPERIAL = re.compile(
    rf"{_NUMBER}\s*(?:['\u2019\u2032]|ft)\s*(?:{_NUMBER}\s*(?:[\"\u201d\u2033]|''|in)?)?"
)
_METRIC = re.compile(rf"(?:~|ca\.?)?\s*{_NUMBER}(?:\s*-\s*{_NUMBER})?\s*([^\W\d]*)\.?")
_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_STREETS = {
    *(road + end for road in _ROADS for end in ("", "_link")),
    *("residential", "unclassified", "living_street", "pedestrian", "road", "busway"),
}


def metres(text: str | None) -> float | None:
    """Return the length that a mapper wrote. Of a list or a range, it is the greatest."""
    lengths = []
    for word in (text or "").lower().split(";"):
        if imperial := _IMPERIAL.fullmatch(word.strip()):
            lengths.append(_number(imperial[1]) * _FOOT + _number(imperial[2]) * _INCH)
        elif (metric := _METRIC.fullmatch(word.strip())) and metric[3] in _UNITS:
            lengths.append(max(_number(metric[1]), _number(metric[2])) * _UNITS[metric[3]])
    return max(lengths, default=0.0) or None


def _number(digits: str | None) -> float:
    return float((digits or "0").replace(",", "."))


def _first(tags: Tags, *keys: str) -> float | None:
    return next(filter(None, (metres(tags[key]) for key in keys if key in tags)), None)


def _says(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"


def is_part(tags: Tags) -> bool:
    return _says(tags, "building:part")


def is_building(tags: Tags) -> bool:
    """Tell whether it is a building, or a part of one, that stands above the ground today."""
    if not _says(tags, "building") and not is_part(tags):
        return False
    if tags.get("building") in ("demolished", "razed", "proposed"):
        return False
    is_low = tags.get("layer", "").startswith("-") and not _first(tags, "height", "building:levels")
    is_buried = "underground" in (tags.get("location"), tags.get("parking"), tags.get("building"))
    return not (is_low or is_buried)


def is_street(tags: Tags) -> bool:
    """Tell whether it is a way in the open on which a plot could front."""
    kind = tags.get("highway")
    is_lane = kind == "service" and (
        tags.get("service") == "alley" or ("name" in tags and "service" not in tags)
    )
    is_hidden = any(_says(tags, key) for key in ("area", "tunnel", "indoor"))
    # A street goes on through an arch in a building.
    is_hidden &= tags.get("tunnel") != "building_passage"
    return (kind in _STREETS or is_lane) and not is_hidden and tags.get("location") != "underground"


def building_fields(tags: Tags) -> dict[str, Any]:
    height, storeys = (
        _first(tags, "height", "building:height", "est_height"),
        _first(tags, "building:levels"),
    )
    bottom = _first(tags, "min_height", "building:min_height")
    if not bottom and (below := _first(tags, "building:min_level")):
        bottom = below * (height / storeys if height and storeys else STOREY)
    kind = tags.get("building") if _says(tags, "building") else tags.get("building:part")
    if kind == "roof" and height and not bottom and not is_part(tags):
        bottom = max(height - _CANOPY, 0) or None
    if bottom and height and bottom >= height:
        height += bottom  # the mapper gave the part's own height
    address = " ".join(filter(None, (tags.get("addr:street"), tags.get("addr:housenumber"))))
    name = tags.get("name") or address or None
    return {"height": height, "min_height": bottom, "storeys": storeys, "name": name, "kind": kind}


def street_fields(tags: Tags) -> dict[str, Any]:
    width = _first(tags, "width", "width:carriageway", "est_width")
    return {"width": width, "name": tags.get("name") or tags.get("ref"), "kind": tags["highway"]}
