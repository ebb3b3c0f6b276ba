"""The `[site]` table."""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from .. import limits
from ..errors import EntryRef, UserError, blaming
from ..geometry.closed_quads import closed_quads
from ..geometry.mesh import Mesh
from ..geometry.polygons import covers, extrude, first_crossing, is_level, is_sheet
from ..memo import Reused
from ..schema import Settings
from ..site.entries import Direction, Point, Solid, Sun
from ..site.map_place import IN_DEGREES, SYSTEM_WORDS, MapPlace
from ..site.model import SOLID_KEYS, Site
from ..site.origin import Origin
from ..site.role_settings import HEIGHT, START_FACE, recorded
from ..site.roles import FOUND_WINDOWS, SITE_ROLES, Kind, Role
from ..site.sun_path import path_suns
from ..text.table import Table
from .line_reader import read_line, read_seed
from .sun_path_reader import read_sun_path

# Given a mesh entry's `mesh` and `up`, returns it in site coordinates.
MeshSource = Callable[[str, str], Mesh]
_Drawn = tuple[Mesh, dict[str, Any]]  # a shape, and the keys that give it

_SHAPES = ("box", "outline", "mesh")
_SHAPE_KEYS = (*_SHAPES, "height", "up")
_KEYS = {
    Kind.DIRECTION: ("towards",),
    Kind.POINT: ("at", "mesh", "up"),
    Kind.QUADS: ("mesh", "box", "up"),
    Kind.LOOP: ("outline", "masses"),
    Kind.LINE: ("line",),
}
_solids = Reused[Solid]()


def _entry_keys(role: Role) -> list[str]:
    """Return the keys that an entry of this role may have."""
    keys = [*_KEYS.get(role.kind, _SHAPE_KEYS), *(each.key for each in role.settings), "name"]
    if role.site_key == "ground":
        keys.remove("height")
    keys += ["level"] * (role.site_key in ("obstacles", "context"))
    keys += ["at"] * bool(role.kind.has_faces and role.look.marker)
    return keys + ["time"] * (role.site_key == "suns") + ["ground"] * (role.site_key in SOLID_KEYS)


def read_site(top: Table, source: MeshSource, from_scene: bool, is_stored: bool) -> Site:
    site = top.table("site", (*SITE_ROLES, "sun_path", "origin", "map", "protect_neighbours"))
    _solids.begin()
    path, meshes, lists = read_sun_path(site), _Meshes(source), {}
    protects = site.flag("protect_neighbours", False)
    for key, role in SITE_ROLES.items():
        limit = role.limit if role.limit.most > 1 else None
        entries = site.tables(key, _entry_keys(role), limit, are_objects=from_scene)
        if key == "windows" and protects and not is_stored:  # they are found again
            entries = [entry for entry in entries if entry.text("name") != FOUND_WINDOWS]
        # `check` lists the path's suns with their times. Read back, they must not count twice.
        lists[key] = _read_list(role, [e for e in entries if not (path and "time" in e)], meshes)
    lists["suns"] += path_suns(path) if path else []
    limits.SUNS.check("With its sun path, the site", len(lists["suns"]))
    bare = Site(
        sun_path=path, origin=_origin(site), map=_map_place(site), protects_neighbours=protects
    )
    return bare.with_entries(lists)


def _origin(site: Table) -> Origin | None:
    if "origin" not in site:
        return None
    entry = site.table("origin", Origin._fields)
    turn = entry.number("turn", -360, 360, "°") if "turn" in entry else 0.0
    return Origin(entry.vector("at"), turn, entry.flag("found", False))


def _map_place(site: Table) -> MapPlace | None:
    if "map" not in site:
        return None
    entry = site.table("map", MapPlace._fields)
    crs = entry.text("crs").strip()
    if not SYSTEM_WORDS.fullmatch(crs := f"EPSG:{crs}" if crs.isdecimal() else crs):
        raise entry.refusal("crs", 'a code such as "EPSG:2154", or a definition as WKT or for PROJ')
    if crs.upper() in IN_DEGREES:
        raise entry.refusal("crs", "a projected system", "a site in metres is not in degrees")
    turn = entry.number("turn", -360, 360, "°") if "turn" in entry else 0.0
    scale = entry.number("scale", 1e-6, 1e6) if "scale" in entry else 1.0
    return MapPlace(crs, entry.vector("at"), turn, scale)


