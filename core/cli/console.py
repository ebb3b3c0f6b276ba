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


def _harmless(line: str) -> str:
    return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], line)


def tell(sentence: str) -> None:
    tqdm.write(_harmless(sentence), file=_STREAM)


def show(lines: Iterable[str]) -> None:
    """On standard output, whose encoding may lack some of their letters."""
    text, encoding = "\n".join(map(_harmless, lines)), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def as_argument(path: Path) -> str:
    """As it is to be typed into this system's shell. cmd.exe knows only double quotes."""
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
