"""What a file holds, in its own coordinates and words, before any of it is understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..geometry.mesh import Mesh
from ..schema import Array, Floats

Use = Literal["parcels", "buildings", "streets", "terrain", "none"]
STOREY = 3.0  # m, where a file counts only storeys
THICKNESS = "CAD thickness"  # a field of heights that are in the unit of their drawing
METRES_IN = {"m": 1.0, "mm": 0.001, "cm": 0.01, "dm": 0.1, "km": 1000.0}
METRES_IN |= {"ft": 0.3048, "in": 0.0254, "yd": 0.9144, "us-ft": 1200 / 3937}


@dataclass(frozen=True, eq=False)
class Layer:
    """A Layer is a file's features of one kind: all of them areas, all lines or all points.

    Its x is the easting or the longitude, whatever order its reference system lists them in.
    """

    file: str  # the name alone
    name: str  # unique in the file, such as "TOPO (lines)"; empty for its only layer
    kind: Literal["areas", "lines", "points"]
    # (features,) shapely geometries that are valid and not empty, with z if the file has one.
    # Bare points are in `points`, and then there are none here.
    shapes: Array
    fields: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # a value or None for each
    points: Floats | None = None  # (n, 3), or for a grid (rows, columns, 3) with NaN z for no data
    models: Sequence[Mesh | None] = ()  # for each area, its own 3D shape, if the file has such
    crs: str = ""  # as the file states it, or as its format fixes it, in words that pyproj reads
    unit: float = 0.0  # m in a unit of a drawing, as its header states; 0 if it does not
    use: Use | None = None  # if the format itself says
    notes: tuple[str, ...] = ()  # a sentence on each thing that was mended or left out

    @property
    def is_drawn(self) -> bool:
        """It is from a CAD drawing, whose layers hold symbols and notes as well as things."""
        return ".dxf" in self.file.lower()

    @property
    def key(self) -> str:
        """It tells the layer from those of other files."""
        return f"{self.file}: {self.name}" if self.name else self.file
