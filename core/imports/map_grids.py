"""Reference systems: reading their codes, and finding those under which a file lies at a place."""

import ctypes
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyproj import CRS, Geod, Proj, Transformer, datadir, network
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from ..schema import Floats
from .coverage import Coverage, gap_between

DEGREES, WEB_MERCATOR = "EPSG:4326", "EPSG:3857"
DEGREE = 111_200.0  # m, near enough to judge a size by
EARTH = Geod(ellps="WGS84")
# National and city grids that files are often in. These are offered when nothing says where a
# file lies, and preferred to their twins when something does.
COMMON = (
    *(2154, 27700, 28992, 31370, 2056, 21781, 2157, 2169, 3763, 5514, 2180, 23700, 3844, 2100),
    *(31254, 31255, 31256, 31287, 31466, 31467, 31468, 31469, 4647, 5650, 3003, 3004, 3794, 3765),
    *(3006, 3067, 3879, 3301, 3059, 3346, 3057, 2177, 2178, 3942, 3943, 3944, 3945, 3946, 3947),
    *(3948, 3949, 3950, 2039, 2193, 3414, 2326, 3826, 5179, 5186, 5187, 6677, 2263, 2229, 2227),
    *(3435, 2272, 2285, 26986, 2952, 32188, 25832, 25833, 25830, 25831, 25829),
)


def _use_database_of_host() -> None:
    """Debian's Blender has a PROJ of its own, which takes pyproj's calls, and refuses its data."""
    with suppress(AttributeError, OSError, TypeError):
        database = ctypes.CDLL(None).proj_context_get_database_path
        database.argtypes, database.restype = [ctypes.c_void_p], ctypes.c_char_p
        if path := database(None):
            datadir.set_data_dir(Path(os.fsdecode(path)).parent)


if sys.platform == "linux":
    _use_database_of_host()