class _Meshes:
    """It reads a site's meshes, and counts them all together against the limits."""

    def __init__(self, source: MeshSource) -> None:
        self._source, self._counts = source, [0, 0, 0]

    def read(self, entry: Table, needs_faces: bool = True) -> _Drawn:
        """Return an entry's mesh, and the keys that name it."""
        reference, up = entry.text("mesh"), entry.choice("up", ("y", "z"), "y")
        if not reference:
            raise entry.refusal("mesh", "the name of an OBJ file")
        it = "it" if entry.is_object else f"'{reference}'"
        with blaming(entry.path if entry.is_object else entry.key_path("mesh")):
            mesh = self._source(reference, up)
            sizes = mesh.face_count, len(mesh.vertices), len(mesh.corners)
            for n, limit in enumerate((limits.FACES, limits.VERTICES, limits.CORNERS)):
                self._counts[n] += sizes[n]
                limit.check(f"With {it}, the site", self._counts[n])
            if len(mesh.corners) > limits.FACE_CORNERS.most:
                limits.FACE_CORNERS.check(f"A face of {it}", np.diff(mesh.starts).max())
            if needs_faces and not mesh.face_count:
                raise UserError(f"{it} has no faces: export it as a Wavefront OBJ with them.")
            if not len(mesh.vertices):
                raise UserError(f"{it} has no vertices.")
        return mesh, {"mesh": reference, "up": up}


def _read_list(role: Role, entries: Sequence[Table], meshes: _Meshes) -> list[Any]:
    refs = [EntryRef(role.site_key, n, entry.text("name")) for n, entry in enumerate(entries)]
    if role.limit.most == 1 < len(entries):
        names = " and ".join(f"'{ref.name or role.label}'" for ref in refs[:3])
        raise UserError(f"The site has the {role.limit.unit} {names}: {role.limit.cure}.", refs)
    found: list[Any] = []
    for number, entry in enumerate(entries, start=1):
        name = role.label if role.limit.most == 1 else f"{role.noun.capitalize()} {number}"
        with blaming(about=[refs[number - 1]]):
            found += _read_entry(role, entry, name, meshes)
            role.limit.check(f"site.{role.site_key}", len(found))  # a mesh gives many points
    if role.face_limit and found:
        counts = [solid.mesh.face_count for solid in found]
        largest = counts.index(max(counts))
        with blaming(about=[refs[largest]]):
            role.face_limit.check(f"With '{found[largest].name}', the site", sum(counts))
    return found


def _read_entry(role: Role, entry: Table, usual_name: str, meshes: _Meshes) -> Sequence[Any]:
    values = recorded({setting.key: entry.setting(setting) for setting in role.settings})
    is_from_file = role.kind.has_faces and "mesh" in entry and "box" not in entry
    name = entry.text("name", entry.text("mesh") if is_from_file else usual_name)
    match role.kind:
        case Kind.DIRECTION:
            return [_direction(role, entry, name, values)]
        case Kind.POINT:
            return _points(entry, name, values, meshes)
        case Kind.LOOP:
            return [read_seed(entry, name, values, f"{role.label} '{name}'")]
        case Kind.LINE:
            return [read_line(entry, name, values)]
    shapes = [shape for shape in (*_SHAPES, "at") if shape in entry]
    if len(shapes) != 1 and role.kind is not Kind.QUADS:
        raise UserError(f"{entry.path} must have exactly one of box, outline and mesh.")
    shape = (*shapes, "mesh")[0]
    given = meshes.read(entry) if shape == "mesh" else None
    key = role.site_key, entry.path, repr(entry.entries()), given and given[0].digest
    return [_solids.get(key, lambda: _solid(role, entry, name, values, shape, given))]


def _direction(role: Role, entry: Table, name: str, values: Settings) -> Direction:
    if math.hypot(*(towards := entry.vector("towards"))) < 1e-9:
        raise UserError(
            f"{entry.key_path('towards')} is a zero vector: it must point from the site "
            f"to the {role.noun}, such as [0, -0.8, 0.6]."
        )
    is_sun = role.site_key == "suns"
    return Sun(name, towards, **values) if is_sun else Direction(name, towards, values=values)


def _points(entry: Table, name: str, values: Settings, meshes: _Meshes) -> list[Point]:
    """Return one point, or one for each vertex of a mesh."""
    if "mesh" not in entry:
        return [Point(name, entry.vector("at"), values=values)]
    if "at" in entry:
        raise UserError(f"{entry.path} must have one of at and mesh.")
    vertices = meshes.read(entry, needs_faces=False)[0].vertices
    firsts = np.unique(vertices + 0.0, axis=0, return_index=True)[1]
    limits.POINTS.check(f"'{name}'", len(firsts))
    places = enumerate(vertices[np.sort(firsts)].tolist(), start=1)
    return [Point(f"{name} {n}", tuple(at), values=values) for n, at in places]


