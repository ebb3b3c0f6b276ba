"""Where a site lies on a map, for exports and for the next import."""

from typing import NamedTuple

from .origin import Vector


class MapPlace(NamedTuple):
    """A point of the site, turned and then scaled, is so far from `at` on the map."""

    crs: str  # such as "EPSG:2154", and always projected; empty for a drawing's own coordinates
    at: Vector  # of the site's (0, 0, 0): easting and northing in the map's units, height in m
    turn: float = 0.0  # degrees anticlockwise from the map's x to the site's
    scale: float = 1.0  # the map's units in a metre of the site
