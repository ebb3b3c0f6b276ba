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
from ..schema import Setting, Settings
from ..site.model import (
    EXPONENT,
    GROUP,
    HEIGHT,
    HOURS,
    MIN_HOURS,
    START_FACE,
    STRENGTH,
    Origin,
    Point,
    Site,
    Solid,
    Sun,
    Vector,
)
from ..site.sun_path import path_suns
from ..text.table import Table
from .seed_reader import read_seeds
from .sun_path_reader import read_sun_path

# Given a mesh entry's `mesh` and `up`, returns it in site coordinates.
MeshSource = Callable[[str, str], Mesh]
_CountedMeshes = Callable[[str, str, str], Mesh]  # also given what a message calls the mesh

_SHAPES = ("box", "outline", "mesh")


def read_site(site: Table, source: MeshSource, from_scene: bool) -> Site:
    meshes = _within_limits(source)

    def each(key: str, keys: Sequence[str], limit: Any, read: Callable[[Table, int], Any]) -> Any:
        found = []
        for index, entry in enumerate(site.tables(key, keys, limit)):
            if from_scene:
                entry.name_as_object()
            with blaming(about=[EntryRef(key, index, entry.text("name"))]):
                found.append(read(entry, index + 1))
        return tuple(found)

    def points(key: str, kind: str, *settings: Setting) -> tuple[Point, ...]:
        found: list[Point] = []

        def read(entry: Table, n: int) -> None:
            values = list(map(entry.setting, settings))
            places = _places(entry, entry.text("name", f"{kind} {n}"), meshes)
            found.extend(Point(name, at, *values) for name, at in places)
            limits.POINTS.check(site.key_path(key), len(found))

        each(key, ("at", *(s.key for s in settings), "name", "mesh", "up"), limits.POINTS, read)
        return tuple(found)

    def solids(key: str, role: str, *others: str) -> Any:
        keys = (*_SHAPES, "height", "up", "name", *others)
        return each(key, keys, limits.SOLIDS, lambda entry, n: _solid(entry, role, n, meshes))

    path = read_sun_path(site)
    return Site(
        suns=_suns(site, path),
        sun_path=path,
        attractors=points("attractors", "Attractor", STRENGTH, EXPONENT),
        repellers=points("repellers", "Repeller", STRENGTH, EXPONENT),
        origin=_origin(site),
        boundaries=solids("boundaries", "boundary", "ground"),
        obstacles=solids("obstacles", "obstacle", "ground"),
        context=solids("context", "context", "ground"),
        seeds=read_seeds(site),
        supports=points("supports", "Support"),
        shade_areas=solids("shade_areas", "shade area"),
        seed_solids=_seed_solids(site, meshes, from_scene),
        entrances=points("entrances", "Entrance"),
        windows=_few_windows(solids("windows", "window")),
        gardens=solids("gardens", "garden", MIN_HOURS.key),
        landmarks=solids("landmarks", "landmark", "at"),
    )


def _origin(site: Table) -> Origin | None:
    if "origin" not in site:
        return None
    entry = site.table("origin", Origin._fields)
    turn = entry.number("turn", -360, 360, "°") if "turn" in entry else 0.0
    return Origin(entry.vector("at"), turn, entry.flag("found", False))


def _within_limits(source: MeshSource) -> _CountedMeshes:
    """Counts all of a site's meshes together, as they are read."""
    faces = vertices = corners = 0

    def read(reference: str, up: str, called: str) -> Mesh:
        nonlocal faces, vertices, corners
        mesh, subject = source(reference, up), f"With {called}, the site"
        limits.FACES.check(subject, faces := faces + mesh.face_count)
        limits.VERTICES.check(subject, vertices := vertices + len(mesh.vertices))
        limits.CORNERS.check(subject, corners := corners + len(mesh.corners))
        limits.FACE_CORNERS.check(f"A face of {called}", np.diff(mesh.starts).max(initial=0))
        return mesh

    return read


def _places(entry: Table, name: str, meshes: _CountedMeshes) -> list[tuple[str, Vector]]:
    """A point, or each vertex of a mesh."""
    if "mesh" not in entry:
        return [(name, entry.vector("at"))]
    if "at" in entry:
        raise UserError(f"{entry.path} must have one of at and mesh.")
    mesh = _mesh(entry, meshes, needs_faces=False)[0]
    firsts = np.unique(mesh.vertices + 0.0, axis=0, return_index=True)[1]
    limits.POINTS.check(f"'{name}'", len(firsts))
    vertices = mesh.vertices[np.sort(firsts)].tolist()
    return [(f"{name} {n}", tuple(at)) for n, at in enumerate(vertices, start=1)]


def _seed_solids(site: Table, meshes: _CountedMeshes, from_scene: bool) -> tuple[Solid, ...]:
    solids: list[Solid] = []
    for entry in site.tables("seed_solids", ("mesh", "box", "face", "up", "name")):
        if from_scene:
            entry.name_as_object()
        drawn, written = _drawn(entry, "box") if "box" in entry else _mesh(entry, meshes)
        name, face = (
            entry.text("name", written.get("mesh", "Seed Solid")),
            entry.setting(START_FACE),
        )
        subject = f"Seed solid '{name}'"
        if solids:
            raise UserError(f"{subject} is one too many: building starts from only one.")
        limits.SEED_FACES.check(subject, drawn.face_count)
        if face > drawn.face_count:
            raise UserError(
                f"{subject} has {drawn.face_count} faces, so it cannot start on face {face}."
            )
        solids.append(
            Solid(
                name,
                "seed solid",
                {"name": name, **written, "face": face},
                drawn,
                closed_quads(drawn, subject),
            )
        )
    return tuple(solids)


