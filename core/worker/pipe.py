"""Messages over a pipe: a length, then a packed value."""

import sys
from io import FileIO

_LENGTH = 8  # bytes


def send(pipe: FileIO, packed: bytes) -> None:
    for part in (len(packed).to_bytes(_LENGTH, "little"), packed):
        unsent = memoryview(part)
        while unsent:
            unsent = unsent[pipe.write(unsent) :]


def receive(pipe: FileIO) -> bytearray:
    """Wait for the next message. Raise EOFError once the other end has gone."""
    return _read(pipe, int.from_bytes(_read(pipe, _LENGTH), "little"))


def _read(pipe: FileIO, size: int) -> bytearray:
    buffer = bytearray(size)
    unread = memoryview(buffer)
    while unread:
        count = pipe.readinto(unread)
        if not count:
            raise EOFError
        unread = unread[count:]
    return buffer


if sys.platform == "win32":
    import _winapi
    import msvcrt
    import time

    def is_ready(pipe: FileIO, patience: float) -> bool:
        # Windows can select on sockets only.
        handle, deadline = msvcrt.get_osfhandle(pipe.fileno()), time.monotonic() + patience
        try:
            while not _winapi.PeekNamedPipe(handle)[0]:
                if time.monotonic() >= deadline:
                    return False
                time.sleep(0.001)
        except OSError:
            pass
        return True

else:
    import select

    def is_ready(pipe: FileIO, patience: float) -> bool:
        """Return whether a message, or the pipe's end, arrives within so many seconds."""
        return bool(select.select([pipe], [], [], patience)[0])
