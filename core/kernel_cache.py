"""Where numba keeps compiled kernels, and loading numba with a clear message if it fails."""

import importlib
import os
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from . import sources
from .errors import UserError
from .files import user_folder

_VERSIONS_KEPT = 4  # of each source file's kernels

_chosen: Path | None = None


def user_cache() -> Path:
    """The cache folder for use outside Blender."""
    return user_folder("cache")


def load_numba(cache: Path) -> None:
    """Import numba, and keep kernels below `cache`. Call this before importing any kernel."""
    global _chosen
    _chosen = _chosen or cache
    try:
        importlib.import_module("numba")
    except Exception as error:  # a broken binary wheel can raise nearly anything
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        raise UserError(
            f"numba will not load ({cause}): install Shape Evolution again, "
            "from the download made for this system."
        ) from error


@cache
def folder_for(source: Path) -> Path:
    """numba notices an edit to a kernel's own file, but not to a function or constant it uses."""
    name = f"{source.parent.name}.{source.stem}"
    folder = (_chosen or user_cache()) / "kernels" / f"{name}-{sources.digest(source)}"
    # If the folder is read-only, numba finds a place of its own.
    with suppress(OSError):
        if not folder.is_dir():
            by_last_use = sorted(folder.parent.glob(f"{name}-*"), key=os.path.getmtime)
            for stale in by_last_use[: 1 - _VERSIONS_KEPT]:
                shutil.rmtree(stale, ignore_errors=True)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
    return folder
