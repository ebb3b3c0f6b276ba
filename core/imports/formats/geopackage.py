"""GeoPackage: an SQLite database whose tables hold shapes as well-known binary."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ... import limits
from ...errors import UserError
from ...schema import Array
from ...text.decoding import decode
from ..layers import Layer
from .curves import straightened
from .features import layers_of, plain
from .files import NothingToRead, check_size, expecting
from .parts import shapes_of

_ENVELOPES = (0, 32, 48, 48, 64)  # bytes, by the flags of a geometry's header
_PLAIN_KINDS = {
    (kind + extra).to_bytes(4, order).rjust(5, bytes([order == "little"]))
    for kind in range(1, 7)
    for extra in (0, 1000)
    for order in ("big", "little")
}
_MOST_STEPS = 200_000_000  # of SQLite's, for one query: a view may never end


def read(path: Path) -> list[Layer]:
    check_size(path)
    with path.open("rb") as file:
        if file.read(16) != b"SQLite format 3\0":
            raise UserError(f"{path.name} is not a GeoPackage, or its start is damaged.")
    try:
        with _opened(path) as database, expecting(path, "a GeoPackage"):
            return _layers(path, database)
    except sqlite3.Error as error:
        raise UserError(
            f"{path.name} is damaged or cut short ({error}): download or export it again."
        ) from error


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    """Open the database in such a way that nothing is locked, or written beside it."""
    log = path.with_name(f"{path.name}-wal")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if log.is_file() and log.stat().st_size:
            # It is open in a GIS, and its latest edits are still in the log.
            check_size(log)
            shutil.copyfile(log, Path(scratch, "copy-wal"))
            address = shutil.copyfile(path, Path(scratch, "copy")).as_uri()
        else:
            address = f"{path.absolute().as_uri()}?immutable=1"
        if not address.startswith("file:///"):  # SQLite takes a network share only as a path
            address = address.replace("file://", "file:////", 1)
        with closing(sqlite3.connect(address, uri=True)) as database:
            database.text_factory = _text
            database.set_progress_handler(lambda: 1, _MOST_STEPS)
            yield database


def _text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return decode(raw) or ""


def _layers(path: Path, database: sqlite3.Connection) -> list[Layer]:
    known = {name.lower() for (name,) in database.execute("SELECT name FROM sqlite_master")}
    if "gpkg_contents" not in known:
        raise UserError(
            f"{path.name} is a database, but not a GeoPackage: export it from QGIS as one."
        )
    notes = [
        f"{path.name}: {name} is a raster, which cannot be read: if it is terrain, save it from "
        "QGIS as an ASCII grid (.asc)."
        for name, kind in database.execute("SELECT table_name, data_type FROM gpkg_contents")
        if kind in ("tiles", "2d-gridded-coverage")
    ]
    query = "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns"
    tables = database.execute(query).fetchall() if "gpkg_geometry_columns" in known else []
    tables = [table for table in tables if table[0].lower() in known]
    counts = (database.execute(f"SELECT count(*) FROM {_quoted(name)}") for name, *_ in tables)
    limits.FEATURES.check(path.name, sum(count.fetchone()[0] for count in counts))
    layers: list[Layer] = []
    for name, column, system in tables:
        cursor = database.execute(f"SELECT * FROM {_quoted(name)}")
        keys, rows = [each[0] for each in cursor.description], cursor.fetchall()
        at = [key.lower() for key in keys].index(column.lower())
        fields = {key: [plain(row[n]) for row in rows] for n, key in enumerate(keys) if n != at}
        shapes = _shapes([row[at] for row in rows])
        layers += layers_of(path.name, name, shapes, fields, _system(database, system))
    if not layers:
        raise NothingToRead(notes[0] if notes else f"{path.name} has no features with shapes.")
    return [replace(layers[0], notes=(*layers[0].notes, *notes)), *layers[1:]]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _shapes(blobs: list[Any]) -> Array:
    wkbs = np.full(len(blobs), None, object)
    wkbs[:] = [blob[8 + _ENVELOPES[blob[3] >> 1 & 7] :] if blob else None for blob in blobs]
    is_plain = np.array([wkb is not None and wkb[:5] in _PLAIN_KINDS for wkb in wkbs], bool)
    shapes = np.full(len(blobs), None, object)
    shapes[is_plain] = shapely.from_wkb(wkbs[is_plain], on_invalid="ignore")
    # That leaves curves, measures, and rings that are not closed.
    rest = np.flatnonzero(shapely.is_missing(shapes))
    shapes[rest] = shapes_of([straightened(wkb) if wkb else None for wkb in wkbs[rest]])
    return shapes


def _system(database: sqlite3.Connection, number: int) -> str:
    query = (
        "SELECT organization, organization_coordsys_id, definition "
        "FROM gpkg_spatial_ref_sys WHERE srs_id = ?"
    )
    authority, code, definition = database.execute(query, (number,)).fetchone() or ("", 0, "")
    if str(authority).upper() in ("EPSG", "ESRI") and int(code) > 0:
        return f"{authority.upper()}:{code}"
    is_unknown = number <= 0 or not definition or "undefined" in definition[:40].lower()
    return "" if is_unknown else definition
