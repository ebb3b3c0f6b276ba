"""Writing files that belong together, so that all of them arrive or none does."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from ..errors import UserError
from .files import patiently, require_writable


@contextmanager
def writing_together(folder: Path) -> Iterator[Path]:
    """Yield a folder, whose files then replace their namesakes in `folder`."""
    with drafting(folder) as drafts:
        yield drafts
        names = files_in(drafts)
        install(drafts, names, [name for name in names if os.path.lexists(folder / name)])


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Yield a hidden folder in `folder`: on the same disk, so that moving out takes no space."""
    require_writable(folder)
    # Not by mkdtemp, whose files would be their owner's alone on Windows.
    drafts = folder / f".drafts_{secrets.token_hex(4)}"
    unchanged = "The files that were there are unchanged."
    try:
        drafts.mkdir()
        yield drafts
    except OSError as error:
        path = str(error.filename or folder).replace(str(drafts), str(folder))
        raise UserError(f"Cannot write {path}: {error.strerror}. {unchanged}") from error
    except UserError as error:
        raise UserError(f"{str(error).replace(str(drafts), str(folder))} {unchanged}") from error
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def files_in(drafts: Path) -> list[Path]:
    return sorted(path.relative_to(drafts) for path in drafts.rglob("*") if path.is_file())


def install(
    drafts: Path,
    names: list[Path],
    superseded: list[Path],
    set_aside: Iterable[tuple[Path, Path]] = (),
) -> None:
    """Move the drafts into place, and delete the superseded files. A failure undoes it all."""
    folder = drafts.parent
    # Outside the drafts, so that nothing is deleted with them if even the undoing fails.
    leaving = drafts.with_name(f"{drafts.name}_superseded")
    for path in (folder / name for name in superseded):
        if path.is_dir() and not path.is_symlink():
            raise IsADirectoryError(errno.EISDIR, "It is a folder", str(path))
    for name in names if superseded else ():
        patiently(partial(_flush, drafts / name))
    move_all(
        [
            *set_aside,
            *((folder / name, leaving / name) for name in superseded),
            *((drafts / name, folder / name) for name in names),
        ]
    )
    shutil.rmtree(leaving, ignore_errors=True)


def _flush(path: Path) -> None:
    """Put a file on the disk, since a network disk may say only now that it is full."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _move(source: Path, target: Path) -> None:
    if sys.platform == "win32":  # which moves no file while a program has it open
        patiently(partial(source.rename, target))
    else:
        source.rename(target)


def move_all(moves: Iterable[tuple[Path, Path]]) -> None:
    """Move files to places that are free. A failure, or Ctrl-C, puts everything back."""
    undoing: list[tuple[Path, Path | None]] = []
    try:
        for source, target in moves:
            for parent in (parent for parent in reversed(target.parents) if not parent.exists()):
                undoing.append((parent, None))
                parent.mkdir()
            undoing.append((target, source))
            _move(source, target)
    except BaseException:
        for made, origin in reversed(undoing):
            with suppress(OSError):
                if origin is None:
                    made.rmdir()
                elif not os.path.lexists(origin):
                    _move(made, origin)
        raise
