"""Making a plot of parcels or of a street block, and finding what stands on it, in metres."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import shapely
from shapely import MultiPolygon, Point, Polygon
from shapely.geometry.polygon import orient

from ..errors import UserError, clipped
from ..schema import Bools
from .town import Parcel, Street

_SLIVER = 0.1  # m: a narrower gap between parcels is a fault of the map
_PAVEMENT, _USUAL_WIDTH = 2.0, 8.0  # m beside a carriageway, and across one of unknown width
_SMALLEST_BLOCK = 20.0  # m²


def parcel_at(parcels: Sequence[Parcel], point: Sequence[float]) -> int | None:
    """Return the number of the smallest parcel that holds a point (x, y), if any does."""
    outlines = np.array([parcel.outline for parcel in parcels], object)
    holding = np.flatnonzero(shapely.intersects(outlines, Point(point[:2])))
    return int(holding[shapely.area(outlines[holding]).argmin()]) if len(holding) else None


def join(parcels: Sequence[Parcel], point: Sequence[float] | None = None) -> Polygon:
    """Return one plot, or raise UserError if the parcels do not adjoin.

    Of a parcel in several pieces, that counts which adjoins the rest, or holds a point (x, y),
    or else is the largest.
    """
    plot = shapely.union_all([parcel.outline for parcel in parcels])
    if len(parcels) > 1:
        grown = plot.buffer(_SLIVER / 2, join_style="mitre")
        plot = grown.buffer(-_SLIVER / 2, join_style="mitre")
    pieces = sorted(shapely.get_parts(plot), key=lambda piece: -piece.area)
    if point is not None:
        pieces.sort(key=Point(point[:2]).disjoint)
    held = [[(piece & p.outline).area > _SLIVER**2 for p in parcels] for piece in pieces]
    best = int(np.sum(held, axis=1).argmax())
    if not all(held[best]):
        one, other = parcels[held[best].index(True)], parcels[held[best].index(False)]
        gap = pieces[best].distance(other.outline)
        how = f"are {gap:,.1f} m apart" if gap > _SLIVER else "meet only at a corner"
        raise UserError(
            f"The parcels '{clipped(one.name)}' and '{clipped(other.name)}' {how}: "
            "a plot is made of parcels that adjoin."
        )
    return _tidy(pieces[best], 0.002)


def standing_on(plot: Polygon, footprints: Sequence[Polygon | MultiPolygon]) -> Bools:
    """Return which footprints (n,) are mostly on the plot, or cover most of it."""
    shapes = np.array(footprints, object)
    is_on: Bools = shapely.intersects(plot, shapes)
    shared = shapely.area(shapely.intersection(plot, shapes[is_on]))
    is_on[is_on] = shared > np.minimum(shapely.area(shapes[is_on]), plot.area) / 2
    return is_on


def block_at(streets: Sequence[Street], point: Sequence[float]) -> Polygon:
    """Return the land round a point (x, y) that streets enclose, less them and their pavements."""
    spot = Point(point[:2])
    lines = np.array([shapely.LineString(street.line[:, :2]) for street in streets], object)
    reach = np.array([(street.width or _USUAL_WIDTH) / 2 + _PAVEMENT for street in streets])
    # By their widths, not their lines, which often stop short of each other.
    strips = shapely.buffer(lines, reach, cap_style="square", join_style="mitre", mitre_limit=2)
    if shapely.intersects(strips, spot).any():
        raise UserError("That place is in a street: choose one inside a street block.")
    paved = shapely.union_all(strips)
    holes = [Polygon(ring) for part in shapely.get_parts(paved) for ring in part.interiors]
    around = [hole for hole in holes if hole.area > _SMALLEST_BLOCK and hole.intersects(spot)]
    if not around:
        raise UserError("No streets enclose that place: draw the plot, or import its parcels.")
    return _tidy(min(around, key=lambda hole: hole.area), 0.05)


def _tidy(plot: Polygon, slack: float) -> Polygon:
    """Return it running anticlockwise, less each corner that is within `slack` m of straight."""
    return orient(cast(Polygon, plot.simplify(slack)))
