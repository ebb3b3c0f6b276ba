"""Finding a file that a brief names, whichever system the brief was written on."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import UserError, clipped, suggest
from ..text.decoding import misreadings, plain_text

PATH_KEYS = ("mesh", "grammar", "program", "brief")


def file_or_named(
    source: str, folder: Path, known: Callable[[], Mapping[str, Path]], noun: str
) -> Path:
    """Find a file by its path from the folder, or else a ready-made one by its name."""
    own = locate(source, folder)
    if is_there(own) and not own.is_dir():
        return own
    named = known()
    has_folder = "/" in source or "\\" in source
    is_path = "." in source or (is_there(own) and source.strip())
    if has_folder or (is_path and key_of(source) not in named):
        return own
    return path_by_name(source, named, noun)


def path_by_name(name: str, named: Mapping[str, Path], noun: str) -> Path:
    if path := named.get(key_of(name)):
        return path
    raise UserError(f"There is no {noun} '{clipped(name)}': {suggest(name, named)}")


def key_of(name: str) -> str:
    return re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name[:200]).lower()).strip("_")[:80]


def locate(written: str, folder: Path) -> Path:
    """Return the file that is meant, or if there is none, the path as it was written."""
    text = written.strip().strip('"').replace("\\", "/")
    if written.lstrip().startswith("//"):
        # Blender's way to say "beside this file", and one way to name a network share.
        beside = _on_disk(folder / text.strip("/"))
        return beside if is_there(beside) or not is_there(Path(text)) else Path(text)
    if is_there(folder / written):
        return folder / written
    return _on_disk(Path.home() / text[2:] if text.startswith("~/") else folder / text)


def is_there(path: Path) -> bool:
    """Return whether it exists. Unlike Path.exists, answer for a name that is too long."""
    return os.path.exists(path)  # noqa: PTH110


def _on_disk(path: Path) -> Path:
    if is_there(path):
        return path
    found = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        names = [part] if is_there(found / part) else _spellings(part, found)
        if len(names) != 1:
            return path
        found /= names[0]
    return found


def _spellings(wanted: str, folder: Path) -> list[str]:
    """Return the folder's names that differ only in case, in stored accents, or by code page."""
    with suppress(OSError):
        names, folded = [path.name for path in folder.iterdir()], _folded(wanted)
        return [name for name in names if _folded(name) == folded] or [
            name
            for name in names
            if not name.isascii() and folded in map(_folded, misreadings(_composed(name)))
        ]
    return []


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name[:1000])


def _folded(name: str) -> str:
    return _composed(plain_text(name)).casefold()
