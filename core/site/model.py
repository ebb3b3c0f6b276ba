"""The site, in metres with z up. A language sees it from the origin that designs grow from."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import EntryRef
from ..geometry.mesh import Mesh
from ..geometry.plan_grid import PlanGrid, Relief
from ..geometry.polygons import covers, is_level, triangulate
from ..schema import Array, Choice, Setting

Vector = tuple[float, float, float]
SOLID_KEYS = ("boundaries", "obstacles", "context")
# Every language reads these.
COMMON_KEYS = ("suns", "attractors", "repellers", *SOLID_KEYS, "windows", "gardens")
SITE_KEYS = (
    *COMMON_KEYS,
    *("seeds", "supports", "shade_areas", "seed_solids", "entrances", "landmarks"),
)
SHAPE_KEYS = (*SOLID_KEYS, "shade_areas", "seed_solids", "windows", "gardens", "landmarks")
KERB = 0.3  # m: ground that is no further than this from a floor is as good as level with it
_OPEN_LAND, _VERGE = 130.0, 15.0  # m of ground that are known round the origin, or round a plot

HOURS = Setting(
    "hours",
    "Hours",
    "How long this sun shines; suns count in proportion to their hours",
    default=1.0,
    high=8784,
    unit="h",
)
GROUP = Setting(
    "group",
    "Season",
    "Suns of a season have a goal of their own",
    default="none",
    choices=(
        Choice("none", "All Year", "It counts only among all the suns"),
        Choice("winter", "Winter", "A sun to seek"),
        Choice("summer", "Summer", "A sun to avoid"),
    ),
)
MIN_HOURS = Setting(
    "min_hours",
    "Sun needed",
    "The hours of sun that make a part of this garden count as sunny",
    default=2.0,
    high=8784,
    unit="h",
)
START_FACE = Setting(
    "face",
    "Start face",
    "The face that building starts on, counted from 1; 0 is the top one",
    default=0,
    high=1_000_000,
)
STRENGTH = Setting(
    "strength",
    "Strength",
    "How hard this point pulls or pushes the design, as a multiple of the usual force",
    default=1.0,
    high=1000,
    unit="×",
)
EXPONENT = Setting(
    "exponent",
    "Fade with distance",
    "0: it acts as strongly everywhere. 1: half as strongly at twice the distance. 2: a quarter",
    default=1,
    high=6,
)
HEIGHT = Setting(
    "height",
    "Height",
    "How far a flat face or closed curve rises; 0 is no limit, but a face of context stays flat",
    default=0.0,
    high=10_000,
    unit="m",
)


class Origin(NamedTuple):
    """Where designs grow from, and which way they face."""

    at: Vector = (0.0, 0.0, 0.0)
    turn: float = 0.0  # degrees anticlockwise
    found: bool = False  # the user did not choose it

    @classmethod
    def from_pose(cls, pose: Sequence[float]) -> "Origin":
        x, y, z, turn = pose
        return cls((x, y, z), turn)

    @property
    def pose(self) -> list[float]:
        """Its x, y, z and turn, as a plain value."""
        return [*self.at, self.turn]

    @property
    def is_moved(self) -> bool:
        return any(self.at) or bool(self.turn)

    def matrix(self) -> Array:
        """A 4 × 4 matrix, from coordinates about this origin to the site's."""
        cosine, sine = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        matrix = np.eye(4)
        matrix[:2, :2], matrix[:3, 3] = ((cosine, -sine), (sine, cosine)), self.at
        return matrix

    def to_site(self, points: Any) -> Array:
        """Points (..., 3) about this origin, or (..., 2) in plan, in the site's coordinates."""
        size = np.shape(points)[-1]
        return (points @ self.matrix()[:size, :size].T + self.at[:size]).round(9) + 0.0

    def from_site(self, points: Any) -> Array:
        """The reverse of `to_site`, rounded so that a side which is square stays square."""
        size = np.shape(points)[-1]
        return (np.subtract(points, self.at[:size]) @ self.matrix()[:size, :size]).round(6) + 0.0

    def with_places(self, value: Any, keys: Collection[str], is_place: bool = False) -> Any:
        """Nested lists and tables, with the points under these keys in the site's coordinates."""
        if isinstance(value, dict):
            return {key: self.with_places(part, keys, key in keys) for key, part in value.items()}
        if not isinstance(value, list) or not value:
            return value
        if is_place and not isinstance(value[0], list):
            return self.to_site(value).tolist()
        return [self.with_places(part, keys, is_place) for part in value]


