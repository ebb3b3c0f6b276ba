"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import os
import sys
import tempfile
from pathlib import Path

from .errors import UserError

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def user_folder(purpose: str) -> Path:
    """Our folder for "cache" or "settings", where this system keeps such things."""
    cache = purpose == "cache"
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA" if cache else "APPDATA") or "~"
    elif sys.platform == "darwin":
        base = "~/Library/Caches" if cache else "~/Library/Application Support"
    else:
        variable, usual = (
            ("XDG_CACHE_HOME", "~/.cache") if cache else ("XDG_CONFIG_HOME", "~/.config")
        )
        base = os.environ.get(variable) or usual
    return Path(base).expanduser() / "shape_evolution"


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error


def read_text(path: Path) -> str:
    """The file's text with plain line ends and spaces."""
    raw = read_bytes(path)
    for encoding in _likely_encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.rstrip("\x00\x1a")
        if "\x00" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    raise UserError(f"{path} is not a text file: save it as UTF-8.")


def _likely_encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if b"\x00" in raw[:2]:
        return ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def write_file(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one in place."""
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise UserError(f"Cannot write {path}: {error.strerror}.") from error


def require_writable(folder: Path) -> None:
    """Make the folder, and refuse it now rather than after a long search."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UserError(f"Cannot write to the folder {folder}: {error.strerror}.") from error
