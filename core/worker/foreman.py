"""Sharing a request's compiling with assistants, and saying how far it has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..kernels.jit import watching_compilation
from ..search.threads import usable_cores
from . import warming
from .assistant import Assistant

_NEARLY = 0.98


class Foreman:
    def __init__(self, cache: Path, tell: Callable[..., None]) -> None:
        self._cache, self._tell = cache, tell
        self._language = ""  # of the last brief
        self._finisher: Assistant | None = None

    @contextmanager
    def overseeing(self, call: str, brief: dict[str, Any] | None) -> Iterator[None]:
        """With a warm cache, this starts no process and says nothing."""
        self._language = brief["data"]["language"] if brief else self._language
        begun: set[str] = set()
        partner: Assistant | None = None

        def report(function: str) -> None:
            begun.add(function)
            share = min(len(begun) / warming.function_count(self._language), _NEARLY)
            self._tell(function=function, compiled=share)

        def on_compiling(function: str) -> None:
            nonlocal partner
            if not begun and call in ("prepare", "start") and usable_cores() > 1:
                with suppress(UserError):
                    partner = Assistant(
                        self._cache, report, "compile_all_but_measuring", brief=brief
                    )
            report(function)

        if call == "prepare" and self._finisher:
            self._finisher.dismiss()
        try:
            with watching_compilation(on_compiling):
                yield
        finally:
            if partner:
                partner.dismiss()
        if call == "prepare" and not warming.is_complete(self._language):
            self._finisher = Assistant(
                self._cache, None, "compile_the_rest", language=self._language
            )