WORLD = Origin()


@dataclass(frozen=True)
class Sun:
    name: str
    towards: Vector
    hours: float
    group: str = "none"
    time: str = ""  # ISO 8601, for one of the sun path's

    @property
    def direction(self) -> Array:
        vector = np.array(self.towards)
        return vector / np.linalg.norm(vector)

    @property
    def is_up(self) -> bool:
        return bool(self.direction[2] > -1e-6)


@dataclass(frozen=True)
class Point:
    name: str
    at: Vector
    strength: float = 1.0
    exponent: int = 1


@dataclass(frozen=True)
class Seed:
    """A closed outline for growth to start from."""

    name: str
    outline: tuple[Vector, ...]
    masses: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Solid:
    name: str
    role: str  # what one of its list is called, such as boundary or shade area
    entry: dict[str, Any]  # as a brief writes it
    drawn: Mesh  # the box, outline or mesh as given
    mesh: Mesh  # the same, with a flat shape raised to its height

    @cached_property
    def triangles(self) -> Array:
        return triangulate(self.mesh)[0]

    @cached_property
    def boxes(self) -> tuple[Array, Array]:
        """The lowest and the highest corner of each triangle's box, (triangles, 3)."""
        return self.triangles.min(axis=1), self.triangles.max(axis=1)

    @property
    def is_raised(self) -> bool:
        """Whether it was drawn as a plan, which stands for what is above it."""
        return self.mesh is not self.drawn

    @property
    def has_top(self) -> bool:
        """False for a plan that rises without limit."""
        return not self.is_raised or "height" in self.entry

    @property
    def is_ground(self) -> bool:
        return bool(self.entry.get("ground"))

    def __str__(self) -> str:
        return f"{self.role} '{self.name}'"


