"""Reading text however it was saved, and writing files whole or not at all."""

import errno
import os
import secrets
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from platformdirs import PlatformDirs

from .. import limits
from ..errors import UserError
from ..text.decoding import decode

_NAME = "shape_evolution"
_WAITS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)  # s, for a file that another program holds


def user_folder(purpose: str) -> Path:
    """Return our folder for "cache" or "settings", where this system keeps such things."""
    is_cache = purpose == "cache"
    if sys.platform == "darwin":  # platformdirs would follow XDG's variables, and lose presets
        return Path.home() / "Library" / ("Caches" if is_cache else "Application Support") / _NAME
    folders = PlatformDirs(_NAME, appauthor=False, roaming=True, opinion=False)
    return folders.user_cache_path if is_cache else folders.user_config_path


def read_text(path: Path, limit: limits.Limit = limits.TEXT_SIZE, may_be_pipe: bool = False) -> str:
    """Return the file's text with plain line ends and spaces. The limit is in megabytes."""
    try:
        raw = _read_bytes(path, limit, may_be_pipe)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    except ValueError as error:
        raise UserError(f"Cannot read {str(path)!r}: no file here can have that name.") from error
    if (text := decode(raw)) is None:
        raise UserError(f"{path} is not a text file: save it as plain text, in UTF-8.")
    return text


def _read_bytes(path: Path, limit: limits.Limit, may_be_pipe: bool) -> bytes:
    status = path.stat()
    if may_be_pipe and stat.S_ISFIFO(status.st_mode):
        return _read_pipe(path, limit)
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
        raise UserError(f"Cannot read {path}: it is {kind}, not a file.")
    limit.check(path, status.st_size / limits.MEGABYTE)
    with path.open("rb") as file:
        return file.read(status.st_size)


def _read_pipe(path: Path, limit: limits.Limit) -> bytes:
    # Opened in the usual way, a pipe that nothing writes to would be waited on for ever.
    unwaiting = getattr(os, "O_NONBLOCK", 0)
    with os.fdopen(os.open(path, os.O_RDONLY | unwaiting), "rb") as pipe:
        if unwaiting:
            os.set_blocking(pipe.fileno(), True)
        raw = pipe.read(limit.most * limits.MEGABYTE + 1)
    if len(raw) > limit.most * limits.MEGABYTE:
        raise UserError(limit.passed_by(path))
    return raw


def patiently(action: Callable[[], object]) -> None:
    """Keep trying for a moment, as a virus scanner or a syncing program may hold a new file."""
    for wait in _WAITS:
        try:
            action()
            return
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        time.sleep(wait)
    action()


def write_file(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one in place."""
    draft = _draft_in(path.parent)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(
                content.encode(errors="replace") if isinstance(content, str) else content
            )
            patiently(partial(draft.replace, path))
        finally:
            _discard(draft)
    except OSError as error:
        raise UserError(f"Cannot write {path}: {error.strerror}.") from error


def require_writable(folder: Path) -> None:
    """Make the folder, and refuse it now rather than after a long search."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not by tempfile, which on Windows answers "access denied" by trying two billion names.
        (probe := _draft_in(folder)).touch()
        _discard(probe)
    except OSError as error:
        raise UserError(f"Cannot write to the folder {folder}: {error.strerror}.") from error


def _draft_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(4)}.part"


def _discard(draft: Path) -> None:
    with suppress(OSError):
        patiently(draft.unlink)
