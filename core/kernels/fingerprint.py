"""What a kernel's machine code is made from, as a digest that names its folder in the cache.

numba notices an edit to a kernel's own file, whether or not it matters, and misses one to a
function or a constant in another file. This digest follows the names that the code really uses, so
a message, a docstring or a limit that no kernel reads is no part of it.
"""

import hashlib
import inspect
from collections.abc import Callable, Collection, Iterator
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba import types

_LIBRARIES = ("math", "numba", "numpy")  # the cache tells their versions apart by itself


def fingerprint(function: Callable[..., Any], signature: Any) -> str:
    """Return a digest of the function, of all that it calls, and of its arguments' field names."""
    found, waiting = {}, [function]
    while waiting:
        if (caller := waiting.pop()) not in found:
            found[caller], callees = _described(caller)
            waiting += callees
    # numba knows a named tuple by its class alone, and would miss two fields that change places.
    parts = [*sorted(found.values()), *_field_names(signature)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


@cache
def text_digest(file: str) -> str:
    """Return a digest of a source file, whatever its line ends."""
    return hashlib.sha256(Path(file).read_text("utf-8").encode()).hexdigest()


@cache
def _described(function: Any) -> tuple[str, list[Any]]:
    """Return a function's code and constants as text, and the compiled functions that it calls."""
    codes, callees = list(_nested(function.__code__)), []
    names = sorted({name for code in codes for name in code.co_names})

    def describe(value: Any) -> str:
        if hasattr(value, "py_func") and not isinstance(value, ModuleType):
            callees.append(value.py_func)
            return f"{_full_name(value.py_func)} {sorted(map(str, value.targetoptions.items()))}"
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
            return describe(_named(vars(value), names))
        if isinstance(value, tuple):
            return f"{getattr(value, '_fields', '')}({', '.join(map(describe, value))})"
        return _constant(value)

    constants = (c for code in codes for c in code.co_consts if c != function.__doc__)
    parts = (
        _full_name(function),
        tuple((code.co_code, code.co_names, code.co_varnames) for code in codes),
        tuple(constants),
        function.__defaults__,
        tuple(cell.cell_contents for cell in function.__closure__ or ()),
        _named(function.__globals__, names),
    )
    return describe(parts), callees


def _constant(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    if isinstance(value, frozenset):
        return str(sorted(map(repr, value)))
    if isinstance(value, int | float | str | bytes | np.generic | np.dtype | Enum | types.Type):
        return repr(value)
    if hasattr(value, "_defn"):  # an intrinsic, whose code is written by the rest of its file
        return f"{value!r} {text_digest(inspect.getfile(value._defn))}"
    if isinstance(value, type):
        members = list(value) if issubclass(value, Enum) else getattr(value, "_fields", ())
        return f"{_full_name(value)} {members} {getattr(value, '_field_defaults', '')}"
    return getattr(value, "__name__", type(value).__name__)


def _named(namespace: dict[str, Any], names: Collection[str]) -> tuple[tuple[str, Any], ...]:
    return tuple((name, namespace[name]) for name in names if name in namespace)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _field_names(kinds: Any) -> Iterator[str]:
    for kind in kinds:
        if isinstance(kind, types.BaseTuple):
            yield from getattr(kind, "fields", ())
            yield from _field_names(kind.types)


def _full_name(named: Any) -> str:
    return f"{named.__module__}.{named.__qualname__}"