@dataclass(frozen=True, eq=False)
class Site:
    suns: tuple[Sun, ...] = ()
    attractors: tuple[Point, ...] = ()
    repellers: tuple[Point, ...] = ()
    boundaries: tuple[Solid, ...] = ()
    obstacles: tuple[Solid, ...] = ()
    context: tuple[Solid, ...] = ()
    seeds: tuple[Seed, ...] = ()  # one at most
    supports: tuple[Point, ...] = ()
    shade_areas: tuple[Solid, ...] = ()
    seed_solids: tuple[Solid, ...] = ()  # one at most
    entrances: tuple[Point, ...] = ()
    windows: tuple[Solid, ...] = ()  # each face keeps a share of its sun
    gardens: tuple[Solid, ...] = ()
    landmarks: tuple[Solid, ...] = ()
    sun_path: dict[str, Any] | None = None  # its suns are among the others
    origin: Origin | None = None  # with none, designs grow from (0, 0, 0)
    viewpoint: Origin = WORLD  # where its own (0, 0, 0) is in the brief's coordinates

    def seen_from(self, origin: Origin) -> "Site":
        """The same site in coordinates about an origin."""
        if not origin.is_moved:
            return self

        def moved(point: Any, by: Origin = origin) -> Vector:
            return tuple(by.from_site(point).tolist())

        def shape(solid: Solid) -> Solid:
            mesh = replace(solid.mesh, vertices=origin.from_site(solid.mesh.vertices))
            if solid.drawn is solid.mesh:
                return replace(solid, mesh=mesh, drawn=mesh)
            drawn = replace(solid.drawn, vertices=origin.from_site(solid.drawn.vertices))
            return replace(solid, mesh=mesh, drawn=drawn)

        own, bearing = self.origin or WORLD, Origin(turn=origin.turn)
        lists: dict[str, Any] = {}
        for key in ("attractors", "repellers", "supports", "entrances"):
            lists[key] = tuple(replace(point, at=moved(point.at)) for point in getattr(self, key))
        return replace(
            self.with_shapes(shape),
            **lists,
            suns=tuple(
                replace(sun, towards=moved(sun.direction, bearing)) if origin.turn else sun
                for sun in self.suns
            ),
            seeds=tuple(replace(s, outline=tuple(map(moved, s.outline))) for s in self.seeds),
            origin=own._replace(at=moved(own.at), turn=own.turn - origin.turn),
            viewpoint=origin,
        )

    def refs(self, *entries: object) -> list[EntryRef]:
        """Return references to some of its entries, for the `about` of a UserError."""
        return [
            EntryRef(key, position, entry.name)
            for key in SITE_KEYS
            for position, entry in enumerate(getattr(self, key))
            if any(entry is wanted for wanted in entries)
        ]

    def with_shapes(self, change: Callable[[Solid], Solid]) -> "Site":
        lists: dict[str, Any] = {key: tuple(map(change, getattr(self, key))) for key in SHAPE_KEYS}
        return replace(self, **lists)

    def is_on_plot(self, points: Array) -> bool:
        """Whether all these points (n, 2) are within every boundary, in plan."""
        return all(covers(plot.mesh, point) for plot in self.boundaries for point in points)

    @property
    def ground(self) -> tuple[Solid, ...]:
        return tuple(solid for solid in self.solids if solid.is_ground)

    @cached_property
    def relief(self) -> Relief:
        """The ground on the plot and beside it. With no ground, a plain at the origin's level."""
        return self.relief_of(self.ground)

    def relief_of(self, ground: Iterable[Solid]) -> Relief:
        x, y, z = (self.origin or WORLD).at
        low, high = np.add((x, y), [[-_OPEN_LAND], [_OPEN_LAND]])
        if self.boundaries:
            low, high = self.boundaries[0].mesh.bounds()[:, :2] + [[-_VERGE], [_VERGE]]
        return Relief.of((solid.drawn for solid in ground), PlanGrid.over(low, high, 240), z)

    @property
    def placed_suns(self) -> tuple[Sun, ...]:
        return tuple(sun for sun in self.suns if not sun.time)

    @property
    def solids(self) -> tuple[Solid, ...]:
        return self.boundaries + self.obstacles + self.context

    @property
    def present(self) -> set[str]:
        return lists_present(
            (key for key in SITE_KEYS if getattr(self, key)), (sun.group for sun in self.suns)
        )

    @cached_property
    def shading_triangles(self) -> Array:
        return np.concatenate([np.empty((0, 3, 3)), *(solid.triangles for solid in self.context)])

    @property
    def bulky_meshes(self) -> list[Mesh]:
        """Those of the solids that a gallery should stand clear of: all but the ground."""
        solids = (s for s in self.solids if s.role == "boundary" or not s.is_ground)
        return [solid.mesh for solid in solids if not is_level(solid.mesh)]

    @property
    def shining_suns(self) -> list[Sun]:
        return [sun for sun in self.suns if sun.is_up and sun.hours > 0]

    def daylight(self) -> list[tuple[Sun, float]]:
        """The suns that shine, each with its share of all the suns' hours."""
        total = sum(sun.hours for sun in self.suns)
        return [(sun, sun.hours / total) for sun in self.shining_suns]


def lists_present(keys: Iterable[str], sun_groups: Iterable[str]) -> set[str]:
    """Lists with entries, with "solids" for any of those, and the likes of "winter_suns"."""
    present = {*keys, *(f"{group}_suns" for group in sun_groups)}
    return present | {"solids"} if present & set(SOLID_KEYS) else present
