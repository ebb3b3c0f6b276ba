"""A town as the objects that it is to become. This changes nothing, so it may fail safely."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from mathutils.bvhtree import BVHTree

from ....core.geometry.mesh import Mesh, merge
from ....core.imports.building_meshes import meshes_of
from ....core.imports.town import Town
from ....core.schema import Array, Floats, Ints
from ....core.site.role_settings import WIDTH
from .marks import BUILDING, GROUND, PARCEL, STREET, Features

# Each site object is read again at every edit, so beyond these counts they are joined.
MOST_BUILDINGS, _MOST_STREETS = 150, 40
_DRAPING_STEP, _MOST_DRAPED = 4.0, 50_000  # m between two points of a parcel's line; points
_LIFT = 0.2  # m: a line in the ground itself would flicker
_SKY = 2000.0  # m


class Wire(NamedTuple):
    points: Floats  # (n, 3) m
    edges: Ints  # (m, 2)
    numbers: Ints  # (m,) the feature that each edge belongs to


class Ground:
    """It finds levels on a sheet. With none, all is at level 0."""

    def __init__(self, mesh: Mesh | None) -> None:
        is_there = mesh and mesh.face_count
        self._tree: Any = (
            mesh and is_there and BVHTree.FromPolygons(mesh.vertices.tolist(), mesh.faces())
        )

    def under(self, points: Floats) -> Floats:
        """Return points (n, 2) on the ground, (n, 3). One beyond it takes the nearest level."""
        levels, tree = np.zeros(len(points)), self._tree
        for n, (x, y) in enumerate(points.tolist() if tree else ()):
            hit = tree.ray_cast((x, y, _SKY), (0, 0, -1))[0] or tree.find_nearest((x, y, 0))[0]
            levels[n] = hit.z if hit else 0.0
        return np.column_stack([points, levels])

    def rings(self, outline: Any) -> list[Floats]:
        """Return the corners (n, 3) of each of an area's rings."""
        rings = shapely.get_rings(shapely.get_parts(outline))
        return [self.under(shapely.get_coordinates(ring)[:-1]) for ring in rings]


class Part(NamedTuple):
    kind: str
    name: str
    shape: Mesh | Wire
    features: Features
    is_guessed: bool = False
    width: float = 0.0


def parts_of(town: Town, held: Collection[str]) -> list[Part]:
    """Leave out the features with these keys, which the user's edited objects hold already."""
    parts = [*_parcels(town, held), *_streets(town, held), *_buildings(town, held)]
    if town.ground and GROUND not in held:
        parts.append(Part(GROUND, "Ground", town.ground, {0: ("Ground", GROUND)}))
    return parts


def _features(kind: str, names: Sequence[str], shapes: Array, held: Collection[str]) -> Features:
    """Know each by its place, and by its turn among any that are stacked there."""
    seen, features = Counter[str](), {}
    boxes = (10 * shapely.bounds(shapes)).round().astype(int).tolist()
    for n, (name, box) in enumerate(zip(names, boxes, strict=True)):
        seen[place := f"{kind}{box}"] += 1
        if (key := f"{place}{seen[place]}") not in held:
            features[n] = name or f"{kind.title()} {n + 1}", key
    return features


def _wire(points: Floats, lines: Ints, numbers: Ints) -> Wire:
    """Join the points (n, 3) of each line (n,). `numbers` has the feature of each line."""
    starts = np.flatnonzero(lines[:-1] == lines[1:])
    used, places = np.unique(points, axis=0, return_inverse=True)
    edges = places.ravel()[np.column_stack([starts, starts + 1])]
    is_long = edges[:, 0] != edges[:, 1]
    return Wire(used, edges[is_long], numbers[lines[starts]][is_long])


def _parcels(town: Town, held: Collection[str]) -> Iterator[Part]:
    outlines = np.array([parcel.outline for parcel in town.parcels], object)
    if features := _features(PARCEL, [parcel.name for parcel in town.parcels], outlines, held):
        numbers = np.array(list(features))
        areas, area_of = shapely.get_parts(outlines[numbers], return_index=True)
        rings, ring_of = shapely.get_rings(areas, return_index=True)
        if town.ground:
            step = max(_DRAPING_STEP, shapely.length(rings).sum() / _MOST_DRAPED)
            rings = shapely.segmentize(rings, step)
        points, lines = shapely.get_coordinates(rings, return_index=True)
        # Neighbours share no points, or Blender would take their common edge for one.
        starts = np.flatnonzero(lines[:-1] == lines[1:])
        owners = numbers[area_of[ring_of]][lines[starts]]
        wire = Wire(
            Ground(town.ground).under(points) + np.array([0, 0, _LIFT * bool(town.ground)]),
            np.column_stack([starts, starts + 1]),
            owners,
        )
        yield Part(PARCEL, "Parcels", wire, features)


def _streets(town: Town, held: Collection[str]) -> Iterator[Part]:
    lines = np.array([shapely.LineString(street.line) for street in town.streets], object)
    features = _features(STREET, [street.name for street in town.streets], lines, held)
    groups: dict[tuple[str, float], list[int]] = {}
    for n, (name, _) in features.items():
        width = min(town.streets[n].width, WIDTH.high)
        if len(features) > _MOST_STREETS:
            width = round(2 * width) / 2
            name = f"Streets of {width:g} m" if width else "Streets"
        groups.setdefault((name, width), []).append(n)
    for (name, width), numbers in groups.items():
        points, line_of = shapely.get_coordinates(lines[numbers], include_z=True, return_index=True)
        if len((wire := _wire(points, line_of, np.array(numbers))).edges):
            yield Part(STREET, name, wire, {n: features[n] for n in numbers}, width=width)


def _buildings(town: Town, held: Collection[str]) -> Iterator[Part]:
    footprints = np.array([building.footprint for building in town.buildings], object)
    features = _features(BUILDING, [each.name for each in town.buildings], footprints, held)
    shapes = meshes_of([town.buildings[n] for n in features]) if features else []
    meshes = {
        n: replace(mesh, labels={BUILDING: np.full(mesh.face_count, n)})
        for n, mesh in zip(features, shapes, strict=True)
    }
    if len(features) <= MOST_BUILDINGS:
        for n, feature in features.items():
            yield Part(BUILDING, feature[0], meshes[n], {n: feature}, town.buildings[n].is_guessed)
        return
    for is_guessed, name in ((False, "Buildings"), (True, "Buildings, Height Guessed")):
        if own := {n: features[n] for n in features if town.buildings[n].is_guessed == is_guessed}:
            yield Part(BUILDING, name, merge([meshes[n] for n in own]), own, is_guessed)
