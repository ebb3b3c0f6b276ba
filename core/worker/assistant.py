"""A second process that compiles into the cache, since numba compiles on one core only."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Any

from ..errors import UserError
from .client import Worker


class Assistant:
    """It ends with its one job, or with the worker that started it."""

    def __init__(
        self, cache: Path, on_compiling: Callable[[str], None] | None, call: str, **arguments: Any
    ) -> None:
        """One whose progress nobody waits for gives way to any run that is going on."""
        options = sys.orig_argv[1 : sys.orig_argv.index("-P")]  # as this worker was started
        self._worker = Worker([sys.executable, *options], cache, gives_way=on_compiling is None)
        if on_compiling:
            self._worker.on_compiling = on_compiling
        self._thread = Thread(target=self._see_through, args=(call, arguments), daemon=True)
        self._thread.start()

    def dismiss(self) -> None:
        self._worker.process.kill()
        self._thread.join()

    def _see_through(self, call: str, arguments: dict[str, Any]) -> None:
        # If it fails, the worker compiles each kernel when it needs it, and reports any fault.
        with suppress(UserError):
            self._worker.call(call, **arguments)
        self._worker.close()
