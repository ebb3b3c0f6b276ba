"""Ctrl-C, wherever it falls."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any

INTERRUPTED = 130  # the exit status
heard = Event()  # once it is set, Ctrl-C is the real cause of any error


@contextmanager
def plain_interrupt() -> Iterator[None]:
    """Let Ctrl-C out of the block as KeyboardInterrupt, or else end the process.

    An import turns it into another error. LLVM's callbacks print a traceback and go on.
    """
    heard.clear()

    def interrupt(*_: Any) -> None:
        heard.set()
        raise KeyboardInterrupt

    def on_swallowed(swallowed: Any) -> None:
        if swallowed.exc_type is KeyboardInterrupt:
            os._exit(INTERRUPTED)
        if not heard.is_set():  # what was left half made may fail as it is collected
            usual_hook(swallowed)

    usual, usual_hook = signal.signal(signal.SIGINT, interrupt), sys.unraisablehook
    sys.unraisablehook = on_swallowed
    try:
        yield
    except Exception as error:
        if heard.is_set():
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, usual)
        if not heard.is_set():
            sys.unraisablehook = usual_hook
