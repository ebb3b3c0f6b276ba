"""Remembering results for arguments such as arrays and meshes, which cannot be hashed."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeVar

_Result = TypeVar("_Result")


@dataclass(unsafe_hash=True)
class _Call:
    key: Hashable
    arguments: tuple[Any, ...] = field(compare=False)


def memoised(
    function: Callable[..., _Result], key: Callable[..., Hashable], size: int
) -> Callable[..., _Result]:
    """Return the function with a cache of `size` results, which knows its arguments by `key`."""

    @lru_cache(size)
    def answer(call: _Call) -> _Result:
        arguments, call.arguments = call.arguments, ()  # the cache must not keep them alive
        return function(*arguments)

    return lambda *arguments: answer(_Call(key(*arguments), arguments))
