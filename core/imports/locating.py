"""Finding a file's reference system from its numbers, its name, or a place where it should lie."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .coverage import Coverage
from .map_grids import (
    COMMON,
    DEGREES,
    WEB_MERCATOR,
    Grid,
    common_grids,
    country_at,
    grid_of,
    grids_near,
    known_grid,
)
from .system import System
from .units import is_like_utm

_SMALL_UNITS = (0.001, 0.01)  # in which a drawing may hold a map's coordinates
_NEAR = 2000  # m: no wrong system brings a file so close to a place by chance
_MOST_OFFERED = 6


class Landmark(NamedTuple):
    """A Landmark is a place that a file should lie near."""

    name: str  # as in "it lies at ..."
    longitude: float
    latitude: float
    reach: float = 0.0  # m round it
    grid: Grid | None = None  # that it was given in


def variants(file: Coverage, grid: Grid, unit: float = 0.0) -> list[System]:
    """Return the ways that a file may hold a grid's numbers, the plainest first."""
    if grid.crs.is_geographic:
        return [] if unit else [System(grid), System(grid, 0.0, True)]
    return [System(grid, each, swaps) for each in _units(file, unit) for swaps in (False, True)]


def _units(file: Coverage, told: float) -> Sequence[float]:
    return [0.0, *_SMALL_UNITS] if file.is_cad and not told else [told]


def first_fit(file: Coverage, systems: Iterable[System], margin: float) -> System | None:
    return next((system for system in systems if not system.fault(file, margin)), None)


def named_system(file: Coverage, unit: float) -> System | None:
    """Return the system whose EPSG code is in the file's name, if its numbers bear that out."""
    found = re.search(r"(?i)epsg[\W_]*(\d{4,5})", file.file)
    grid = grid_of(found[1]) if found else None
    return first_fit(file, variants(file, grid, unit), 1) if grid else None


def system_at(file: Coverage, mark: Landmark, unit: float) -> System | None:
    """Return the system under which a file lies at a landmark: the landmark's own, if that does."""

    def gap(system: System) -> float:
        distance = system.distance(file.box, mark.longitude, mark.latitude)
        return max(distance - mark.reach, 0)

    def near(grids: Iterable[Grid]) -> list[System]:
        systems = (system for grid in grids for system in variants(file, grid, unit))
        return [each for each in systems if gap(each) < _NEAR and not each.fault(file, 10)]

    own = near(filter(None, [mark.grid])) or near([known_grid(DEGREES)])
    if not mark.grid:
        # Of a file and a place that was typed, the place is the likelier to be swapped.
        own = [each for each in own if not each.is_swapped or seems_swapped(file)]
    if own or file.is_near_zero:
        return min(own, key=gap, default=None)
    for scale in _units(file, unit):
        if found := near(grids_near(mark.longitude, mark.latitude, file, scale)):
            return min(found, key=lambda each: (gap(each) // 50, *_rank(each)))
    return None


def _rank(system: System) -> tuple[bool, bool, bool, int]:
    """Order twins, such as one UTM zone on several datums: today's and the common ones first."""
    assert system.grid
    code, ellipsoid = int(system.grid.code.partition(":")[2]), system.grid.crs.ellipsoid
    is_old = not ellipsoid or ellipsoid.semi_major_metre != 6_378_137
    is_common = code in COMMON or system.grid.code == WEB_MERCATOR
    return system.is_swapped, is_old, not is_common, code


def plain_system(file: Coverage) -> System | None:
    """Return the system that a file's numbers alone give away: degrees, or Web Mercator."""
    x, y = file.middle
    if file.size < 0.05 and file.width < 2:
        return first_fit(file, [System(known_grid(DEGREES), 0.0, seems_swapped(file))], 0)
    # No national grid reaches so far west, or so far south and east.
    if not file.is_cad and (x < -3.5e6 or (x > 3.5e6 and y < 0)):
        return first_fit(file, [System(known_grid(WEB_MERCATOR))], 0)
    return None


def seems_swapped(file: Coverage) -> bool:
    """Return whether degrees make more sense the other way round.

    At a wrong latitude, buildings are out of square. Failing that, a site is seldom at sea.
    """
    x, y = file.middle.tolist()
    if max(abs(x), abs(y)) > 85:
        return abs(y) > abs(x)
    stated = file.square_corners(math.cos(math.radians(y)))
    swapped = file.square_corners(1 / math.cos(math.radians(x)))
    if max(stated, swapped) > 2 * min(stated, swapped) + 3 + len(file.areas[:300]) / 2:
        return swapped > stated
    # Some countries have no system of their own, so a neighbour's is no evidence.
    is_far = abs(x - y) > 15 and abs(x) < 70
    return is_far and not country_at(x, y) and bool(country_at(y, x))


def offered_systems(file: Coverage) -> Sequence[System]:
    """Return the common systems that a file's numbers would fit, the likeliest first."""
    if file.is_near_zero:
        return []
    systems = [System(grid) for grid in common_grids(*file.middle.tolist())][: _MOST_OFFERED - 1]
    web = System(known_grid(WEB_MERCATOR))
    if not web.fault(file, 0) and country_at(*web.degrees(file.middle)):
        is_likely = not is_like_utm(file) and abs(web.degrees(file.middle)[1]) > 25
        systems.insert(0 if is_likely else len(systems), web)
    return systems
