"""An imported place, in true metres about a point near its middle."""

from dataclasses import dataclass
from typing import NamedTuple

from shapely import MultiPolygon, Polygon

from ..geometry.mesh import Mesh
from ..schema import Floats
from ..site.map_place import MapPlace


class Parcel(NamedTuple):
    name: str
    outline: Polygon | MultiPolygon


class Building(NamedTuple):
    """A Building is a prism over its footprint, unless it has a model. Each part is one."""

    name: str
    footprint: Polygon | MultiPolygon
    base: float  # m: its lowest level, which is in the ground all round unless it is a raised part
    top: float
    is_guessed: bool  # no file gave its height or its storeys
    model: Mesh | None = None


class Street(NamedTuple):
    name: str
    line: Floats  # (n, 3) m, on the ground
    width: float  # m; 0 if it is not known


@dataclass(frozen=True, eq=False)
class Town:
    """Its +y is true north, unless it joins a scene that has another. The ground is near z = 0."""

    parcels: tuple[Parcel, ...] = ()
    buildings: tuple[Building, ...] = ()
    streets: tuple[Street, ...] = ()
    ground: Mesh | None = None  # a sheet that looks up; with none, all stands at z = 0
    plot: tuple[int, ...] = ()  # the parcels that were asked for, or that a file calls the plot
    place: MapPlace | None = None  # where its (0, 0, 0) is on the map or the drawing
    latitude: float | None = None
    longitude: float | None = None
    north: float = 0.0  # degrees anticlockwise from +y
    notes: tuple[str, ...] = ()
    focus: tuple[float, float] = (0.0, 0.0)  # m: the place that was asked for, or else the middle
