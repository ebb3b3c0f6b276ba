"""What all formats need of the file system, and their ways of refusing a file."""

import os
import stat
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ... import limits
from ...errors import UserError
from ...storage.files import read_text
from ...text.decoding import decode

_START = 65_536  # bytes
# What follows from a structure that is not as its format says.
_FAULTS = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


class NothingToRead(UserError):
    """A file is sound, but of no use. Among files that are of use, this is only a note."""


@contextmanager
def expecting(path: Path, label: str) -> Iterator[None]:
    """Turn the faults that a wrongly built file causes into a sentence."""
    try:
        yield
    except (*_FAULTS, struct.error) as error:
        raise UserError(
            f"{path.name} is damaged: it is not built as {label} must be, so export it again."
        ) from error


def cut_short(path: Path) -> UserError:
    return UserError(f"{path.name} is cut short: download or copy it again.")


def check_size(path: Path) -> None:
    limits.MAP_SIZE.check(path.name, path.stat().st_size / limits.MEGABYTE)


def map_text(path: Path) -> str:
    return read_text(path, limits.MAP_TEXT_SIZE)


def start_of(path: Path) -> str:
    """Return a file's first characters. If it is not text, there is one for each byte."""
    if not stat.S_ISREG(path.stat().st_mode):
        raise UserError(f"Cannot read {path}: it is a device or a pipe, not a file.")
    with path.open("rb") as file:
        raw = file.read(_START)
    text = None if raw.startswith(b"\0\0'\n") else decode(raw)
    if not raw or (text is not None and len(raw) < _START and not text.strip()):
        raise UserError(f"{path.name} is empty.")
    return text or raw.decode("latin-1")


def beside(path: Path, suffix: str) -> Path | None:
    """Return the file of the same name with another ending, in either case, if there is one."""
    if (plain := path.with_suffix(suffix)).is_file():
        return plain
    wanted = plain.name.lower()
    alike = (each for each in path.parent.iterdir() if each.name.lower() == wanted)
    return next((each for each in alike if each.is_file()), None)


def stated_system(path: Path) -> str:
    """Return the reference system in the .prj beside a file, or nothing."""
    prj = beside(path, ".prj")
    return (decode(prj.read_bytes()[:_START]) or "").strip() if prj else ""


def is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def files_in(folder: Path) -> list[Path]:
    """Return the files in a folder and in those below it. A geodatabase counts as a file."""
    found: list[Path] = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        names += [name for name in folders if name.lower().endswith(".gdb")]
        folders[:] = sorted(name for name in folders if not is_hidden(name) and name not in names)
        found += [Path(parent, name) for name in sorted(names) if not is_hidden(name)]
        if len(found) + count > limits.MAP_FILES.most:
            raise UserError(limits.MAP_FILES.passed_by(folder.name))
    return found
