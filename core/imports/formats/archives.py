"""Zip, gzip and bzip2 files, unpacked into a scratch folder up to a limit."""

import bz2
import gzip
import lzma
import os
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from ... import limits
from ...errors import UserError
from ...text.decoding import decode
from .files import is_hidden

SUFFIXES = (".zip", ".gz", ".bz2")
_IS_LOCKED, _IS_UTF8 = 0x1, 0x800  # flags of a zip's entry
_DEEPEST = 3  # archives in archives, as some cadastres send them


def is_archive(path: Path, start: str) -> bool:
    return start.startswith(("PK\3\4", "\x1f\x8b", "BZh")) or path.suffix.lower() in SUFFIXES


class Unpacker:
    """The limits hold for all that one Unpacker unpacks."""

    def __init__(self, scratch: Path, wanted: tuple[str, ...]) -> None:
        self._scratch = scratch
        self._wanted = wanted  # endings; any other file is left empty, and known by its name
        self._depths: dict[Path, int] = {}
        self._folders: list[Path] = []
        self._size = 0

    def unpack(self, path: Path, start: str) -> list[Path]:
        """Return the files that were in an archive."""
        depth = self._depths.get(path, 0) + 1
        if depth > _DEEPEST:
            raise UserError(f"{path.name} is an archive deep inside others: unpack them first.")
        folder = self._scratch / str(len(self._folders)) / path.name
        folder.mkdir(parents=True)
        self._folders.append(folder)
        try:
            is_stream = start.startswith(("\x1f\x8b", "BZh"))
            files = self._inflate(path, folder, start) if is_stream else self._unzip(path, folder)
        except NotImplementedError as error:
            raise UserError(f"{path.name} is packed in an unusual way: unpack it first.") from error
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError) as error:
            if getattr(error, "errno", None):
                raise
            raise UserError(
                f"{path.name} is damaged or cut short: download or copy it again."
            ) from error
        self._depths.update(dict.fromkeys(files, depth))
        return files

    def as_packed(self, sentence: str) -> str:
        """Return the sentence with no word of the scratch folder."""
        for folder in self._folders:
            sentence = sentence.replace(f"{folder.parent}{os.sep}", "")
        return sentence

    def _unzip(self, path: Path, folder: Path) -> list[Path]:
        with zipfile.ZipFile(path) as archive:
            entries = {
                folder.joinpath(*parts): entry
                for entry in archive.infolist()
                if not entry.is_dir() and (parts := _parts(entry))
            }
            limits.MAP_FILES.check(path.name, len(entries) + len(self._depths))
            wanted = {file for file in entries if file.name.lower().endswith(self._wanted)}
            self._size += sum(entries[file].file_size for file in wanted)
            limits.UNPACKED_SIZE.check(path.name, self._size / limits.MEGABYTE)
            for file, entry in entries.items():
                if entry.flag_bits & _IS_LOCKED:
                    raise UserError(f"{path.name} has a password: unpack it first.")
                file.parent.mkdir(parents=True, exist_ok=True)
                # zipfile gives no more than the size that the entry declares.
                with file.open("wb") as copy:
                    if file in wanted:
                        with archive.open(entry) as packed:
                            while chunk := packed.read(limits.MEGABYTE):
                                copy.write(chunk)
        return sorted(entries)

    def _inflate(self, path: Path, folder: Path, start: str) -> list[Path]:
        file = folder / (path.stem if path.suffix.lower() in SUFFIXES else path.name)
        with (bz2.open if start[0] == "B" else gzip.open)(path) as packed, file.open("wb") as copy:
            while chunk := packed.read(limits.MEGABYTE):
                self._size += copy.write(chunk)
                if self._size > limits.UNPACKED_SIZE.most * limits.MEGABYTE:
                    raise UserError(limits.UNPACKED_SIZE.passed_by(path.name))
        return [file]


def _parts(entry: zipfile.ZipInfo) -> list[str]:
    """Return the names on the way to an entry, such that it stays in its folder; none to skip."""
    name = entry.filename
    if not entry.flag_bits & _IS_UTF8:
        name = decode(name.encode("cp437", "replace")) or name
    parts = PurePosixPath(name.replace("\\", "/")).parts
    safe = [re.sub(r'[\x00-\x1f<>:"|?*]', "_", part) for part in parts if part.strip("/. ")]
    return [] if any(map(is_hidden, safe)) else safe
