"""Valid shapes from those that cross or overlap themselves."""

from typing import Any

import numpy as np
import shapely

from ...schema import Array


def mended(shape: Any) -> Any:
    """Return a valid geometry of the same dimension, or None if nothing of that is left."""
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    dimension = shapely.get_dimensions(shape)
    # Part by part: mended as one, two parts that overlap would cancel each other.
    pieces = _pieces(shapely.make_valid(_pieces(shape)))
    pieces = pieces[(shapely.get_dimensions(pieces) == dimension) & ~shapely.is_empty(pieces)]
    return shapely.union_all(pieces) if len(pieces) else None


def _pieces(shapes: Any) -> Array:
    return shapely.get_parts(shapely.get_parts(shapes))
