"""Layers of buildings that are laid out on the ellipsoid, by distance and bearing."""

import numpy as np
import shapely
from pyproj import Geod, Transformer

from shape_evolution.core.imports.layers import Layer

RENNES, BROOKLYN, PRAGUE = (48.09, -1.67), (40.70, -73.98), (50.10, 14.40)
_HOUSE = np.array([0, 16, 16 + 12j, 12j]) * np.exp(0.5j)
# (houses, 4, 2): metres east and north, on a grid of 5 by 5 about (0, 0)
_CORNERS = np.array([_HOUSE + 60 * complex(x, y) for x in range(-2, 3) for y in range(-2, 3)])
HOUSES = np.stack([_CORNERS.real, _CORNERS.imag], axis=-1)


def surveyed(at, crs, points=HOUSES):
    """Return points (..., 2), in metres east and north of a place, in a system's numbers."""
    x, y = np.reshape(points, (-1, 2)).T
    start = np.full_like(x, at[1], float), np.full_like(x, at[0], float)
    longitudes, latitudes, _ = Geod(ellps="WGS84").fwd(
        *start, np.degrees(np.arctan2(x, y)), np.hypot(x, y)
    )
    to_map = Transformer.from_crs(4326, crs, always_xy=True)
    return np.stack(to_map.transform(longitudes, latitudes), axis=-1).reshape(np.shape(points))


def layer(corners, file="houses.shp", crs="", unit=0.0):
    return Layer(file, "", "areas", shapely.polygons(corners), crs=crs, unit=unit)


def corners_of(projection, houses):
    points = shapely.get_coordinates(houses.shapes).reshape(-1, 5, 2)[:, :4]
    return projection.local(houses, points)
