"""The one way in which kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from .compiling import dispatcher

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. Without the GIL, a thread pool can share it out."""
    return cast(_Function, dispatcher(function, is_kernel=True, cache=True, nogil=True))


def subroutine(function: _Function, is_inlined: bool = False) -> _Function:
    """Compile a function that only kernels call, and that makes no array.

    It needs no Python wrapper and no reference counts. Those are atomic, so two threads that
    share an array would otherwise queue for it at every call.
    """
    options = {"no_cpython_wrapper": True, "_nrt": False, "forceinline": is_inlined}
    return cast(_Function, dispatcher(function, is_kernel=False, **options))


def inlined(function: _Function) -> _Function:
    """A subroutine that is cheaper than its own call, which copies each tuple of arrays whole."""
    return subroutine(function, is_inlined=True)


def bound(function: Callable[..., None], *arguments: Any) -> Callable[[], None]:
    """A kernel with its arguments, whose types numba would otherwise work out at every call."""
    compiled = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
    return partial(compiled, *arguments)


def _count_bits(_typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), word, numba.int64)

    return numba.int64(word), generate


count_bits: Callable[[Any], int] = intrinsic(_count_bits)


@contextmanager
def watching_compilation(report: Callable[[int], None]) -> Iterator[None]:
    """As numba starts on each function, report how many it began before. A warm cache is silent."""

    class Counter(event.Listener):  # type: ignore[misc]
        begun = 0

        def on_start(self, compilation: Any) -> None:
            if compilation.data["dispatcher"].py_func.__module__.startswith(__package__):
                report(self.begun)
                self.begun += 1

        def on_end(self, compilation: Any) -> None:
            pass

    with event.install_listener("numba:compile", Counter()):
        yield
