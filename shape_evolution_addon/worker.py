"""The one worker process, which stays warm between runs."""

import sys
from pathlib import Path

import bpy

from ..core.kernel_cache import user_cache
from ..core.worker.client import Worker

_worker: Worker | None = None


def get() -> Worker:
    global _worker
    if _worker is None or not _worker.is_alive:
        shut_down()
        # The first releases of 4.2 do not say how to start their Python.
        arguments = getattr(bpy.app, "python_args", ("-I",))
        _worker = Worker([sys.executable, *arguments], _cache())
    return _worker


def shut_down() -> None:
    global _worker
    if _worker is not None:
        _worker.close()
        _worker = None


def _cache() -> Path:
    package = __name__.rsplit(".", 2)[0]
    if package.startswith("bl_ext."):
        return Path(bpy.utils.extension_path_user(package, path="cache"))
    return user_cache()
