"""From each file's numbers to true metres about the site's middle.

Every map is taken to latitude and longitude, and from there to a transverse Mercator projection of
the site's own. That is true to a millionth within 9 km, whatever the file's projection stretches.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from pyproj import Proj

from .. import limits
from ..errors import UserError
from ..limits import FILES_APART
from ..schema import Floats
from ..site.map_place import MapPlace
from .asking import Wishes
from .coverage import Coverage, boxes_of, gap_between, middle_of
from .layers import Layer
from .map_grids import EARTH, Grid, grid_of, place_text, utm_at
from .system import System
from .systems import Findings, spelt_out
from .units import length_text, unit_name

_FROM_SCENE = 20_000  # m from a scene's origin, where single precision still holds 2 mm

Middle = tuple[Layer, float, float]


class _Frame(NamedTuple):
    """A Frame is the site's coordinates: on a map if it has a `plane`, or else on a drawing."""

    plane: Proj | None
    start: complex = 0j  # m, on the plane or the drawing
    turn: float = 0.0  # degrees anticlockwise from the x of that

    @classmethod
    def at(cls, longitude: float, latitude: float) -> "_Frame":
        return cls(Proj(proj="tmerc", lon_0=longitude, lat_0=latitude, ellps="WGS84"))

    def take(self, system: System, points: Floats) -> Floats:
        """Return a file's points (..., 2) in metres on the site."""
        x, y = system.on_grid(points).reshape(-1, 2).T
        if self.plane and system.grid:
            # As lists, a single point is not mistaken for a number.
            given = (x.tolist(), y.tolist()) if len(x) == 1 else (x, y)
            flat = np.array(self.plane(*system.grid.to_degrees(*given)))
            x, y = np.where(np.isfinite(flat), flat, limits.FURTHEST)
        turned = (x + 1j * y - self.start) * cmath.rect(1, -math.radians(self.turn))
        return np.stack([turned.real, turned.imag], axis=-1).reshape(points.shape)

    def box(self, system: System, box: Floats) -> Floats:
        corners = self.take(system, np.array([(x, y) for x in box[:, 0] for y in box[:, 1]]))
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def steps_on(self, grid: Grid) -> tuple[complex, complex, complex]:
        """Return the plane's middle on a grid, and a metre east and a metre north from it."""
        assert self.plane
        degrees = self.plane([0, 50, -50, 0, 0], [0, 0, 0, 50, -50], inverse=True)
        middle, east, west, north, south = map(complex, *grid.from_degrees(*degrees))
        return middle, (east - west) / 100, (north - south) / 100


