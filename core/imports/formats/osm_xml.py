"""The nodes, ways and relations in OpenStreetMap's XML."""

from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from ...errors import UserError
from .files import cut_short, map_text

Spot = tuple[float, float]  # longitude and latitude
_UNFINISHED = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


@dataclass(slots=True)
class Element:
    """An Element is a way or a relation."""

    tags: dict[str, str] = field(default_factory=dict)
    nodes: list[str] = field(default_factory=list)
    members: list[tuple[str, str]] = field(default_factory=list)  # the id and role of each way


class Extract:
    """An Extract is what one file holds, by id, less what an editor has marked as deleted."""

    def __init__(self, path: Path) -> None:
        self.spots: dict[str, Spot] = {}
        self.ways: dict[str, Element] = {}
        self.relations: dict[str, Element] = {}
        self.bounds: list[tuple[float, ...]] = []  # west, south, east and north of each download
        self.is_partial = False  # the server gave up
        self._name = path.name
        self._open = self._inline = Element()
        self._has_elements = False
        self._parse(path)

    def _parse(self, path: Path) -> None:
        text = map_text(path).strip()
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start_root
        parser.EntityDeclHandler = self._refuse_entity
        self._parser = parser
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            if error.code in _UNFINISHED:
                raise cut_short(path) from error
            raise UserError(
                f"{path.name} is not valid XML at line {error.lineno:,}: "
                f"{expat.ErrorString(error.code)}."
            ) from error
        self.is_partial = "runtime error" in text[-2000:].partition("<remark>")[2]

    def _refuse_entity(self, *_: object) -> None:
        raise UserError(
            f"{self._name} declares XML entities, which are never expanded: "
            "export it again from openstreetmap.org."
        )

    def _start_root(self, tag: str, _: dict[str, str]) -> None:
        if tag != "osm":
            raise UserError(f"{self._name} is XML, but not a map from OpenStreetMap.")
        self._parser.StartElementHandler = self._start

    def _start(self, tag: str, values: dict[str, str]) -> None:
        if tag == "nd":
            if "lat" in values:  # Overpass's "out geom" gives places, and in a relation no ids
                spot = _spot(values["lon"], values["lat"])
                self.spots[values.setdefault("ref", str(spot))] = spot
            self._inline.nodes.append(values.get("ref", ""))
        elif tag == "tag":
            self._open.tags[values["k"]] = values.get("v", "")
        elif tag in ("node", "way", "relation"):
            self._open = self._inline = Element()
            self._has_elements = True
            if values.get("action") == "delete" or values.get("visible") == "false":
                return
            if tag != "node":
                kept = self.ways if tag == "way" else self.relations
                # Overpass may list an element again as a skeleton, with no tags.
                if values["id"] in kept:
                    self._open.tags = kept[values["id"]].tags
                kept[values["id"]] = self._open
            elif "lat" in values:
                self.spots[values["id"]] = _spot(values["lon"], values["lat"])
        elif tag == "member" and values["type"] == "way":
            self._open.members.append((values["ref"], values.get("role", "")))
            self._inline = Element()
            self.ways.setdefault(values["ref"], self._inline)
        elif tag == "bounds" and not self._has_elements:
            low, high = (_spot(values[f"{end}lon"], values[f"{end}lat"]) for end in ("min", "max"))
            self.bounds.append((*low, *high))


def _spot(longitude: str, latitude: str) -> Spot:
    return float(longitude.replace(",", ".")), float(latitude.replace(",", "."))