class Grid(NamedTuple):
    """A Grid is a reference system in plan, with x as the easting or the longitude."""

    code: str  # such as "EPSG:2154", or its whole definition if it has none
    crs: CRS
    unit: float  # m in a unit; about so many for an angle
    z_unit: float

    def __str__(self) -> str:
        return f"{self.crs.name} ({self.code})" if len(self.code) < 20 else self.crs.name

    def to_degrees(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Return longitudes and latitudes, which are infinite where there are none."""
        return _transformer(self.code).transform(x, y)

    def from_degrees(self, longitude: Any, latitude: Any) -> tuple[Any, Any]:
        return _transformer(self.code).transform(longitude, latitude, direction="INVERSE")

    def degrees_outside(self, x: float, y: float) -> float:
        """Return how far a point is outside the area that the system is meant for."""
        longitude, latitude = self.to_degrees(x, y)
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            return math.inf
        # Far beyond its edge, a projection may wrap round to a place that looks right.
        is_flat = self.crs.is_projected
        if is_flat and not math.dist(self.from_degrees(longitude, latitude), (x, y)) < 100:
            return math.inf
        area = self.crs.area_of_use
        return float(_outside(np.array(area.bounds), longitude, latitude)) if area else 0.0


@lru_cache(256)
def grid_of(words: str) -> Grid | None:
    """Return the system that a code or a definition names, if it is one of places on Earth."""
    words = re.sub(r"(?i)^(?:epsg\W*)?(\d+)$", r"EPSG:\1", _arc_info_code(words) or words.strip())
    try:
        whole = CRS.from_user_input(words)
        crs = (whole.sub_crs_list[0] if whole.is_compound else whole).to_2d()
        if not (crs.is_projected or crs.is_geographic):
            return None
        bare = crs.source_crs if crs.is_bound and crs.source_crs else crs
        # An ESRI file gives neither a code nor an area of use.
        authority = bare.to_authority("EPSG") or _north_first(bare) or bare.to_authority()
        code = ":".join(authority) if authority else crs.to_wkt()
        crs = CRS.from_user_input(code)
        _transformer(code)
    except (ProjError, UnicodeError):
        return None
    unit = crs.axis_info[0].unit_conversion_factor
    z_units = [axis.unit_conversion_factor for axis in whole.axis_info if axis.direction == "up"]
    if crs.is_geographic:
        return Grid(code, crs, math.degrees(unit) * DEGREE, (*z_units, 1.0)[0])
    return Grid(code, crs, unit, (*z_units, unit)[0])


def _north_first(crs: CRS) -> tuple[str, str] | None:
    """Return the code of a system that differs only in having its northing first."""
    with suppress(ProjError):
        code: tuple[str, str] | None = crs.to_authority("EPSG", min_confidence=25)
        if code and CRS(CRS.from_authority(*code).to_wkt("WKT1_ESRI")).equals(crs):
            return code
    return None


def _arc_info_code(words: str) -> str:
    """Return the code of a UTM zone in the list of keys that older grids have for a .prj file."""
    keys = dict(re.findall(r"(?m)^\s*(\w+)[ \t]+(\S+)", words.upper()))
    is_modern = re.match("WGS_?(19)?84|NAD_?(19)?83|ETRS|GDA", keys.get("DATUM", ""))
    zone = re.fullmatch(r"(-?)(\d\d?)", keys.get("ZONE", ""))
    if not (
        keys.get("PROJECTION") == "UTM" and keys.get("UNITS") == "METERS" and is_modern and zone
    ):
        return ""
    is_south = zone[1] or keys.get("YSHIFT", "").startswith("1")
    return f"{327 if is_south else 326}{zone[2]:0>2}"


def known_grid(code: str | int) -> Grid:
    grid = grid_of(str(code))
    assert grid, f"PROJ's database lacks {code}"
    return grid


def utm_at(longitude: float, latitude: float) -> Grid:
    return known_grid((32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6))


def grids_near(longitude: float, latitude: float, file: Coverage, unit: float) -> Iterator[Grid]:
    """Yield the systems that bring a file within some kilometres of a place, either way round.

    `unit` is the metres in one of the file's units, or 0 if those are the system's own.
    """
    codes, _, bounds = _register()
    for code in codes[_outside(bounds, longitude, latitude) < 1]:
        if quick := _projection(code):
            point = np.array([quick(longitude, latitude)] * 2)
            own = quick.crs.axis_info[0].unit_conversion_factor
            boxes = np.array([file.box, file.box[:, ::-1]]) * (unit / own or 1)
            if any(gap_between(box, point) * own < 5000 for box in boxes):
                yield from filter(None, [grid_of(code)])


def common_grids(x: float, y: float) -> list[Grid]:
    """Return the common systems that have this point in their area, the smallest area first."""
    codes, _, bounds = _register()
    found = []
    for n in np.flatnonzero(np.isin(codes.astype(int), COMMON)):
        quick = _projection(codes[n])
        if quick and "utm" not in quick.srs and _outside(bounds[n], *quick(x, y, True)) == 0:
            found.append(known_grid(codes[n]))
    return [grid for grid in found if grid.degrees_outside(x, y) < 0.1]


def country_at(longitude: float, latitude: float) -> str:
    """Return the country whose own systems cover a place most closely; none far out at sea."""
    _, names, bounds = _register(PJType.GEOGRAPHIC_2D_CRS)
    for n in np.flatnonzero((_outside(bounds, longitude, latitude) == 0) & (_size(bounds) < 500)):
        if not names[n].startswith(("Between", "World")):
            return country_in(names[n])
    return ""


def country_in(area: str) -> str:
    return re.split(r" - |[.;,]| \(| onshore| between", area)[0]


def place_text(longitude: float, latitude: float) -> str:
    north, east = "NS"[int(latitude < 0)], "EW"[int(longitude < 0)]
    return f"{abs(latitude):.2f}° {north}, {abs(longitude):.2f}° {east}"


@lru_cache(256)
def _transformer(code: str) -> Transformer:
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    return Transformer.from_crs(code, DEGREES, always_xy=True)


@cache
def _projection(code: str) -> Proj | None:
    """Return a system's projection with no change of datum, which is far quicker to set up."""
    try:
        return Proj(f"EPSG:{code}")
    except ProjError:
        return None


@cache
def _register(*others: PJType) -> tuple[Any, list[str], Floats]:
    """Return the codes, areas and bounds (n, 4) of EPSG's projected systems, the smallest first."""
    found = query_crs_info("EPSG", [PJType.PROJECTED_CRS, *others])
    rows = [(each.code, each.area_of_use) for each in found if each.area_of_use]
    bounds = np.array([area.bounds for _, area in rows])
    order = np.argsort(_size(bounds), kind="stable")
    return np.array([rows[n][0] for n in order]), [rows[n][1].name for n in order], bounds[order]


def _span(bounds: Floats) -> Any:
    span = bounds[..., 2] - bounds[..., 0]
    return span + 360 * (span < 0)


def _size(bounds: Floats) -> Any:
    return _span(bounds) * (bounds[..., 3] - bounds[..., 1])


def _outside(bounds: Floats, longitude: float, latitude: float) -> Any:
    """Return degrees of arc from a place to boxes (..., 4) of west, south, east and north."""
    if not math.isfinite(longitude + latitude):
        return np.full(bounds.shape[:-1], math.inf)
    half = _span(bounds) / 2
    along = np.abs((longitude - bounds[..., 0] - half + 180) % 360 - 180) - half
    across = np.maximum(bounds[..., 1] - latitude, latitude - bounds[..., 3])
    return np.maximum(np.maximum(along * math.cos(math.radians(latitude)), across), 0)
