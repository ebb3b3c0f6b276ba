"""Sharing a population's rows among threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter
from typing import TypeVar

_Result = TypeVar("_Result")
_LEAST_SHARE = 4e-4  # s of work below which waking another thread costs more than it saves


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class RowPool:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        # Its threads start on first use and end when the pool is collected.
        self.helpers = ThreadPoolExecutor(max(1, threads - 1))
        self._seconds_per_row = 0.0

    def map(self, job: Callable[[slice], _Result], rows: int) -> list[_Result]:
        """Run the job over slices that cover the rows. No slice parts rows 2n and 2n + 1."""
        worthwhile = int(rows * self._seconds_per_row / _LEAST_SHARE)
        shares = max(1, min(self.threads, worthwhile))
        size = 2 * -(-rows // (2 * shares))
        others = [
            self.helpers.submit(job, slice(start, start + size))
            for start in range(size, rows, size)
        ]
        started = perf_counter()
        first = job(slice(0, size))
        self._seconds_per_row = (perf_counter() - started) / min(size, rows)
        return [first, *(future.result() for future in others)]
