"""One way to read a file's numbers, and what that would mean on the ground."""

import math
import re
from typing import NamedTuple

import numpy as np

from ..errors import UserError, clipped
from ..schema import Floats
from .asking import Answer
from .coverage import Coverage, gap_between
from .map_grids import Grid, country_at, country_in, grid_of, place_text
from .units import UNITS, unit_name, unit_named

_SWAPPED = "swapped"


class System(NamedTuple):
    """A System is a file's map grid, its unit, or both."""

    grid: Grid | None
    unit: float = 0.0  # m in one of the file's units; 0 if they are the grid's
    is_swapped: bool = False  # the northing or the latitude comes first

    @classmethod
    def told(cls, answer: str) -> "System":
        """Read an answer such as "EPSG:2154", "mm", "EPSG:2154 mm" or "EPSG:4326 swapped"."""
        words, swaps = re.subn(rf"(?i)[\s,]+{_SWAPPED}$", "", answer.strip())
        if unit := unit_named(words):
            return cls(None, unit, bool(swaps))
        start, _, last = words.rpartition(" ")
        unit = unit_named(last)
        grid = grid_of(start.rstrip(", ") if unit else words)
        if grid is None or (unit and grid.crs.is_geographic):
            raise UserError(
                f"'{clipped(answer)}' is neither a map's reference system nor a unit: "
                f"give a code such as EPSG:2154, or one of {', '.join(UNITS)}."
            )
        return cls(grid, unit, bool(swaps))

    def __str__(self) -> str:
        parts = [str(self.grid)] if self.grid else []
        parts += [unit_name(self.unit)] * (self.factor != 1 or not self.grid)
        first = "latitude" if self.grid and self.grid.crs.is_geographic else "northing"
        return ", in ".join(parts) + f", with the {first} first" * self.is_swapped

    @property
    def metres(self) -> float:
        """They are those in one of the file's units, but for what its projection stretches."""
        return self.grid.unit * self.factor if self.grid else self.unit

    @property
    def factor(self) -> float:
        """It takes the file's numbers to its grid's, or with no grid, to metres."""
        if not self.grid:
            return self.unit
        ratio = self.unit / self.grid.unit
        return ratio if ratio and abs(ratio - 1) > 1e-5 else 1.0  # a foot is the grid's own foot

    @property
    def z_unit(self) -> float:
        return self.grid.z_unit if self.grid and self.factor == 1 else self.unit

    def on_grid(self, points: Floats) -> Floats:
        """Take a file's points (..., 2) to its grid's numbers, or with no grid, to metres."""
        return (points[..., ::-1] if self.is_swapped else points) * self.factor

    def degrees(self, point: Floats) -> tuple[float, float]:
        """Return the longitude and latitude of one of the file's points, (2,)."""
        assert self.grid
        longitude, latitude = self.grid.to_degrees(*self.on_grid(point).tolist())
        return (longitude + 180) % 360 - 180, latitude

    def distance(self, box: Floats, longitude: float, latitude: float) -> float:
        """Return about how many metres a place is from a box (2, 2) of the file's."""
        assert self.grid
        point = np.array([self.grid.from_degrees(longitude, latitude)] * 2)
        if self.grid.crs.is_geographic:  # The short way may be across the date line.
            point[:, 0] += 360 * np.round((self.on_grid(box)[:, 0].mean() - point[:, 0]) / 360)
        gap = gap_between(self.on_grid(box), point) * self.grid.unit
        return gap if math.isfinite(gap) else math.inf

    def fault(self, file: Coverage, margin: float) -> str:
        """Return why a file cannot be read so, if it is `margin` degrees out of area or absurd."""
        assert self.grid
        outside = self.grid.degrees_outside(*self.on_grid(file.middle).tolist())
        if not math.isfinite(outside):
            return "its numbers are no place on Earth"
        if file.size and not 0.05 < file.size * self.metres < 30_000:
            return f"its shapes would be {file.size * self.metres:,.3g} m wide"
        if not file.size and file.width and not 0.5 < file.width * self.metres < 2e6:
            return f"it would be {file.width * self.metres:,.3g} m wide"
        place = self.degrees(file.middle)
        is_unplaced = file.is_near_zero and self.grid.crs.is_projected
        if outside > (0 if is_unplaced else margin) or (is_unplaced and math.hypot(*place) < 1):
            return f"it would lie at {place_text(*place)}, where that system is not used"
        return ""

    def whereabouts(self, file: Coverage) -> str:
        """Return such as "48.09° N, 1.67° W, in or near France"."""
        assert self.grid
        place, area = self.degrees(file.middle), self.grid.crs.area_of_use
        is_national = area and area.north - area.south < 20
        country = country_in(area.name) if area and is_national else country_at(*place)
        return f"{place_text(*place)}, {f'in or near {country}' if country else 'perhaps at sea'}"

    def answer(self, file: Coverage) -> Answer:
        assert self.grid
        value = self.grid.code + f" {_SWAPPED}" * self.is_swapped
        return Answer(value, f"{self}: it would lie at {self.whereabouts(file)}")
