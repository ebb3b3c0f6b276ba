"""What is said to people. Whatever becomes of standard error, the work goes on."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

# A name from a stranger's file could otherwise work the terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]")


class _SafeStderr:
    """It writes to standard error, which may be closed, full, or a pipe whose reader has left."""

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
        """Do nothing, since each write has flushed."""


_STREAM: Any = _SafeStderr()


def silence(stream: TextIO) -> None:
    """Discard what is left, which Python would try again to write, and complain as it exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _escaped(line: str) -> str:
    return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], line)


def tell(sentence: str) -> None:
    """Print a sentence on standard error, above any progress bar."""
    tqdm.write(_escaped(sentence), file=_STREAM)


def show(lines: Iterable[str]) -> None:
    """Print on standard output, whose encoding may lack some of the letters."""
    text, encoding = "\n".join(map(_escaped, lines)), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def as_argument(path: Path | str) -> str:
    """Quote a path or a name for this system's shell. cmd.exe knows only double quotes."""
    if sys.platform != "win32":
        return shlex.quote(str(path))
    return str(path) if re.fullmatch(r"[\w.:/\\-]+", str(path)) else f'"{path}"'


def warn(sentence: str) -> None:
    tell(f"warning: {sentence}")


def progress_bar(done: int, total: int, unit: str) -> Any:
    # A log file gets a line now and then, not ten a second.
    interval = 0.1 if sys.stderr and sys.stderr.isatty() else 5
    return tqdm(
        total=total, initial=done, unit=unit, mininterval=interval, file=_STREAM, dynamic_ncols=True
    )
