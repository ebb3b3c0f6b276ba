"""The one way in which kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from .compiling import WAITING, kernel_dispatcher, subroutine_dispatcher

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. Without the GIL, a thread pool can share it out."""
    return cast(_Function, kernel_dispatcher(function))


def subroutine(function: _Function, is_inlined: bool = False) -> _Function:
    """Compile a function that only kernels call, and that makes no array.

    It needs no Python wrapper and no reference counts. Those are atomic, so two threads that
    share an array would otherwise queue for it at every call.
    """
    return cast(_Function, subroutine_dispatcher(function, is_inlined))


def inlined(function: _Function) -> _Function:
    """A subroutine that is cheaper than its own call, which copies each tuple of arrays whole."""
    return subroutine(function, is_inlined=True)


def _count_bits(_typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), word, numba.int64)

    return numba.int64(word), generate


count_bits: Callable[[Any], int] = intrinsic(_count_bits)


@contextmanager
def watching_compilation(report: Callable[[str], None]) -> Iterator[None]:
    """Report each function's name as it is begun, or waited for. A warm cache is silent."""

    class Reporter(event.Listener):  # type: ignore[misc]
        def on_start(self, compilation: Any) -> None:
            function = compilation.data["dispatcher"].py_func
            if not function.__module__.startswith("numba."):
                report(f"{function.__module__}.{function.__name__}")

        def on_end(self, compilation: Any) -> None:
            pass

    with (
        event.install_listener("numba:compile", Reporter()),
        event.install_listener(WAITING, Reporter()),
    ):
        yield
