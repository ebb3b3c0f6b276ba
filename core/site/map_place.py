"""Where a site lies on a map, for exports and for the next import."""

import math
import re
from typing import Any, NamedTuple

from .origin import Origin, Vector

# How a reference system is written: not at all, as a code, as WKT, or for PROJ. To look one up
# would load pyproj with every brief.
SYSTEM_WORDS = re.compile(r"|[A-Za-z]\w*:[\w:.+-]+|[A-Za-z_]+ ?\[.+\]|\+(proj|init)=.+", re.DOTALL)
IN_DEGREES = ("EPSG:4326", "EPSG:4258", "EPSG:4269", "EPSG:4979", "OGC:CRS84")


class MapPlace(NamedTuple):
    """A point of the site, turned and then scaled, is so far from `at` on the map."""

    crs: str  # such as "EPSG:2154", and always projected; empty for a drawing's own coordinates
    at: Vector  # of the site's (0, 0, 0): easting and northing in the map's units, height in m
    turn: float = 0.0  # degrees anticlockwise from the map's x to the site's
    scale: float = 1.0  # the map's units in a metre of the site

    def as_data(self) -> dict[str, Any]:
        return {**self._asdict(), "at": list(self.at)}

    def seen_from(self, origin: Origin) -> "MapPlace":
        """Return the place of the same site, in coordinates about an origin on it."""
        x, y, z = Origin(turn=self.turn).to_site(origin.at).tolist()
        at = self.at[0] + x * self.scale, self.at[1] + y * self.scale, self.at[2] + z
        return self._replace(at=at, turn=math.remainder(self.turn + origin.turn, 360))

    def rounded(self) -> "MapPlace":
        """Return it without the digits that are noise, which move no point by 0.1 mm."""
        x, y, z = (round(each, 4) + 0.0 for each in self.at)
        return MapPlace(self.crs, (x, y, z), round(self.turn, 6) + 0.0, round(self.scale, 9))
