"""Esri's Shapefile. Only the .shp is needed: the other files add fields and a reference system."""

import io
import struct
import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapefile as pyshp
import shapely

from ... import limits
from ...errors import UserError
from ...schema import Floats, Ints
from ..layers import Layer
from .dbase import read_table
from .features import layers_of
from .files import NothingToRead, beside, check_size, cut_short, expecting, stated_system
from .parts import HOLE, LINE, POINT, SHELL, Part, Parts, nested
from .solids import has_walls, normals_of, solids

_HEADER = 100  # bytes
_MAGIC = b"\0\0'\n"
_STRIP, _FAN = 0, 1  # kinds of a multipatch's parts; the others are rings
_NO_DATA = -1e38
_IN_PLANE = 0.05  # m


def read(path: Path) -> list[Layer]:
    records = _records(path)
    fields: dict[str, list[Any]] = {}
    notes = []
    if table := beside(path, ".dbf"):
        fields, is_deleted = read_table(table)
        if len(is_deleted) != len(records):
            raise UserError(
                f"{path.name} has {len(records):,} shapes, but {table.name} has "
                f"{len(is_deleted):,} rows: they do not belong together, so export them again."
            )
        rows = np.flatnonzero(~is_deleted).tolist()
        records = [records[row] for row in rows]
        fields = {key: [values[row] for row in rows] for key, values in fields.items()}
    else:
        notes.append(f"{path.name} has no heights or names, as {path.stem}.dbf is not beside it.")
    with expecting(path, "a Shapefile"):
        parts = Parts.of([part for row, each in enumerate(records) for part in _parts(row, each)])
        parts.points[parts.points < _NO_DATA] = np.nan
        parts = parts.only(parts.sizes > 0)
        is_face = has_walls(parts) & (parts.roles == SHELL)
        is_face &= np.bincount(parts.owners)[parts.owners] > 1
        footprints, models = solids(_holes_marked(parts.only(is_face)), len(records))
        shapes = _nested(parts.only(~is_face)).shapes(len(records))
    shapes = np.where(shapely.is_missing(shapes), footprints, shapes)
    crs = stated_system(path)
    if layers := layers_of(path.name, "", shapes, fields, crs, notes=notes, models=models):
        return layers
    raise NothingToRead(f"{path.name} has no features with shapes.")


