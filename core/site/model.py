"""The site, in metres with z up. A language sees it from the origin that designs grow from."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import EntryRef
from ..geometry.mesh import Mesh
from ..geometry.plan_grid import PlanGrid, Relief
from ..geometry.polygons import covers, is_level
from ..schema import Floats
from .entries import Point, Seed, Solid, Sun, overlapping, triangulate_together
from .map_place import MapPlace
from .origin import WORLD, Origin
from .role_settings import PLANE_EDGE, SETBACKS, STREET_REACH
from .roles import ROLES, SITE_ROLES

SITE_KEYS = tuple(SITE_ROLES)
SHAPE_KEYS = tuple(r.site_key for r in ROLES.values() if r.site_key and r.kind.has_faces)
SOLID_KEYS = ("boundaries", "obstacles", "context")  # those that hem a design in
_SHADING_KEYS = ("context", "ground")
KERB = 0.3  # m: ground that is no further than this from a floor is as good as level with it
_OPEN_LAND, _VERGE = 130.0, 15.0  # m of ground that are known round the origin, or round a plot


@dataclass(frozen=True, eq=False)
class Site:
    """A Site has a list for each role, which `entries` gives. A role needs no field here."""

    suns: tuple[Sun, ...] = ()
    attractors: tuple[Point, ...] = ()
    repellers: tuple[Point, ...] = ()
    boundaries: tuple[Solid, ...] = ()
    obstacles: tuple[Solid, ...] = ()
    context: tuple[Solid, ...] = ()  # all that casts shadows: the lists `context`, then `ground`
    seeds: tuple[Seed, ...] = ()  # one at most
    supports: tuple[Point, ...] = ()
    shade_areas: tuple[Solid, ...] = ()
    seed_solids: tuple[Solid, ...] = ()  # one at most
    entrances: tuple[Point, ...] = ()
    windows: tuple[Solid, ...] = ()  # each face keeps a share of its sun
    gardens: tuple[Solid, ...] = ()
    landmarks: tuple[Solid, ...] = ()
    other_lists: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    sun_path: dict[str, Any] | None = None  # its suns are among the others
    origin: Origin | None = None  # with none, designs grow from (0, 0, 0)
    map: MapPlace | None = None  # of the brief's coordinates, from any viewpoint. It shapes nothing
    protects_neighbours: bool = False  # their windows are found whenever it is read afresh
    viewpoint: Origin = WORLD  # where its own (0, 0, 0) is in the brief's coordinates

    def entries(self, key: str) -> tuple[Any, ...]:
        """Return the list with this key. Its role's Kind says what class the entries have."""
        if key in _SHADING_KEYS:
            return tuple(solid for solid in self.context if solid.role == key)
        return getattr(self, key) if key in _FIELDS else self.other_lists.get(key, ())

    def with_entries(self, lists: Mapping[str, Iterable[Any]]) -> "Site":
        """Return the site with these lists, by their keys, in place of its own."""
        own: dict[str, Any] = {key: tuple(entries) for key, entries in lists.items()}
        context, ground = (own.pop(key, self.entries(key)) for key in _SHADING_KEYS)
        own["context"] = context + ground
        others = {key: own.pop(key) for key in list(own) if key not in _FIELDS}
        return replace(self, **own, other_lists={**self.other_lists, **others})

    def seen_from(self, origin: Origin) -> "Site":
        """Return the same site in coordinates about an origin."""
        if not origin.is_moved:
            return self
        own = self.origin or WORLD
        own = own._replace(at=tuple(origin.from_site(own.at).tolist()), turn=own.turn - origin.turn)
        lists = {key: [each.seen_from(origin) for each in self.entries(key)] for key in SITE_KEYS}
        return replace(self, origin=own, viewpoint=origin).with_entries(lists)

    def refs(self, *entries: object) -> list[EntryRef]:
        """Return references to some of its entries, for the `about` of a UserError."""
        return [
            EntryRef(key, position, entry.name)
            for key in SITE_KEYS
            for position, entry in enumerate(self.entries(key))
            if any(entry is wanted for wanted in entries)
        ]

    def with_shapes(self, change: Callable[[Solid], Solid]) -> "Site":
        return self.with_entries({key: map(change, self.entries(key)) for key in SHAPE_KEYS})

    def is_on_plot(self, points: Floats) -> bool:
        """Return whether all these points, (n, 2) in metres, are within every boundary."""
        return all(covers(plot.mesh, point) for plot in self.boundaries for point in points)

    @property
    def ground(self) -> tuple[Solid, ...]:
        """It is all that designs stand on: the list `ground`, and any entry that is marked so."""
        return tuple(solid for solid in self.solids if solid.is_ground)

    @cached_property
    def relief(self) -> Relief:
        """It is the ground on and beside the plot, or with none, a plain at the origin's level."""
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

    def solids_near(self, points: Floats) -> list[Solid]:
        """Return the boundaries, the ground, and what meets the box round points (..., 2) in m."""
        near = set(overlapping(self.solids, points))
        return [s for s in self.solids if s.is_boundary or s.is_ground or s in near]

    @property
    def shapes(self) -> list[Solid]:
        """They are all its entries that have faces."""
        return [solid for key in SHAPE_KEYS for solid in self.entries(key)]

    @cached_property
    def present(self) -> set[str]:
        keys = [*filter(self.entries, SITE_KEYS), *["windows"] * self.protects_neighbours]
        return lists_present(keys, (sun.group for sun in self.suns))

    @cached_property
    def context_digests(self) -> tuple[str, ...]:
        """They are equal for two sites only if all that casts shadows is the same."""
        return tuple(solid.mesh.digest for solid in self.context)

    @cached_property
    def shading_triangles(self) -> Floats:
        """They are the context's, (triangles, 3, 3) in metres."""
        triangulate_together(self.context)
        return np.concatenate([np.empty((0, 3, 3)), *(solid.triangles for solid in self.context)])

    @property
    def bulky_meshes(self) -> list[Mesh]:
        """A gallery should stand clear of these: all the solids but the ground."""
        return [s.mesh for s in self.solids if not s.is_terrain and not is_level(s.mesh)]

    @property
    def shining_suns(self) -> list[Sun]:
        return [sun for sun in self.suns if sun.is_up and sun.hours > 0]

    def daylight(self) -> list[tuple[Sun, float]]:
        """Return the suns that shine, each with its share of all the suns' hours."""
        total = sum(sun.hours for sun in self.suns)
        return [(sun, sun.hours / total) for sun in self.shining_suns]


