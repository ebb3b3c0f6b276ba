"""Sharing a population's rows among threads."""

import itertools
import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from time import perf_counter
from typing import TypeVar

_Result = TypeVar("_Result")
_LEAST_SHARE = 4e-4  # s of work below which waking another thread costs more than it saves
_LONG_SHARE, _LEAST_TAIL = 1e-2, 1e-3  # s


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _OvertakenError(Exception):
    """Work is given up, since a newer request has come."""


class RowPool:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        # Its threads start on first use and end when the pool is collected.
        self.helpers = ThreadPoolExecutor(max(1, threads - 1))
        self._seconds_per_row = 0.0
        self.is_overtaken: Callable[[], bool] = lambda: False

    @contextmanager
    def giving_way(self, is_overtaken: Callable[[], bool]) -> Iterator[None]:
        """Leave the block early, at a `check` or between two slices, once it is overtaken."""
        usual, self.is_overtaken = self.is_overtaken, is_overtaken
        try:
            yield
        except _OvertakenError:
            pass
        finally:
            self.is_overtaken = usual

    def check(self) -> None:
        if self.is_overtaken():
            raise _OvertakenError

    def map(self, job: Callable[[slice], _Result], rows: int) -> list[_Result]:
        """Run the job over slices that cover the rows. No slice parts rows 2n and 2n + 1."""
        slices, results = self._slices(rows), {}
        turns = itertools.count()

        def work() -> None:
            while not self.is_overtaken() and (number := next(turns)) < len(slices):
                started = perf_counter()
                results[number] = job(slices[number])
                if number == 0:
                    self._seconds_per_row = (perf_counter() - started) / slices[0].stop

        helpers = [self.helpers.submit(work) for _ in range(min(self.threads, len(slices)) - 1)]
        work()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        self.check()
        return [results[number] for number in range(len(slices))]

    def _slices(self, rows: int) -> list[slice]:
        """Share brief work evenly, and long work in ever smaller parts, to end together."""
        seconds = rows * self._seconds_per_row
        shares = max(1, min(self.threads, int(seconds / _LEAST_SHARE)))
        is_long = shares > 1 and seconds > _LONG_SHARE * shares
        least = _LEAST_TAIL / self._seconds_per_row if is_long else rows / shares
        edges = [0]
        while left := rows - edges[-1]:
            size = 2 * math.ceil(max(least, left / (shares + 1)) / 2)
            edges.append(min(rows, edges[-1] + size))
        return list(itertools.starmap(slice, itertools.pairwise(edges)))
