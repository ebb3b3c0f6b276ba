"""Standard error, for people. Whatever becomes of it, the work goes on."""

import os
import re
import sys
from contextlib import suppress
from typing import Any, TextIO

from tqdm import tqdm

# A name from a stranger's file could otherwise work the terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]")


class _Forgiving:
    """Standard error, which may be closed, full, or a pipe whose reader has left."""

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.stderr, name)

    def write(self, text: str) -> None:
        if sys.stderr:
            try:
                sys.stderr.write(text)
                sys.stderr.flush()
            except OSError:
                silence(sys.stderr)

    def flush(self) -> None:
        """Each write has done so."""


_STREAM: Any = _Forgiving()


def silence(stream: TextIO) -> None:
    """Python would try again to write what is left, and complain as it exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def tell(sentence: str) -> None:
    tqdm.write(_CONTROLS.sub(lambda found: repr(found[0])[1:-1], sentence), file=_STREAM)


def warn(sentence: str) -> None:
    tell(f"warning: {sentence}")


def progress_bar(done: int, total: int, unit: str) -> Any:
    # A log file gets a line now and then, not ten a second.
    interval = 0.1 if sys.stderr and sys.stderr.isatty() else 5
    return tqdm(
        total=total, initial=done, unit=unit, mininterval=interval, file=_STREAM, dynamic_ncols=True
    )