_FIELDS = {each.name for each in fields(Site)}


def idle_rules(site: Site) -> list[str]:
    """Return a warning for each boundary that has a rule for a kind of edge which it lacks."""
    notes = []
    for plot in (each for each in site.boundaries if each.edges):
        kinds = {edge.name for edge in plot.edges}
        lacking = [kind for kind in SETBACKS if kind not in kinds]
        idle = [f"{kind} setback" for kind in lacking if SETBACKS[kind].key in plot.entry]
        idle += ["height plane"] * (plot.entry.get(PLANE_EDGE.key) in lacking)
        if not idle:
            continue
        cause = f"it has no {' or '.join(lacking)} edge"
        if not site.entries("streets"):
            cause = "the site has no streets, and so every edge is a side"
        elif "street" in lacking:
            cause = f"no edge sees a street within {STREET_REACH:g} m, and so every one is a side"
        notes.append(f"On '{plot.name}', nothing comes of the {' or the '.join(idle)}: {cause}.")
    return notes


def lists_present(keys: Iterable[str], sun_groups: Iterable[str]) -> set[str]:
    """Return these keys, with "solids" for any of those, and the likes of "winter_suns"."""
    present = {*keys, *(f"{group}_suns" for group in sun_groups)}
    return present | {"solids"} if present & {*SOLID_KEYS, "ground"} else present
