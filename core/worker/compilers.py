"""Sharing the compiling with other processes, as numba uses one core, and reporting progress."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any

from ..errors import UserError
from ..kernels.jit import watching_compilation
from ..search.threads import usable_cores
from . import precompile, requests
from .client import Worker

_NEARLY = 0.98


class _Compiler:
    """It is a process that compiles into the cache, and ends with its request or its parent."""

    def __init__(
        self, cache: Path, request: requests.Request[None], report: Callable[[str], None] | None
    ) -> None:
        options = sys.orig_argv[1 : sys.orig_argv.index("-P")]  # as this worker was started
        # One whose progress nobody waits for gives way to any run that is going on.
        self._worker = Worker([sys.executable, *options], cache, low_priority=report is None)
        if report:
            self._worker.on_compiling = report
        self._thread = Thread(target=self._run, args=(request,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._worker.process.kill()
        self._thread.join()

    def _run(self, request: requests.Request[None]) -> None:
        # If it fails, the worker compiles each kernel when it needs it, and reports any fault.
        with suppress(UserError):
            self._worker.call(request)
        self._worker.close()


class Compilers:
    """One process shares a first generation's compiling with the worker, and one does the rest."""

    def __init__(self, cache: Path, tell: Callable[..., None]) -> None:
        self._cache, self._tell = cache, tell
        self._language = ""  # of the last brief
        self._background: _Compiler | None = None

    @contextmanager
    def assisting(self, request: requests.Request[Any]) -> Iterator[None]:
        """Help with a request while it is served. With a warm cache, start and say nothing."""
        if isinstance(request, requests.WithBrief):
            self._language = request.brief.language.key
        begun: set[str] = set()
        partner: _Compiler | None = None

        def report(function: str) -> None:
            begun.add(function)
            share = min(len(begun) / precompile.function_count(self._language), _NEARLY)
            self._tell(function=function, compiled=share)

        def on_compiling(function: str) -> None:
            nonlocal partner
            may_share = not begun and usable_cores() > 1
            if may_share and isinstance(request, requests.Prepare | requests.Start):
                with suppress(UserError):
                    job = requests.CompileAllButMeasuring(request.brief)
                    partner = _Compiler(self._cache, job, report)
            report(function)

        if isinstance(request, requests.Prepare) and self._background:
            self._background.stop()
        try:
            with watching_compilation(on_compiling):
                yield
        finally:
            if partner:
                partner.stop()
        if isinstance(request, requests.Prepare) and not precompile.is_complete(self._language):
            self._background = _Compiler(self._cache, requests.CompileTheRest(self._language), None)
