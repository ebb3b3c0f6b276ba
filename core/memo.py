"""Remembering results for arguments such as arrays and meshes, which cannot be hashed."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Generic, TypeVar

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


class Reused(Generic[_Result]):
    """It keeps what one reading of a site made for the next, as a drag changes little of a town."""

    def __init__(self) -> None:
        self._last: dict[Hashable, _Result] = {}
        self._now: dict[Hashable, _Result] = {}

    def begin(self) -> None:
        """Start a reading, and forget whatever the last one did not ask for."""
        self._last, self._now = self._now or self._last, {}  # a starter's bare site is no reading

    def get(self, key: Hashable, make: Callable[..., _Result], *arguments: Any) -> _Result:
        made = self._now[key] = self._last[key] if key in self._last else make(*arguments)
        return made
