"""Where numba keeps compiled kernels, and loading numba with a clear message if it fails."""

import ctypes
import hashlib
import importlib
import os
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..errors import UserError
from ..storage.files import user_folder

_VERSIONS_KEPT = 6  # of each kernel
_RUNTIME = "Microsoft Visual C++ Redistributable (for MSVCP140.dll)"

_chosen: Path | None = None


def user_cache() -> Path:
    """Return the cache folder for use outside Blender."""
    return named_cache() or user_folder("cache")


def named_cache() -> Path | None:
    """Return the folder that the user has named, for Blender and the command line to share."""
    named = os.environ.get("SHAPE_EVOLUTION_CACHE")
    return Path(named).expanduser().absolute() if named else None


def load_numba(cache: Path) -> None:
    """Import numba, and keep kernels below `cache`. Call this before importing any kernel."""
    global _chosen
    _chosen = _chosen or cache
    if "numba" not in sys.modules:
        _lend_runtime()
    try:
        numba = importlib.import_module("numba")
    except Exception as error:  # a broken binary wheel can raise nearly anything
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        first = f"install the latest {_RUNTIME}, or else " if sys.platform == "win32" else ""
        raise UserError(
            f"numba will not load ({cause}): {first}install Shape Evolution again, "
            "from the download made for this system."
        ) from error
    if numba.config.DISABLE_JIT:
        raise UserError("Shape Evolution cannot run without compiling: unset NUMBA_DISABLE_JIT.")


def blender_runtimes() -> list[str]:
    """Return the folders of Blender's C++ runtime on Windows, which its python.exe misses."""
    folders = (parent / "blender.crt" for parent in Path(sys.executable).parents[:4])
    return [str(folder) for folder in folders if folder.is_dir()]


def _lend_runtime() -> None:
    if sys.platform == "win32":
        # The system's comes first: Blender's is older, and newer code can crash on an old one.
        try:
            ctypes.CDLL("msvcp140.dll")
        except OSError:
            for folder in blender_runtimes():
                os.add_dll_directory(folder)


@cache
def folder_for(name: str, digest: str, source: str) -> Path:
    """Return the folder for one version of something compiled, wherever its source may lie.

    It is beside `source` only if the cache cannot be made. numba itself tells processors apart.
    """
    version = hashlib.sha256(f"{digest} {_makers()}".encode()).hexdigest()[:12]
    for root in (_chosen or user_cache(), Path(source).with_name("__pycache__")):
        folder = root / "kernels" / f"{name}-{version}"
        with suppress(OSError):
            if not folder.is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                _drop_stale(folder.parent, name)
            with suppress(OSError):  # a read-only folder can still be loaded from
                os.utime(folder)
            break
    return folder


def _makers() -> str:
    # numpy 2 changed the rules for types.
    numba, numpy = map(importlib.import_module, ("numba", "numpy"))
    versions = sys.implementation.cache_tag, numba.__version__, numpy.__version__.partition(".")[0]
    return repr((*versions, numba.config.BOUNDSCHECK, int(numba.config.OPT)))


def _drop_stale(kernels: Path, name: str) -> None:
    with suppress(OSError):  # another process may be dropping them too
        by_last_use = sorted(kernels.glob(f"{name}-*"), key=os.path.getmtime)
        for stale in by_last_use[:-_VERSIONS_KEPT]:
            shutil.rmtree(stale, ignore_errors=True)
