"""The one worker process, which stays warm between runs."""

import sys
from contextlib import suppress
from pathlib import Path

import bpy

from ..core.errors import UserError
from ..core.kernels.cache import named_cache, user_cache
from ..core.worker.client import Worker

current: Worker | None = None
_language = ""  # of the last request


def get(language: str) -> Worker:
    """For a request in this language. Work that is left over from another is not waited for."""
    global current, _language
    if current and current.is_busy and language != _language:
        with suppress(UserError):
            current.poll()
        if current.is_busy:
            shut_down()
    if current is None or not current.is_alive:
        shut_down()
        # The first releases of 4.2 do not say how to start their Python.
        arguments = getattr(bpy.app, "python_args", ("-I",))
        current = Worker([sys.executable, *arguments], _cache())
    _language = language
    return current


def compiled() -> float | None:
    """About what share is done, while the worker is compiling."""
    return current.compiled if current else None


def shut_down() -> None:
    global current
    if current is not None:
        current.close()
        current = None


def _cache() -> Path:
    package = __name__.rsplit(".", 2)[0]
    if package.startswith("bl_ext.") and not named_cache():
        return Path(bpy.utils.extension_path_user(package, path="cache"))
    return user_cache()
