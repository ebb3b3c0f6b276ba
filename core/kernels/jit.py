"""The one way in which kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .compiling import WAITING, kernel_dispatcher, subroutine_dispatcher

_Function = TypeVar("_Function", bound=Callable[..., Any])
DECLARED: list[str] = []  # the module of each compiled function, as a measure of progress


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. Without the GIL, a thread pool can share it out."""
    DECLARED.append(function.__module__)
    return cast(_Function, kernel_dispatcher(function))


def subroutine(function: _Function, is_inlined: bool = False) -> _Function:
    """Compile a function that only kernels call, and that makes no array.

    It needs no Python wrapper and no reference counts. Those are atomic, so two threads that
    share an array would otherwise queue for it at every call.
    """
    DECLARED.append(function.__module__)
    return cast(_Function, subroutine_dispatcher(function, is_inlined))


def inlined(function: _Function) -> _Function:
    """Compile a subroutine that is cheaper than a call, which copies each tuple of arrays whole."""
    return subroutine(function, is_inlined=True)


def bound(function: Callable[..., None], *arguments: Any) -> Callable[[], None]:
    """Return a kernel with its arguments, whose types numba would work out at every call."""
    compiled = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
    return partial(compiled, *arguments)


class _TakenError(Exception):
    """Another process is compiling the kernel that was called."""


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, hear: Callable[[str], None]) -> None:
        self._hear = hear

    def on_start(self, compilation: Any) -> None:
        function = compilation.data["dispatcher"].py_func
        if not function.__module__.startswith("numba."):
            self._hear(f"{function.__module__}.{function.__name__}")

    def on_end(self, compilation: Any) -> None:
        pass


@contextmanager
def watching_compilation(report: Callable[[str], None]) -> Iterator[None]:
    """Report each function's name as it is begun, or waited for. A warm cache is silent."""
    with (
        event.install_listener("numba:compile", _Listener(report)),
        event.install_listener(WAITING, _Listener(report)),
    ):
        yield


@contextmanager
def unless_taken() -> Iterator[None]:
    """Leave the block at the first kernel that another process is compiling."""

    def leave(function: str) -> None:
        raise _TakenError(function)

    with suppress(_TakenError), event.install_listener(WAITING, _Listener(leave)):
        yield
