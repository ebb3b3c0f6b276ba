"""The parcels, footprints and street blocks that imported objects show, as they now stand.

All is in metres from the world's origin. It holds arrays and names, and no data of Blender's.
"""

from contextlib import suppress
from typing import Any

import bpy
import numpy as np
import shapely

from ....core.errors import UserError
from ....core.geometry.mesh import Mesh, merge
from ....core.imports import plots
from ....core.imports.town import Parcel, Street
from ....core.schema import Floats, Ints
from ...properties.site_object import site_properties
from ..coordinates import units_per_metre, world_matrix
from ..meshes import attribute_array, read_mesh
from . import marks
from .objects import numbers_in
from .parts import Ground

_NOISE = 0.002  # m that single precision may have put a point off its line
_BLOCK_REACH = 400.0  # m


def in_metres(scene: bpy.types.Scene, obj: Any) -> Mesh:
    matrix = np.array(world_matrix(obj), float) / units_per_metre(scene)
    return read_mesh(obj.data).transformed(matrix)


def _meshes(scene: bpy.types.Scene, kind: str) -> list[Any]:
    return [obj for obj in marks.imported(scene, kind) if obj.type == "MESH"]


def ground_of(scene: bpy.types.Scene) -> Ground:
    sheets = [obj for obj in scene.objects if site_properties(obj).role == "GROUND"]
    meshes = [in_metres(scene, obj) for obj in sheets if obj.type == "MESH"]
    return Ground(merge(meshes) if meshes else None)


def _edges(scene: bpy.types.Scene, obj: Any) -> Floats:
    """Return the ends of its edges in plan, (n, 2, 2)."""
    ends = attribute_array(obj.data, ".edge_verts", "value", np.int32, 2)
    return in_metres(scene, obj).vertices[ends, :2]


class Buildings:
    """It has a row for each building, whether that is an object or a part of one."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        self.rows: list[tuple[str, int]] = []  # its object's name, and its number there
        self._meshes: dict[str, tuple[Mesh, Ints]] = {}
        self._footprints: dict[int, Any] = {}
        boxes = [np.empty((0, 4))]
        for obj in (obj for obj in _meshes(scene, marks.BUILDING) if obj.data.polygons):
            mesh = in_metres(scene, obj)
            numbers = numbers_in(obj, mesh.face_count)
            self._meshes[obj.name] = mesh, numbers
            owners = numbers.repeat(np.diff(mesh.starts))
            order = np.argsort(owners, kind="stable")
            own, firsts = np.unique(owners[order], return_index=True)
            points = mesh.vertices[mesh.corners[order], :2]
            boxes.append(np.hstack([f.reduceat(points, firsts) for f in (np.minimum, np.maximum)]))
            self.rows += [(obj.name, number) for number in own.tolist()]
        self._boxes = np.concatenate(boxes)

    def distances(self, shape: Any) -> Floats:
        """Return how far each one's box is from a shape's, (rows,)."""
        low, high = np.reshape(shape.bounds, (2, 2))
        gaps = np.maximum(self._boxes[:, :2] - high, low - self._boxes[:, 2:])
        return np.hypot(*gaps.clip(0).T)

    def footprints_at(self, shape: Any) -> dict[int, Any]:
        """Return by row the footprints that touch a shape."""
        near = {n: self._footprint(n) for n in np.flatnonzero(self.distances(shape) == 0).tolist()}
        return {row: outline for row, outline in near.items() if outline.intersects(shape)}

    def _footprint(self, row: int) -> Any:
        if row not in self._footprints:
            name, number = self.rows[row]
            whole, numbers = self._meshes[name]
            mesh = whole.only(numbers == number)
            lying = mesh.only(np.abs(mesh.area_vectors()[:, 2]) > 1e-3)
            faces = [shapely.Polygon(lying.vertices[face, :2]).buffer(0) for face in lying.faces()]
            self._footprints[row] = shapely.union_all(faces, grid_size=_NOISE / 20)
        return self._footprints[row]


class Land:
    def __init__(self, scene: bpy.types.Scene) -> None:
        self.ground, self._buildings = ground_of(scene), Buildings(scene)
        self._parcels: list[tuple[Floats, Ints, marks.Features]] = []
        for obj in _meshes(scene, marks.PARCEL):
            edges = _edges(scene, obj)
            self._parcels.append((edges, numbers_in(obj, len(edges)), marks.features_of(obj)))
        streets = (obj for obj in _meshes(scene, marks.STREET) if obj.data.edges)
        self._streets = [(_edges(scene, obj), site_properties(obj).width) for obj in streets]
        self._blocks: list[Parcel] = []

    @property
    def noun(self) -> str:
        """It says what there is to click."""
        if self._parcels:
            return "a parcel"
        return "a building or a street block" if self._streets else "a building"

    def at(self, x: float, y: float) -> Parcel | None:
        """Return the parcel at a point. A footprint stands in for one, or else a street block."""
        if parcels := self._parcels_at(x, y):
            return min(parcels, key=lambda parcel: parcel.outline.area)
        point = shapely.Point(x, y)
        if footprints := self._buildings.footprints_at(point).values():
            outline = max(footprints, key=lambda footprint: footprint.area)
            return Parcel("Footprint", outline.simplify(_NOISE))
        return None if self._parcels else self._block_at(point)

    def _parcels_at(self, x: float, y: float) -> list[Parcel]:
        found = []
        for edges, numbers, features in self._parcels:
            # From inside a parcel, a line due east crosses its edges an odd number of times.
            crossing = np.flatnonzero((edges[:, 0, 1] > y) != (edges[:, 1, 1] > y))
            (x0, y0), (x1, y1) = edges[crossing].transpose(1, 2, 0)
            is_east = x0 + (y - y0) * (x1 - x0) / (y1 - y0) > x
            crossed, counts = np.unique(numbers[crossing[is_east]], return_counts=True)
            for number in crossed[counts % 2 == 1].tolist():
                lines = shapely.union_all(shapely.linestrings(edges[numbers == number]))
                outline: Any = shapely.build_area(lines)
                if outline.intersects(shapely.Point(x, y)):
                    name = features.get(number, ("Parcel", ""))[0]
                    found.append(Parcel(name, outline.simplify(_NOISE)))
        return found

    def _block_at(self, point: shapely.Point) -> Parcel | None:
        if known := next((each for each in self._blocks if each.outline.intersects(point)), None):
            return known
        streets = []
        for edges, width in self._streets:
            lines: Any = shapely.linestrings(edges)
            near = shapely.multilinestrings(lines[shapely.distance(lines, point) < _BLOCK_REACH])
            for line in shapely.get_parts(shapely.line_merge(near)):
                streets.append(Street("", shapely.get_coordinates(line), width))
        with suppress(UserError):
            self._blocks.append(Parcel("Street block", plots.block_at(streets, point.coords[0])))
            return self._blocks[-1]
        return None
