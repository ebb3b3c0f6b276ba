"""A lock between processes. The system frees it if its holder dies."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import FileIO
from pathlib import Path

_RETRY = 0.02  # s


@contextmanager
def holding(path: Path, patience: float, on_waiting: Callable[[], None]) -> Iterator[None]:
    """Goes on without the lock after so many seconds, or where the disk allows none."""
    with ExitStack() as stack:
        with suppress(OSError):
            file = stack.enter_context(FileIO(path, "a"))
            deadline = time.monotonic() + patience
            if not _take(file, stack):
                on_waiting()
                while not _take(file, stack) and time.monotonic() < deadline:
                    time.sleep(_RETRY)
        yield


if sys.platform == "win32":
    import msvcrt

    def _take(file: FileIO, stack: ExitStack) -> bool:
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        stack.callback(msvcrt.locking, file.fileno(), msvcrt.LK_UNLCK, 1)
        return True

else:
    import fcntl

    def _take(file: FileIO, stack: ExitStack) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        stack.callback(fcntl.flock, file, fcntl.LOCK_UN)
        return True