def _few_windows(windows: tuple[Solid, ...]) -> tuple[Solid, ...]:
    if windows:
        largest = max(windows, key=lambda each: each.mesh.face_count)
        count = sum(each.mesh.face_count for each in windows)
        limits.WINDOWS.check(f"With '{largest.name}', the site", count)
    return windows


def _suns(site: Table, path: Settings | None) -> tuple[Sun, ...]:
    entries = site.tables("suns", ("towards", "hours", "group", "name", "time"), limits.SUNS)
    # `check` lists the path's suns with their times. Read back, they must not count twice.
    placed = (entry for entry in entries if not (path and "time" in entry))
    suns = [_sun(entry, n) for n, entry in enumerate(placed, start=1)]
    suns += path_suns(path) if path else []
    limits.SUNS.check("With its sun path, the site", len(suns))
    return tuple(suns)


def _sun(entry: Table, number: int) -> Sun:
    towards = entry.vector("towards")
    if math.hypot(*towards) < 1e-9:
        raise UserError(
            f"{entry.key_path('towards')} is a zero vector: it must point from the site "
            "to the sun, such as [0, -0.8, 0.6]."
        )
    return Sun(
        entry.text("name", f"Sun {number}"), towards, entry.setting(HOURS), entry.setting(GROUP)
    )


def _solid(entry: Table, role: str, number: int, meshes: _CountedMeshes) -> Solid:
    shapes = [shape for shape in (*_SHAPES, "at") if shape in entry]
    if len(shapes) != 1:
        raise UserError(f"{entry.path} must have exactly one of box, outline and mesh.")
    shape = shapes[0]
    drawn, written = _mesh(entry, meshes) if shape == "mesh" else _drawn(entry, shape)
    name = entry.text("name", written.get("mesh", f"{role.capitalize()} {number}"))
    height = entry.setting(HEIGHT)
    if height:
        written["height"] = height
    if "ground" in entry:
        written["ground"] = entry.flag("ground", False)

    if height and not is_sheet(drawn):
        raise UserError(f"{entry.key_path('height')} is only for an outline or a flat mesh.")
    mesh = drawn
    if role == "garden":
        written[MIN_HOURS.key] = entry.setting(MIN_HOURS)
    if role in ("shade area", "garden"):
        mesh = _upper_side(drawn, height, f"{role.capitalize()} '{name}'")
    elif role in ("window", "landmark"):
        if np.linalg.norm(drawn.area_vectors(), axis=1).sum() < 1e-9:
            raise UserError(f"{role.capitalize()} '{name}' has no area: give it a face.")
        base = float(drawn.bounds()[0, 2])
        mesh = extrude(drawn, base, base + height) if height else drawn
    elif height or shape == "outline" or _is_plan(drawn, role):
        base = float(drawn.bounds()[0, 2])
        bottom = min(base, 0.0) if role == "boundary" else base
        mesh = extrude(drawn, bottom, base + (height or HEIGHT.high))
    return Solid(name, role, {"name": name, **written}, drawn, mesh)


def _upper_side(mesh: Mesh, height: float, subject: str) -> Mesh:
    """A sheet, raised by its height, or those faces of any other mesh that do not face down."""
    normals = mesh.area_vectors()
    areas = np.linalg.norm(normals, axis=1)
    kept = (areas > 1e-9) & (is_sheet(mesh) | (normals[:, 2] > -0.5 * areas))
    if not kept.any():
        raise UserError(f"{subject} has no area: use a face or a closed curve.")
    return Mesh.from_faces(
        np.add(mesh.vertices, (0, 0, height)), list(compress(mesh.faces(), kept))
    )


def _is_plan(mesh: Mesh, role: str) -> bool:
    """Whether a mesh stands for the space above it.

    A sheet of context does not, nor does a sloping obstacle at the entrance: those are ground.
    """
    if role == "obstacle" and not is_level(mesh) and covers(mesh):
        return False
    return role != "context" and is_sheet(mesh)


def _mesh(
    entry: Table, meshes: _CountedMeshes, needs_faces: bool = True
) -> tuple[Mesh, dict[str, Any]]:
    reference, up = entry.text("mesh"), entry.choice("up", ("y", "z"), "y")
    if not reference:
        raise entry.refusal("mesh", "the name of an OBJ file")
    called = "it" if entry.is_object else f"'{reference}'"
    with blaming(entry.path if entry.is_object else entry.key_path("mesh")):
        mesh = meshes(reference, up, called)
        if needs_faces and not mesh.face_count:
            raise UserError(f"{called} has no faces: export it as a Wavefront OBJ with them.")
        if not len(mesh.vertices):
            raise UserError(f"{called} has no vertices.")
    return mesh, {"mesh": reference, "up": up}


def _drawn(entry: Table, shape: str) -> tuple[Mesh, dict[str, Any]]:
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
    sheet = Mesh.from_faces(np.pad(distinct, ((0, 0), (0, 1))), [range(len(distinct))])
    if abs(sheet.area_vectors()[0, 2]) < 1e-9:
        raise entry.refusal("outline", wanted)
    return sheet, {"outline": corners}
