"""From a file's features, as it has them, to layers of valid shapes of one kind each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import shapely

from ... import limits
from ...errors import UserError
from ...geometry.mesh import Mesh
from ...schema import Array
from ...text.numerals import counted
from ..layers import Layer, Use
from .mending import mended
from .solids import with_models

_KINDS: dict[int, Literal["areas", "lines", "points"]] = {2: "areas", 1: "lines", 0: "points"}
_MOST_FIELDS = 250  # the commonest: a map of free tags has thousands, nearly all of them empty


def layers_of(
    file: str,
    name: str,
    shapes: Array,
    fields: Mapping[str, Sequence[Any]],
    crs: str,
    *,
    use: Use | None = None,
    notes: Sequence[str] = (),
    models: Sequence[Mesh | None] = (),
) -> list[Layer]:
    """Return a layer for each kind among geometries (features,), which may be None or invalid."""
    where = f"{file}: {name}" if name else file
    if (np.abs(np.nan_to_num(shapely.bounds(shapes))) > 1000 * limits.FURTHEST).any():
        raise UserError(f"{where} is damaged: it has coordinates that are beyond any map.")
    if not models:
        shapes, models = with_models(shapes)
    is_invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    is_invalid |= shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    shapes = shapes.copy()
    shapes[is_invalid] = [mended(shape) for shape in shapes[is_invalid]]
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    notes = list(notes)
    if count := int((is_invalid & (dimensions == 2)).sum()):
        notes.append(f"{where}: mended {counted(count, 'outline')} that crossed or overlapped.")
    if count := int((dimensions < 0).sum()):
        notes.append(f"{where}: left out {counted(count, 'feature')} with no shape.")

    present = [dimension for dimension in _KINDS if dimension in dimensions]
    layers: list[Layer] = []
    for dimension in present:
        kind, rows = _KINDS[dimension], np.flatnonzero(dimensions == dimension).tolist()
        columns = {key: [values[row] for row in rows] for key, values in fields.items()}
        own_models = [models[row] for row in rows] if models else []
        layers.append(
            Layer(
                file,
                name if len(present) == 1 else f"{name} ({kind})" if name else kind,
                kind,
                shapes[rows],
                {key: values for key, values in columns.items() if values.count(None) < len(rows)},
                models=own_models if any(own_models) else (),
                crs=crs,
                use=use,
                notes=() if layers else tuple(notes),
            )
        )
    return layers


def columns_of(records: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Return the values of each key as a column. Those of a nested table become columns too."""
    flat = [_flattened(record) for record in records]
    counts = Counter(key for record in flat for key in record)
    common = {key for key, _ in counts.most_common(_MOST_FIELDS)}
    return {key: [plain(record.get(key)) for record in flat] for key in counts if key in common}


def _flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    if dict not in map(type, record.values()):
        return record
    tables = [value for value in record.values() if isinstance(value, dict)]
    return {key: value for table in (*tables, record) for key, value in table.items()}


def plain(value: Any) -> Any:
    """Return a field's value if it is a number or some text, and else None."""
    if isinstance(value, str):
        # JSON can spell half of a character, which nothing could write again.
        return (
            value if value.isascii() else value.encode(errors="replace").decode()
        ).strip() or None
    return value if isinstance(value, int | float) and abs(value) < 1e300 else None
