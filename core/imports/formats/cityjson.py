"""CityJSON 1.0 to 2.0, whole or line by line: each building at one level of detail, and land."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ... import limits
from ...errors import UserError
from ...schema import Floats
from ...text.numerals import counted
from ..layers import Layer
from .features import columns_of, layers_of
from .files import NothingToRead, expecting
from .json_values import is_city, read_values
from .parts import HOLE, SHELL, Parts
from .solids import has_walls, solids

_BUILDINGS = ("Building", "BuildingPart")
_LAND = ("LandUse", "PlantCover", "Road", "Railway", "TransportSquare", "WaterBody")
_SURFACES = ("MultiSurface", "CompositeSurface")
_SOLIDS = ("Solid", "MultiSolid", "CompositeSolid")
_Object = dict[str, Any]


def read(path: Path) -> list[Layer]:
    with expecting(path, "CityJSON"):
        values = read_values(path)
    if is_city(values):
        return layers_in(path, values)
    from . import geojson  # which may be line by line too, under the same ending

    return geojson.layers_in(path, values)


def layers_in(path: Path, values: list[Any]) -> list[Layer]:
    if values[0].get("type") == "CityJSONFeature":
        raise UserError(
            f"{path.name} lacks the first line of CityJSON, which says where its features are: "
            "export it again."
        )
    with expecting(path, "CityJSON"):
        limits.FEATURES.check(path.name, sum(len(each.get("CityObjects", ())) for each in values))
        city = _City(path)
        for value in values:
            city.add(value)
        layers = city.layers()
    if not layers:
        raise NothingToRead(f"{path.name} has no buildings and no land.")
    return layers


class _City:
    """It gathers faces as numbers into the vertices of all the file's lines together."""

    def __init__(self, path: Path) -> None:
        self.file = path.name
        self.header: _Object = {}
        self.vertices: list[Floats] = []
        self.count = 0  # of vertices
        self.rings: list[list[int]] = []
        self.table: list[tuple[int, int, int]] = []  # each ring's first vertex, role and building
        self.records: list[_Object] = []
        self.levels: Counter[float] = Counter()
        self.land: dict[str, list[Floats]] = {"relief": [], "cover": []}
        self.others: Counter[str] = Counter()

    def add(self, value: _Object) -> None:
        if value.get("type") != "CityJSONFeature":
            self.header = value
        vertices = np.array(value.get("vertices", ()), float).reshape(-1, 3)
        if transform := self.header.get("transform"):
            vertices = vertices * transform["scale"] + transform["translate"]
        first = self._keep(vertices)
        objects = value.get("CityObjects", {})
        for key, members in _buildings(objects).items():
            chosen = [self._best(member) for member in members]
            level = max((_level(each[0]) for each in chosen if each), key=_preference, default=0.0)
            # A whole and its parts may each be the same building, at two levels of detail.
            is_whole = bool(chosen[0]) and _level(chosen[0][0]) == level
            for number, geometries in enumerate(chosen):
                for geometry in geometries:
                    if _level(geometry) == level or (number and not is_whole):
                        self._add_faces(geometry, vertices, first)
            self.levels[level] += 1
            record = {"id": key}
            for member in reversed(members):
                record.update(member.get("attributes") or {})
            self.records.append(record)
        for each in objects.values():
            if each["type"] == "TINRelief" or each["type"] in _LAND:
                self._add_land(each, vertices)
            elif not each["type"].startswith(("Building", "CityObjectGroup")):
                self.others[each["type"]] += 1

    def _keep(self, vertices: Floats) -> int:
        self.vertices.append(vertices)
        self.count += len(vertices)
        limits.VERTICES.check(self.file, self.count)
        return self.count - len(vertices)

    def _best(self, member: _Object) -> list[_Object]:
        """Return an object's geometries at its best level of detail: solids, if it has both."""
        geometries = [
            {**self.header["geometry-templates"]["templates"][each["template"]], "instance": each}
            if each["type"] == "GeometryInstance"
            else each
            for each in member.get("geometry") or ()
        ]
        faced = [
            each
            for each in geometries
            if each["type"] in _SURFACES + _SOLIDS and each["boundaries"]
        ]
        ranks = [(_preference(_level(each)), each["type"] in _SOLIDS) for each in faced]
        return [each for each, rank in zip(faced, ranks, strict=True) if rank == max(ranks)]

    def _add_faces(self, geometry: _Object, vertices: Floats, first: int) -> None:
        faces = _faces(geometry)
        if instance := geometry.get("instance"):
            anchor = vertices[instance["boundaries"][0]]
            matrix = np.array(instance["transformationMatrix"], float).reshape(4, 4)
            all_points = self.header["geometry-templates"]["vertices-templates"]
            used = {n: at for at, n in enumerate(set(chain.from_iterable(chain(*faces))))}
            faces = [[[used[n] for n in ring] for ring in face] for face in faces]
            points = np.array([all_points[n] for n in used], float)
            vertices = points @ matrix[:3, :3].T + matrix[:3, 3] + anchor
            first = self._keep(vertices)
        owner = len(self.records)
        shell, hole = (first, SHELL, owner), (first, HOLE, owner)
        for face in faces:
            self.rings += face
            self.table += (
                [shell] if len(face) == 1 else [hole if n else shell for n in range(len(face))]
            )

    def _add_land(self, member: _Object, vertices: Floats) -> None:
        for geometry in self._best(member):
            if geometry["type"] in _SURFACES and "instance" not in geometry:
                points = vertices[list(set(chain.from_iterable(chain(*_faces(geometry)))))]
                if member["type"] == "TINRelief":
                    self.land["relief"].append(points)
                elif _level(geometry) >= 1 or points[:, 2].any():  # else it is only a plan
                    self.land["cover"].append(points)

    def layers(self) -> list[Layer]:
        crs = _system(self.header.get("metadata") or {})
        layers = self._building_layers(crs) if self.records else []
        if land := self.land["relief"] or self.land["cover"]:
            points = np.concatenate(land)
            points = points[np.isfinite(points).all(axis=1)]
            points = points[np.lexsort(points.T[::-1])]
            # At a kerb or a quay, the lowest of the points above one another is the ground.
            points = points[np.diff(points[:, :2], axis=0, prepend=np.inf).any(axis=1)]
            none = np.empty(0, object)
            layers.append(
                Layer(self.file, "land", "points", none, points=points, crs=crs, use="terrain")
            )
        return layers

    def _building_layers(self, crs: str) -> list[Layer]:
        sizes = np.fromiter(map(len, self.rings), int, len(self.rings))
        firsts, roles, owners = np.array(self.table, int).reshape(-1, 3).T
        corners = np.fromiter(chain.from_iterable(self.rings), int, sizes.sum())
        if (corners < 0).any():
            raise IndexError
        points = np.concatenate(self.vertices)[corners + np.repeat(firsts, sizes)]
        parts = Parts(points, sizes, roles, owners).only(sizes >= 3)
        shapes, models = solids(parts, len(self.records))
        # A footprint alone, or a roof alone, is no model: it is raised like any outline.
        walled = set(parts.owners[has_walls(parts)].tolist())
        models = [model if row in walled else None for row, model in enumerate(models)]
        levels = ", ".join(f"{level:g}" for level in sorted(self.levels))
        notes = [f"{self.file}: its buildings were read at level of detail {levels}."]
        if self.others:
            kinds = ", ".join(kind for kind, _ in self.others.most_common(4))
            total = counted(self.others.total(), "object")
            notes.append(f"{self.file}: left out {total} of other kinds, such as {kinds}.")
        fields = columns_of(self.records)
        return layers_of(
            self.file, "buildings", shapes, fields, crs, use="buildings", notes=notes, models=models
        )


