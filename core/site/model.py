"""The site as the search sees it: metres, z up, with the design's origin at (0, 0, 0)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.mesh import Mesh
from ..geometry.polygons import is_level, triangulate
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

    @cached_property
    def eastern_edge(self) -> float:
        """The greatest x of any solid but level ground."""
        edges = [solid.mesh.bounds()[1, 0] for solid in self.solids if not is_level(solid.mesh)]
        return float(max(edges, default=0))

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
