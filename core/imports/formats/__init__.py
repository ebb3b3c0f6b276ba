"""The registry of the formats that a site is read from. It loads no library until one is read.

To add a format, write a module in this folder with `read(path: Path) -> list[Layer]`, and give it
a line in `FORMATS`.
"""

import gc
import importlib
import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import UserError
from ..layers import Layer
from . import archives
from .files import NothingToRead, beside, files_in, start_of
from .foreign import foreign_advice


@dataclass(frozen=True)
class Format:
    """A Format is a kind of file, known by how it starts or else by the ending of its name."""

    label: str
    suffixes: tuple[str, ...]  # in lower case, with their dots
    module: str  # in this folder; it is loaded on first use
    start: str = ""  # a pattern that matches the first 64 kB of no other format, as text

    def read(self, path: Path) -> list[Layer]:
        return importlib.import_module(f".{self.module}", __package__).read(path)


FORMATS = [
    Format("Shapefile", (".shp",), "shapefile", "\0\0'\n"),
    Format("GeoPackage", (".gpkg",), "geopackage", "SQLite format 3\0"),
    Format("CityJSON", (".cityjson", ".jsonl"), "cityjson", r'\s*\{.*?"City(JSON|Objects)"'),
    Format(
        "GeoJSON",
        (".geojson", ".json", ".geojsonl", ".geojsons", ".ndjson"),
        "geojson",
        r'(?!.*"arcs")[\s\x1e]*[{\[].*?"(Feature|FeatureCollection|coordinates)"',
    ),
    Format("OpenStreetMap", (".osm",), "osm", r"\s*(<[?!].*?)?<osm[\s>]"),
    Format("DXF", (".dxf",), "dxf", r"AutoCAD Binary DXF|\s*(999 *\r?\n[^\n]*\n *)*0\s+SECTION\s"),
    Format("ASCII grid", (".asc",), "grid", r"(?i:\s*n(cols|rows)\s+\d)"),
    Format("XYZ points", (".xyz", ".txt", ".csv", ".pts"), "grid"),
]

# What goes with a file of the same name. Choosing one chooses that file.
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".cst", ".qpj", ".qix", ".sbn", ".sbx", ".qmd", ".fix")
_BY_PRODUCTS = (".shp.xml", ".aux.xml", ".qml", ".lyr", ".gpkg-wal", ".gpkg-shm")
# These say little of what a file holds. In a folder, such a file is read only if it can be.
_VAGUE = (".json", ".jsonl", ".xml", ".txt", ".csv")
_READ_ME = 100_000  # bytes: a larger one is data, and the user is told why it was not read
_OWN = tuple(suffix for each in FORMATS for suffix in each.suffixes)
SUFFIXES = tuple(dict.fromkeys((*_OWN, ".xml", *archives.SUFFIXES, *_SIDECARS[:4])))


def read_files(paths: Iterable[Path | str]) -> list[Layer]:
    """Return the layers in these files, folders and archives: at least one, with unique keys."""
    was_collecting = gc.isenabled()
    gc.disable()  # it would walk millions of young lists again and again for nothing
    try:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
            np.errstate(all="ignore"),
        ):
            return _Reader(Path(scratch)).read_all([Path(path) for path in paths])
    except OSError as error:
        raise UserError(f"Cannot read {error.filename or 'a file'}: {error.strerror}.") from error
    finally:
        if was_collecting:
            gc.enable()


class _Reader:
    """It reads each file once, and remembers why it passed any over."""

    def __init__(self, scratch: Path) -> None:
        self.unpacker = archives.Unpacker(scratch, (*SUFFIXES, *_SIDECARS))
        self.found: dict[Path, list[Layer]] = {}
        self.passed: list[str] = []

    def read_all(self, paths: list[Path]) -> list[Layer]:
        try:
            for path in paths:
                self._read(path, is_chosen=True)
        except UserError as error:
            raise UserError(self.unpacker.as_packed(str(error))) from error
        passed = [self.unpacker.as_packed(sentence) for sentence in dict.fromkeys(self.passed)]
        if not (layers := self._named_apart()):
            raise UserError(passed[0] if passed else f"Choose a file of {_labels()}.")
        return [replace(layers[0], notes=(*layers[0].notes, *passed)), *layers[1:]]

    def _read(self, path: Path, is_chosen: bool) -> None:
        name = path.name.lower()
        if path.is_dir() and not name.endswith(".gdb"):
            self._read_among(path, files_in(path))
        elif name.endswith((*_SIDECARS, *_BY_PRODUCTS)):
            if is_chosen or name.endswith(".shx"):
                self._read_owner(path)
        elif (real := Path(os.path.realpath(path))) not in self.found:
            self.found[real] = []
            try:
                self._read_file(path, real, is_chosen)
            except NothingToRead as error:
                self.passed.append(str(error))

    def _read_file(self, path: Path, real: Path, is_chosen: bool) -> None:
        name = path.name.lower()
        if not is_chosen and not name.endswith(SUFFIXES):
            if advice := foreign_advice(path, ""):
                self.passed.append(advice)
            return
        if not is_chosen and name.endswith(_VAGUE) and not path.stat().st_size:
            return
        start = "" if path.is_dir() else start_of(path)
        known = [each for each in FORMATS if each.start and re.match(each.start, start, re.DOTALL)]
        if not known and (advice := foreign_advice(path, start)):
            raise UserError(advice) if is_chosen else NothingToRead(advice)
        if not known and archives.is_archive(path, start):
            self._read_among(path, self.unpacker.unpack(path, start))
        elif known:
            self.found[real] = known[0].read(path)
        else:
            try:
                self.found[real] = _by_ending(path).read(path)
            except UserError as error:
                if is_chosen or not name.endswith(_VAGUE):
                    raise
                if path.stat().st_size > _READ_ME:
                    self.passed.append(str(error))

    def _read_among(self, holder: Path, paths: list[Path]) -> None:
        count = len(self.passed)
        for path in paths:
            self._read(path, is_chosen=holder.suffix.lower() in (".gz", ".bz2"))
        if len(self.passed) == count and not any(self.found.values()):
            self.passed.append(f"{holder.name} holds no file of {_labels()}.")

    def _read_owner(self, path: Path) -> None:
        path.stat()
        if path.name.lower().endswith(_BY_PRODUCTS):
            return
        if owner := next(filter(None, (beside(path, suffix) for suffix in _OWN)), None):
            self._read(owner, is_chosen=True)
        else:
            self.passed.append(
                f"{path.name} holds no shapes, and {path.stem}.shp, which would, is not beside it."
            )

    def _named_apart(self) -> list[Layer]:
        """Return all the layers. Files that share a name are told apart by their folders."""
        filled = {path: layers for path, layers in self.found.items() if layers}
        names = Counter(layers[0].file for layers in filled.values())
        taken: Counter[str] = Counter()
        named: list[Layer] = []
        for path, layers in filled.items():
            name = layers[0].file
            name = f"{path.parent.name}/{name}" if names[name] > 1 else name
            taken[name] += 1
            name = f"{name} ({taken[name]})" if taken[name] > 1 else name
            named += [replace(layer, file=name) for layer in layers]
        return named


def _by_ending(path: Path) -> Format:
    for each in FORMATS:
        if path.name.lower().endswith(each.suffixes):
            return each
    raise UserError(f"{path.name} is in no format that can be read: use {_labels()}.")


def _labels() -> str:
    *others, last = (each.label for each in FORMATS)
    return f"{', '.join(others)} or {last}"
