"""The points, lines and rings of many features as flat arrays, from which all are built at once."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...schema import Array, Bools, Floats, Ints
from ...text.numerals import as_number

POINT, LINE, SHELL, HOLE = range(4)
_FEWEST = np.array([1, 2, 3, 3])  # points in each of those
Part = tuple[int, int, Sequence[Sequence[Any]]]  # its feature, its role and its points


class Parts(NamedTuple):
    """Parts are in the order of their features, and holes follow their shell."""

    points: Floats  # (points, 3), part after part; z is NaN where there is none
    sizes: Ints  # (parts,)
    roles: Ints  # (parts,)
    owners: Ints  # (parts,) the feature of each

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Parts":
        rows = list(chain.from_iterable(part[2] for part in parts))
        table = np.array([(len(part[2]), part[1], part[0]) for part in parts], int).reshape(-1, 3)
        return cls(_as_points(rows), *table.T)

    def only(self, is_kept: Bools) -> "Parts":
        """Return the parts that a mask chooses, less the holes of shells that it does not."""
        if is_kept.all():
            return self
        is_kept = is_kept & is_kept[shells_of(self.roles == HOLE)]
        return Parts(self.points[np.repeat(is_kept, self.sizes)], *(a[is_kept] for a in self[1:]))

    def shapes(self, count: int) -> Array:
        """Return (count,) geometries, or None where a feature has no part that can be built.

        Of a feature's parts, only those of the most dimensions are kept.
        """
        part_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        is_sound = self.sizes >= _FEWEST[self.roles]
        is_sound[part_of[~np.isfinite(self.points[:, :2]).all(axis=1)]] = False
        sound = self.only(is_sound)
        shapes = np.full(count, None, object)
        for role in (POINT, LINE, SHELL):
            if len((parts := sound.only(np.minimum(sound.roles, SHELL) == role)).sizes):
                parts._build(role, shapes)
        return shapes

    def _build(self, role: int, shapes: Array) -> None:
        part_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        lacks_z = ~np.isfinite(self.points[:, 2])
        points = (
            self.points[:, :2]
            if lacks_z.all()
            else np.where(np.isfinite(self.points), self.points, 0)
        )
        made: Any
        join: Any
        if role == POINT:
            made, owners, join = shapely.points(points), self.owners[part_of], shapely.multipoints
        elif role == LINE:
            made = shapely.linestrings(points, indices=part_of)
            owners, join = self.owners, shapely.multilinestrings
        else:
            is_shell = self.roles == SHELL
            rings = shapely.linearrings(points, indices=part_of)
            made = shapely.polygons(rings, indices=is_shell.cumsum() - 1)
            owners, join = self.owners[is_shell], shapely.multipolygons
        is_alone = np.bincount(owners)[owners] == 1
        shapes[owners[is_alone]] = made[is_alone]
        if not is_alone.all():
            several, numbers = np.unique(owners[~is_alone], return_inverse=True)
            shapes[several] = join(made[~is_alone], indices=numbers)
        if points.shape[1] == 3:
            flat = np.unique(self.owners[part_of[lacks_z]])
            shapes[flat] = shapely.force_2d(shapes[flat])


def shells_of(is_hole: Bools) -> Ints:
    """Return for each ring the last one up to it that is no hole."""
    return np.maximum.accumulate(np.where(is_hole, 0, np.arange(len(is_hole))))


def following_in(sizes: Ints) -> Ints:
    """Return the point that follows each round its ring, (points,). No ring may be empty."""
    ends = sizes.cumsum()
    following = np.arange(1, sizes.sum() + 1)
    following[ends - 1] = ends - sizes
    return following


def shapes_of(geometries: Sequence[Mapping[str, Any] | None]) -> Array:
    """Return a shapely geometry, or None, for each in GeoJSON's form."""
    parts = [part for owner, each in enumerate(geometries) for part in _parts(owner, each)]
    return Parts.of(parts).shapes(len(geometries))


def _parts(owner: int, geometry: Mapping[str, Any] | None) -> Iterable[Part]:
    if not geometry:
        return
    kind = geometry["type"].lower()
    if kind == "geometrycollection":
        for member in geometry["geometries"]:
            yield from _parts(owner, member)
    elif coordinates := geometry["coordinates"]:
        role = {"point": POINT, "linestring": LINE, "polygon": SHELL}[kind.removeprefix("multi")]
        for member in coordinates if kind.startswith("multi") else [coordinates]:
            if role == SHELL:
                yield from ((owner, HOLE if n else SHELL, ring) for n, ring in enumerate(member))
            else:
                yield owner, role, member if role == LINE else [member]


def _as_points(rows: list[Sequence[Any]]) -> Floats:
    points = np.full((len(rows), 3), np.nan)
    try:
        given = np.array(rows, float)
    except ValueError:  # some have a z and some have none, or the numbers are text
        if any(isinstance(row, str) or isinstance(row[0], list) for row in rows):
            raise
        given = np.array([[_number(value) for value in (*row, None)[:3]] for row in rows], float)
    if rows:
        points[:, : given.shape[1]] = given[:, :3]
    return points


def _number(value: Any) -> float | None:
    return as_number(value.replace(",", ".") if isinstance(value, str) else value)


def nested(rings: Sequence[Sequence[Sequence[float]]]) -> list[tuple[int, int]]:
    """Return the role and number of each ring, in the order of parts, whichever way they turn."""
    if len(rings) < 2:
        return [(SHELL, 0)] * len(rings)
    areas = Parts.of([(n, SHELL, ring) for n, ring in enumerate(rings)]).shapes(len(rings))
    sizes = np.nan_to_num(shapely.area(areas))
    # A hole may touch its shell, and rounding may then put a corner of it outside.
    inner, outer = shapely.STRtree(areas).query(areas)
    is_smaller = sizes[inner] < sizes[outer] * (1 - 1e-9)
    inner, outer = inner[is_smaller], outer[is_smaller]
    sound = shapely.make_valid(areas)
    is_inside = shapely.area(shapely.intersection(sound[inner], sound[outer])) > 0.99 * sizes[inner]
    pairs = sorted(zip(inner[is_inside], outer[is_inside], strict=True), key=lambda p: -sizes[p[1]])
    around = dict(pairs)  # the smallest ring round each
    holes: dict[int, list[int]] = {}
    for ring in np.argsort(-sizes, kind="stable").tolist():
        if around.get(ring) in holes:
            holes[around[ring]].append(ring)
        else:
            holes[ring] = []
    return [
        pair
        for shell in sorted(holes)
        for pair in [(SHELL, shell), *((HOLE, n) for n in holes[shell])]
    ]