def _buildings(objects: dict[str, _Object]) -> dict[str, list[_Object]]:
    """Return each building by its key, followed by its parts and theirs."""
    own = {key: each for key, each in objects.items() if each["type"] in _BUILDINGS}
    parents = {child: key for key, each in own.items() for child in each.get("children") or ()}
    for key, each in own.items():
        parents.update((key, parent) for parent in each.get("parents") or () if parent in own)
    wholes: dict[str, list[_Object]] = {}
    for key, each in own.items():
        *_, root = _line_from(key, parents)
        members = wholes.setdefault(root, [own[root]])
        if root != key:
            members.append(each)
    return wholes


def _line_from(key: str, parents: dict[str, str]) -> Iterator[str]:
    for _ in range(limits.NESTING.most):
        yield key
        if key not in parents:
            return
        key = parents[key]


def _level(geometry: _Object) -> float:
    return float(geometry.get("lod") or 0)


def _preference(level: float) -> float:
    """Roofs are worth having. Windows and rooms only weigh, yet are better than a bare outline."""
    return level if level < 3 else 1 - level / 100


def _faces(geometry: _Object) -> list[list[list[int]]]:
    """Return the rings of each face on the outside."""
    boundaries = geometry["boundaries"]
    if geometry["type"] in _SURFACES:
        return boundaries
    bodies = [boundaries] if geometry["type"] == "Solid" else boundaries
    return [face for shells in bodies for shell in shells[:1] for face in shell]


def _system(metadata: _Object) -> str:
    stated = str(metadata.get("referenceSystem") or "")
    code = re.fullmatch(
        r"(?:https?://[\w.]+/def/crs/|urn:ogc:def:crs:)EPSG[/:][\d.]*[/:](\d+)/?", stated
    )
    return f"EPSG:{code[1]}" if code else stated