@dataclass
class Projection:
    """A Projection takes the points of any of its layers to the site."""

    _systems: dict[tuple[str, str], System]
    _frame: _Frame = field(default_factory=lambda: _Frame(None))
    place: MapPlace = field(default_factory=lambda: MapPlace("", (0.0, 0.0, 0.0)))
    latitude: float | None = None  # of the site's (0, 0)
    longitude: float | None = None
    north: float = 0.0  # degrees anticlockwise from +y
    middle: tuple[float, float] = (0.0, 0.0)  # m: off (0, 0) only if it joins a scene's place
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, layers: Sequence[Layer], wishes: Wishes, middle: Middle | None = None
    ) -> "Projection":
        """Raise UserError if a question is open, or if the files are not of one place."""
        found = Findings.of(layers, wishes)
        for question in found.questions.values():
            raise UserError(spelt_out(question))
        if not found.systems:
            raise UserError("The files hold nothing that has a place.")
        systems = {(file.file, file.stated): each for file, each in found.systems.items()}
        made = cls(systems, notes=tuple(found.notes))
        _require_one_place(found.systems)
        layer, x, y = middle or _middle(layers, wishes)
        system, point = made._system(layer), np.array([x, y], float)
        if system.grid:
            spot = wishes.at[::-1] if wishes.at else system.degrees(point)
            made._put_on_map(system.grid, spot, layer.file, wishes.place)
            if wishes.at:
                made._require_near(found.systems, wishes.at)
        else:
            made._put_on_drawing(system, point, layer.file, wishes)
        for file, each in found.systems.items():
            if each.grid and each.z_unit != 1:
                made._note(f"Heights in {file.file} were taken to be in {unit_name(each.z_unit)}.")
        return made

    def local(self, layer: Layer, points: Floats) -> Floats:
        """Return a layer's points (..., 2) or (..., 3) in metres on the site. z has no offset."""
        points = np.asarray(points, float)
        flat = self._frame.take(self._system(layer), points[..., :2])
        return np.concatenate([flat, points[..., 2:] * self.z_scale(layer)], axis=-1)

    def z_scale(self, layer: Layer) -> float:
        """Return the metres in a unit of a layer's heights."""
        return self._system(layer).z_unit

    def _system(self, layer: Layer) -> System:
        # A layer with no features has no system of its own, and any will do.
        return self._systems.get((layer.file, layer.crs)) or next(iter(self._systems.values()))

    def _note(self, note: str) -> None:
        self.notes += (note,)

    def _put_on_map(
        self, grid: Grid, spot: tuple[float, float], name: str, scene: MapPlace | None
    ) -> None:
        self._frame, (self.longitude, self.latitude) = _Frame.at(*spot), spot
        if scene:
            self._join(grid, spot, name, scene)
            return
        # An export needs a grid that a turn and one scale lead to. Web Mercator is none.
        _, east, north = self._frame.steps_on(grid)
        if not grid.crs.is_projected or not abs(north / east - 1j) < 1e-4:
            grid = utm_at(*spot)
        at, east, _ = self._frame.steps_on(grid)
        turn = math.degrees(cmath.phase(east))
        self.place = MapPlace(grid.code, (at.real, at.imag, 0.0), turn, abs(east)).rounded()

    def _join(self, own: Grid, spot: tuple[float, float], name: str, scene: MapPlace) -> None:
        """Take on the frame of a scene. One with no system may have the files' own numbers."""
        grid, (x, y, z) = _grid_of(scene), scene.at
        if grid is None:
            grid, x, y = own, x / scene.scale / own.unit, y / scene.scale / own.unit
        start = grid.to_degrees(x, y)
        gap = EARTH.inv(*start, *spot)[2]
        if not grid.crs.is_projected or not gap < _FROM_SCENE:
            where = f"{length_text(gap)} away" if _grid_of(scene) and gap > 0 else "on no map"
            raise UserError(
                f"{name} lies at {place_text(*spot)}, and this scene is {where}: "
                "import it into a new scene."
            )
        frame = _Frame.at(*start)
        _, east, north = frame.steps_on(grid)
        turn = math.remainder(scene.turn - math.degrees(cmath.phase(north / 1j)), 360)
        self._frame, (self.longitude, self.latitude) = frame._replace(turn=turn), start
        self.north, self.place = round(-turn, 5) + 0.0, scene
        middle = self._frame.take(System(grid), np.array(grid.from_degrees(*spot)))
        self.middle = float(middle[0]), float(middle[1])
        scale = (abs(east) + abs(north)) / 2
        if not _grid_of(scene):
            self.place = MapPlace(grid.code, (x, y, z), scene.turn, scale).rounded()
        elif abs(stretch := scale / scene.scale - 1) > 1e-6:
            self.place = scene._replace(scale=round(scale, 9))
            if abs(stretch) > 0.002:
                self._note(
                    f"The scene's map is in {grid}, and shows lengths {1 + stretch:.3g} times as "
                    "long as they are. The import is in true metres, so the two agree only at the "
                    "world's origin."
                )

    def _put_on_drawing(self, system: System, point: Floats, name: str, wishes: Wishes) -> None:
        start, scene = complex(*system.on_grid(point)), wishes.place
        # A map's coordinates in millimetres are too long for a brief, and are kept in metres.
        unit = system.unit if abs(start) / system.unit < limits.FURTHEST else 1.0
        at = start / unit
        self._frame = _Frame(None, start)
        self.place = scene or MapPlace("", (at.real, at.imag, 0.0), 0.0, 1 / unit).rounded()
        if scene:
            there = complex(*scene.at[:2]) / scene.scale
            if not _grid_of(scene) and abs(there - start) < _FROM_SCENE:
                self._frame = _Frame(None, there, scene.turn)
                x, y = self._frame.take(system, point).tolist()
                self.middle, self.north = (x, y), 0.0 - scene.turn
            else:
                self._note(
                    f"{name} does not share the scene's coordinates, so its middle was put at the "
                    "world's origin: move it into place."
                )
        if wishes.at:
            self.latitude, self.longitude = wishes.at
            self._note(f"{name} is on no known map, so north is taken to be up the drawing.")
        elif not scene:
            self._note(
                f"{name} is on no known map, so north is taken to be up the drawing, and the sun's "
                "place is not set: give the site's latitude and longitude, or its reference system."
            )

    def _require_near(self, systems: dict[Coverage, System], at: tuple[float, float]) -> None:
        if any(
            each.distance(file.whole, at[1], at[0]) < FILES_APART for file, each in systems.items()
        ):
            return
        file, system = next(iter(systems.items()))
        cure = "check the place, and the file's system"
        if system.distance(file.whole, *at) < FILES_APART:
            cure = "give the latitude first, or if the file has it first, say 'EPSG:4326 swapped'"
        there = system.degrees(file.middle)
        raise UserError(
            f"{file.file} lies at {place_text(*there)}, which is "
            f"{length_text(EARTH.inv(*there, at[1], at[0])[2])} from {place_text(at[1], at[0])}: "
            f"{cure}."
        )


