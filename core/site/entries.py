"""The entries of a site's lists, in metres.

Each has a name, `as_data` to give it as a brief writes it, and `seen_from` to give it in
coordinates about an origin.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np

from ..geometry.mesh import Mesh
from ..geometry.polygons import triangulate, triangulate_each
from ..schema import Floats, Settings
from .origin import Origin, Vector
from .role_settings import EXPONENT, STRENGTH
from .roles import SITE_ROLES, Kind

_KINDS = {role.noun: role.kind for role in SITE_ROLES.values()}


@dataclass(frozen=True)
class _Named:
    """Its fields are a brief's keys, in the order that digests have them."""

    name: str
    values: Settings = field(default_factory=dict, hash=False, kw_only=True)  # its role's settings

    def as_data(self) -> dict[str, Any]:
        own = {k: np.array(v).tolist() if type(v) is tuple else v for k, v in vars(self).items()}
        values = own.pop("values")
        return {**own, **values}


@dataclass(frozen=True)
class Direction(_Named):
    towards: Vector  # of any length

    @property
    def direction(self) -> Floats:
        """It is a unit vector (3,)."""
        vector = np.array(self.towards)
        return vector / np.linalg.norm(vector)

    @property
    def is_up(self) -> bool:
        return bool(self.direction[2] > -1e-6)

    def seen_from(self, origin: Origin) -> Self:
        turned = _moved(self.direction, Origin(turn=origin.turn)) if origin.turn else self.towards
        return replace(self, towards=turned)


@dataclass(frozen=True)
class Sun(Direction):
    hours: float
    group: str = "none"
    time: str = ""  # ISO 8601, for one of the sun path's

    def as_data(self) -> dict[str, Any]:
        return {key: value for key, value in super().as_data().items() if key != "time" or value}


@dataclass(frozen=True)
class Point(_Named):
    at: Vector

    @property
    def strength(self) -> float:
        return float(self.values.get(STRENGTH.key, STRENGTH.default))

    @property
    def exponent(self) -> int:
        return int(self.values.get(EXPONENT.key, EXPONENT.default))

    def seen_from(self, origin: Origin) -> Self:
        return replace(self, at=_moved(self.at, origin))


@dataclass(frozen=True)
class Seed(_Named):
    """A Seed is a closed outline for growth to start from, with a mass for each corner."""

    outline: tuple[Vector, ...]
    masses: tuple[float, ...]

    def seen_from(self, origin: Origin) -> Self:
        return replace(self, outline=tuple(_moved(corner, origin) for corner in self.outline))


@dataclass(frozen=True)
class Line(_Named):
    """A Line runs through its points, and is closed only if the last is the first."""

    line: tuple[Vector, ...]

    def seen_from(self, origin: Origin) -> Self:
        return replace(self, line=tuple(_moved(point, origin) for point in self.line))


@dataclass(frozen=True, eq=False)
class Solid:
    """A Solid is any entry that has faces."""

    name: str
    role: str  # its Role's noun, such as "boundary" or "shade area"
    entry: dict[str, Any]  # as a brief writes it, with its role's settings
    drawn: Mesh  # the box, outline or mesh as given
    mesh: Mesh  # the same, with a flat shape raised to its height, and cut to its envelope
    uncut: Mesh | None = None  # a boundary before its setbacks and height plane, if it has any
    edges: tuple[Line, ...] = ()  # the rim of that on the ground, named street, side or rear

    @property
    def whole(self) -> Mesh:
        """It is the mesh with no setbacks and no height plane."""
        return self.uncut or self.mesh

    @cached_property
    def triangles(self) -> Floats:
        """They are (triangles, 3, 3)."""
        return triangulate(self.mesh)[0]

    @cached_property
    def is_inside_out(self) -> bool:
        return bool(np.linalg.det(self.triangles - self.triangles.mean(axis=(0, 1))).sum() < 0)

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """They are the lowest and the highest corner of each triangle's box, (triangles, 3)."""
        return self.triangles.min(axis=1), self.triangles.max(axis=1)

    @property
    def kind(self) -> Kind:
        return _KINDS[self.role]

    @property
    def is_boundary(self) -> bool:
        return self.role == "boundary"

    @property
    def is_raised(self) -> bool:
        """It is true of one that was drawn as a plan, which stands for what is above it."""
        return self.whole is not self.drawn

    @property
    def has_top(self) -> bool:
        """It is false for a plan that rises without limit."""
        return not self.is_raised or "height" in self.entry

    @property
    def is_ground(self) -> bool:
        return self.role == "ground" or bool(self.entry.get("ground"))

    @property
    def is_terrain(self) -> bool:
        """It is true of ground that is only that, and not the plot as well."""
        return self.is_ground and not self.is_boundary

    def as_data(self) -> dict[str, Any]:
        return dict(self.entry)

    def seen_from(self, origin: Origin) -> Self:
        def moved(mesh: Mesh) -> Mesh:
            return replace(mesh, vertices=origin.from_site(mesh.vertices))

        if origin not in self._last_moved:
            whole = moved(self.whole)
            seen = replace(self, mesh=whole, drawn=moved(self.drawn) if self.is_raised else whole)
            if self.uncut:
                edges = tuple(edge.seen_from(origin) for edge in self.edges)
                seen = replace(seen, mesh=moved(self.mesh), uncut=whole, edges=edges)
            self._last_moved.clear()
            self._last_moved[origin] = seen
        return self._last_moved[origin]

    def with_vertices(self, points: Floats) -> Self:
        """Return one that was drawn as a plan, with the corners of its prism at points (n, 3)."""
        if (key := points.tobytes()) not in self._last_moved:
            self._last_moved.clear()
            self._last_moved[key] = replace(self, mesh=replace(self.mesh, vertices=points))
        return self._last_moved[key]

    @cached_property
    def _last_moved(self) -> dict[Origin | bytes, Self]:
        """It holds one copy, which so keeps its triangles from one reading to the next."""
        return {}

    def __str__(self) -> str:
        return f"{'envelope of ' * bool(self.uncut)}{self.role} '{self.name}'"


def overlapping(solids: Iterable[Solid], points: Floats) -> list[Solid]:
    """Return the solids whose boxes meet the box round some points, (..., 2) in metres."""
    solids, points = list(solids), points.reshape(-1, 2)
    lows, highs = np.reshape([s.drawn.bounds() for s in solids], (-1, 2, 3)).swapaxes(0, 1)[..., :2]
    meets = (lows <= points.max(axis=0)) & (highs >= points.min(axis=0))
    return list(compress(solids, meets.all(axis=1)))


def triangulate_together(solids: Sequence[Solid]) -> None:
    """Give the solids their `triangles` at once, which for a town is many times sooner."""
    if waiting := [solid for solid in solids if "triangles" not in vars(solid)]:
        for solid, own in zip(waiting, triangulate_each([s.mesh for s in waiting]), strict=True):
            vars(solid)["triangles"] = own


def _moved(point: Any, origin: Origin) -> Vector:
    return tuple(origin.from_site(point).tolist())
