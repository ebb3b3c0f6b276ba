"""Replacing a run's or a study's results, in a folder that may hold the user's own files too.

A record in the folder lists what was written, with a digest of each. Nothing else is ever deleted.
"""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from ..errors import UserError
from .file_sets import drafting, files_in, install
from .files import write_file
from .stored import read_stored

RESULT_FILE = "result.json"
_RECORD, _FORMAT = Path(".shape_evolution_files.json"), 1


@contextmanager
def replacing_results(
    folder: Path, supersedes: bool, tell: Callable[[str], None], owned: Collection[str] = ()
) -> Iterator[Path]:
    """Yield a folder to write into. The earlier results stay in place until the new are whole.

    Then they move to a folder of their own, unless the new supersede them. So does any file that is
    in the way, or that the user has edited. `owned` are files to delete, though unrecorded.
    """
    with drafting(folder) as drafts:
        yield drafts
        digests = {name.as_posix(): _digest(drafts / name) for name in files_in(drafts)}
        write_file(drafts / _RECORD, json.dumps({"format": _FORMAT, "files": digests}, indent=1))
        names, recorded = files_in(drafts), _recorded(folder)
        superseded = {Path(name) for name in owned if (folder / name).is_file()}
        if supersedes and recorded:
            superseded |= {name for name in recorded if _digest(folder / name) == recorded[name]}
            superseded.add(_RECORD)
        in_the_way = filter(None, (_obstacle(folder, name) for name in names))
        kept, earlier = sorted({*recorded, *in_the_way} - superseded), spare_folder(folder)
        install(drafts, names, sorted(superseded), [(folder / n, earlier / n) for n in kept])
    for emptied in {name.parent for name in recorded} - {Path()}:
        with suppress(OSError):
            (folder / emptied).rmdir()
    if kept and supersedes:
        listed = ", ".join(map(str, kept[:3])) + f" and {len(kept) - 3} more" * (len(kept) > 3)
        tell(f"Files that were edited, or in the way, are now in {earlier}: {listed}.")
    elif kept:
        tell(f"The results that were in {folder} are now in {earlier}.")


def spare_folder(folder: Path) -> Path:
    paths = (folder / f"earlier_{number}" for number in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def _obstacle(folder: Path, name: Path) -> Path | None:
    """Return what stands in a file's place or in its folder's. A link could lead anywhere."""
    for part in (*reversed(name.parents[:-1]), name):
        path = folder / part
        if path.is_symlink() or (path.exists() and (part == name or not path.is_dir())):
            return part
    return None


def _recorded(folder: Path) -> dict[Path, object]:
    """Return the recorded files that are still there. A stranger's record may name any path."""
    listed = {}
    with suppress(UserError):
        if (folder / _RECORD).is_file():
            listed = read_stored(folder / _RECORD, _FORMAT).get("files", {})
    if not isinstance(listed, dict):
        return {}
    homes = {text.partition("/")[0] for text in listed}
    top = [path for path in folder.iterdir() if path.name in homes and not path.is_symlink()]
    below = [path for home in top if home.is_dir() for path in home.iterdir()]
    return {
        name: listed[name.as_posix()]
        for path in (*top, *below)
        if (name := path.relative_to(folder)).as_posix() in listed
        and path.is_file()
        and not path.is_symlink()
    }


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