def _grid_of(place: MapPlace) -> Grid | None:
    return grid_of(place.crs) if place.crs else None


def _require_one_place(systems: dict[Coverage, System]) -> None:
    """Refuse a file that no chain of neighbours links to the first."""
    (first, lead), *_ = systems.items()
    for file, system in systems.items():
        if bool(system.grid) != bool(lead.grid):
            lost, placed = (first, file) if system.grid else (file, first)
            raise UserError(
                f"{lost.file} does not lie with {placed.file} in any known reference system: "
                "give its system, or import it by itself."
            )
    frame = _Frame.at(*lead.degrees(first.middle)) if lead.grid else _Frame(None)
    apart = {file: frame.box(system, file.whole) for file, system in systems.items()}
    linked = [apart.pop(first)]
    for box in linked:
        near = [file for file, other in apart.items() if gap_between(box, other) < FILES_APART]
        linked.extend(map(apart.pop, near))
    for file, box in apart.items():
        gap, system = gap_between(box, linked[0]), systems[file]
        if system.grid:
            gap = EARTH.inv(*lead.degrees(first.middle), *system.degrees(file.middle))[2]
        raise UserError(
            f"{file.file} lies {length_text(gap)} from {first.file}: import the files of one "
            "site together, or check their reference systems."
        )


def _middle(layers: Sequence[Layer], wishes: Wishes) -> Middle:
    """Return a point amid the parcels and buildings of the file that has the most of them."""

    def worth(layer: Layer) -> tuple[bool, bool, bool]:
        use = wishes.readings[layer.key].use if layer.key in wishes.readings else layer.use
        return use in ("parcels", "buildings"), use != "none", layer.kind == "areas"

    filled = [layer for layer in layers if len(boxes_of(layer))]
    lead = max(filled, key=lambda layer: (worth(layer), len(layer.shapes)))
    alike = [
        each
        for each in filled
        if (each.file, each.crs, worth(each)) == (lead.file, lead.crs, worth(lead))
    ]
    x, y = middle_of(np.concatenate([boxes_of(each).mean(axis=1) for each in alike])).tolist()
    return lead, x, y
