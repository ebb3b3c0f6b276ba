"""Where numba keeps compiled kernels, and loading numba with a clear message if it fails."""

import contextlib
import hashlib
import importlib
import os
import shutil
import sys
from pathlib import Path

from .errors import UserError
from .files import user_folder

_VERSIONS_KEPT = 3


def user_cache() -> Path:
    """The cache folder for use outside Blender."""
    return user_folder("cache")


def load_numba(cache: Path) -> None:
    """Import numba with its cache below `cache`. Call this before importing any kernel."""
    if "numba" in sys.modules:
        return
    folder = cache / f"kernels-{_kernel_digest()}"
    # If the folder is read-only, numba finds a place of its own.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        by_last_use = sorted(cache.glob("kernels-*"), key=lambda path: path.stat().st_mtime)
        for stale in by_last_use[:-_VERSIONS_KEPT]:
            shutil.rmtree(stale)
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    try:
        importlib.import_module("numba")
    except Exception as error:  # a broken binary wheel can raise nearly anything
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        raise UserError(
            f"numba will not load ({cause}): install Shape Evolution again, "
            "from the download made for this system."
        ) from error


def _kernel_digest() -> str:
    # numba notices an edit to a kernel's own file, but not to a kernel or a constant that it uses.
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        is_compiled = any(
            mark in source for mark in (b"\n@kernel", b"\n@subroutine", b"\n@inlined")
        )
        if is_compiled or path.stem in ("jit", "compiling") or "languages" in path.parts[-3:]:
            digest.update(source)
    return digest.hexdigest()[:12]