def _records(path: Path) -> list[Any]:
    check_size(path)
    raw = path.read_bytes()
    if not raw.startswith(_MAGIC):
        raise UserError(f"{path.name} is not a Shapefile, or its start is damaged.")
    if len(raw) < _HEADER:
        raise cut_short(path)
    with expecting(path, "a Shapefile"):
        spans = _spans(path, raw)
    if any(end > len(raw) for _, end in spans):
        raise cut_short(path)
    # An edited file has gaps and old records, which only its index steps over.
    body = b"".join(raw[start:end] for start, end in spans)
    header = raw[:24] + struct.pack(">i", (_HEADER + len(body)) // 2) + raw[28:_HEADER]
    with expecting(path, "a Shapefile"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return list(pyshp.Reader(shp=io.BytesIO(header + body)).iterShapes())
        except (pyshp.ShapefileException, MemoryError) as error:
            raise ValueError from error


def _spans(path: Path, raw: bytes) -> list[tuple[int, int]]:
    """Return where each record starts and ends: by the index, if it is there and it fits."""
    if (index := beside(path, ".shx")) and index.stat().st_size > _HEADER:
        limits.FEATURES.check(path.name, (index.stat().st_size - _HEADER) // 8)
        listed = index.read_bytes()
        entries = [listed[at : at + 8] for at in range(_HEADER, len(listed), 8)]
        if len(listed) == 2 * int.from_bytes(listed[24:28]):
            starts = [2 * int.from_bytes(entry[:4]) for entry in entries]
            pairs = list(zip(starts, entries, strict=True))
            spans = [(at, at + 8 + 2 * int.from_bytes(entry[4:])) for at, entry in pairs]
            fits = all(raw[at + 4 : at + 8] == entry[4:] for at, entry in pairs)
            if fits and len(set(starts)) == len(starts):
                return spans
    spans, at = [], _HEADER
    end = 2 * int.from_bytes(raw[24:28])
    while at < (end if end > _HEADER else len(raw)):
        size = 2 * int.from_bytes(raw[at + 4 : at + 8])
        if at + 8 > len(raw):
            raise cut_short(path)
        if size < 4:
            raise ValueError
        spans.append((at, at := at + 8 + size))
        if len(spans) > limits.FEATURES.most:
            raise UserError(limits.FEATURES.passed_by(path.name))
    return spans


def _parts(row: int, record: Any) -> Iterator[Part]:
    points = record.points
    if heights := getattr(record, "z", None):
        points = [(point[0], point[1], z) for point, z in zip(points, heights, strict=True)]
    is_patch = record.shapeType == pyshp.MULTIPATCH
    role = SHELL if is_patch else {3: LINE, 5: SHELL}.get(record.shapeType % 10, POINT)
    if role == POINT:
        yield row, role, points
        return
    for number, (start, end) in enumerate(pairwise([*record.parts, len(points)])):
        run, kind = points[start:end], record.partTypes[number] if is_patch else None
        if kind not in (_STRIP, _FAN):
            yield row, role, run
            continue
        for n in range(len(run) - 2):
            triangle = [run[0 if kind == _FAN else n], run[n + 1], run[n + 2]]
            yield row, role, triangle[::-1] if kind == _STRIP and n % 2 else triangle


def _nested(parts: Parts) -> Parts:
    """Return the parts with holes marked and in order. Many programs turn rings the wrong way."""
    counts = np.bincount(parts.owners[parts.roles == SHELL], minlength=1)
    if counts.max() < 2:
        return parts
    rings = np.split(parts.points, parts.sizes.cumsum()[:-1])
    order, roles = np.arange(len(rings)), parts.roles.copy()
    for owner in np.flatnonzero(counts > 1):
        first = np.searchsorted(parts.owners, owner)
        own = slice(first, first + counts[owner])
        roles[own], numbers = np.transpose(nested([ring.tolist() for ring in rings[own]]))
        order[own] = first + numbers
    return Parts(np.concatenate([rings[n] for n in order]), parts.sizes[order], roles, parts.owners)


def _holes_marked(faces: Parts) -> Parts:
    """Return faces in space, in which a ring is a hole if it lies in the face before it."""
    if not len(faces.sizes):
        return faces
    starts: Ints = np.append(0, faces.sizes.cumsum())
    normals, roles, owners = normals_of(faces), faces.roles.copy(), faces.owners.tolist()
    # A box as its low corner and less its high one: it is in another if none of these is less.
    boxes = np.minimum.reduceat(np.hstack([faces.points, -faces.points]), starts[:-1])
    boxes[:, [2, 5]] = boxes[:, [2, 5]].round(2)
    listed, shell = boxes.tolist(), 0

    def points_of(ring: int) -> Floats:
        return faces.points[starts[ring] : starts[ring + 1]]

    for ring in range(1, len(roles)):
        if (
            owners[ring] == owners[shell]
            and all(map(float.__ge__, listed[ring], listed[shell]))
            and _lies_in(points_of(ring), points_of(shell), normals[shell])
        ):
            roles[ring] = HOLE
        else:
            shell = ring
    return faces._replace(roles=roles)


def _lies_in(ring: Floats, face: Floats, normal: Floats) -> bool:
    if min(len(ring), len(face)) < 4 or not normal.any():
        return False
    if np.abs((ring - face[0]) @ normal).max() > _IN_PLANE * np.linalg.norm(normal):
        return False
    inner, outer = (
        shapely.Polygon(np.delete(each, np.abs(normal).argmax(), 1)) for each in (ring, face)
    )
    return bool(
        inner.is_valid and outer.is_valid and inner.area < outer.area and outer.covers(inner)
    )