def _solid(
    role: Role, entry: Table, name: str, values: Settings, shape: str, given: _Drawn | None
) -> Solid:
    (drawn, written), subject = given or _drawn(entry, shape), f"{role.noun.capitalize()} '{name}'"
    if height := entry.setting(HEIGHT):
        written["height"] = height
    if "level" in entry and shape != "outline":
        raise UserError(f"{entry.key_path('level')} is only for an outline.")
    if "ground" in entry:
        written["ground"] = entry.flag("ground", False)
    if height and not is_sheet(drawn):
        raise UserError(f"{entry.key_path('height')} is only for an outline or a flat mesh.")

    if role.site_key == "targets" and not height and is_sheet(drawn):
        raise UserError(f"{subject} has no volume: use a closed mesh, or give it a height.")

    mesh = drawn
    if role.kind is Kind.QUADS:
        limits.SEED_FACES.check(subject, count := drawn.face_count)
        if (face := entry.setting(START_FACE)) > count:
            raise UserError(f"{subject} has {count} faces, so it cannot start on face {face}.")
        mesh = closed_quads(drawn, subject)
    elif role.kind is Kind.SHEET:
        mesh = _upper_side(drawn, height, subject)
    elif role.kind is Kind.FACES and np.linalg.norm(drawn.area_vectors(), axis=1).sum() < 1e-9:
        raise UserError(f"{subject} has no area: give it a face.")
    elif height or (role.kind is Kind.SOLID and (shape == "outline" or _is_plan(drawn, role.noun))):
        base = float(drawn.bounds()[0, 2])
        bottom = min(base, 0.0) if role.noun == "boundary" else base
        mesh = extrude(drawn, bottom, base + (height or HEIGHT.high))
    return Solid(name, role.noun, {"name": name, **written, **values}, drawn, mesh)


def _upper_side(mesh: Mesh, height: float, subject: str) -> Mesh:
    """Return a sheet raised by its height, or any other mesh's faces that do not look down."""
    normals = mesh.area_vectors()
    areas = np.linalg.norm(normals, axis=1)
    kept = (areas > 1e-9) & (is_sheet(mesh) | (normals[:, 2] > -0.5 * areas))
    if not kept.any():
        raise UserError(f"{subject} has no area: use a face or a closed curve.")
    faces = list(compress(mesh.faces(), kept))
    return Mesh.from_faces(np.add(mesh.vertices, (0, 0, height)), faces)


def _is_plan(mesh: Mesh, role: str) -> bool:
    """Return whether a mesh stands for the space above it.

    A sheet of context does not, nor does a sloping obstacle at the entrance: those are ground.
    """
    if role == "obstacle" and not is_level(mesh) and covers(mesh):
        return False
    return role != "context" and is_sheet(mesh)


def _drawn(entry: Table, shape: str) -> _Drawn:
    if shape == "at":
        at = np.array(entry.vector("at"))
        return Mesh.box((at - 0.05).tolist(), (at + 0.05).tolist()), {"at": at.tolist()}
    if shape == "box":
        wanted = "two opposite corners that differ in x, y and z, [[x, y, z], [x, y, z]]"
        corners = entry.points("box", 3, wanted)
        if len(corners) != 2 or (np.diff(corners, axis=0) == 0).any():
            raise entry.refusal("box", wanted)
        return Mesh.box(np.min(corners, axis=0), np.max(corners, axis=0)), {"box": corners}

    wanted = "three or more corners that enclose an area, [[x, y], [x, y], [x, y]]"
    corners = entry.points("outline", 2, wanted)
    limits.OUTLINE_POINTS.check(entry.key_path("outline"), len(corners))
    distinct = np.array([corner for n, corner in enumerate(corners) if corner != corners[n - 1]])
    if len(distinct) < 3:
        raise entry.refusal("outline", wanted)
    if (crossing := first_crossing(distinct)) is not None:
        raise UserError(
            f"{entry.key_path('outline')} crosses itself at ({crossing[0]:g}, {crossing[1]:g}): "
            "list the corners in order around it."
        )
    level = (
        {"level": entry.number("level", -HEIGHT.high, HEIGHT.high, "m")} if "level" in entry else {}
    )
    points = np.pad(distinct, ((0, 0), (0, 1)), constant_values=level.get("level", 0))
    sheet = Mesh.from_faces(points, [range(len(distinct))])
    if abs(sheet.area_vectors()[0, 2]) < 1e-9:
        raise entry.refusal("outline", wanted)
    return sheet, {"outline": corners, **level}
