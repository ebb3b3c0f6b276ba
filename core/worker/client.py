"""The parent's end of the line to a worker. It loads no numba and starts no thread."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import IO, Any, cast

from ..errors import UserError
from ..kernels.cache import blender_runtimes
from ..storage.packing import pack, unpack
from . import pipe


def _open_log() -> IO[bytes]:
    try:
        return tempfile.TemporaryFile()
    except OSError:  # a full disk must not stop a run
        return Path(os.devnull).open("r+b")


class Worker:
    def __init__(self, python: Sequence[str], cache: Path, gives_way: bool = False) -> None:
        """One that gives way runs at a low priority."""
        script = Path(__file__).with_name("launch.py")
        search_path = json.dumps([str(folder) for folder in sys.path])
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW | gives_way * subprocess.BELOW_NORMAL_PRIORITY_CLASS
        # python.exe itself needs a part of the runtime.
        programs = os.pathsep.join([*os.get_exec_path(), *blender_runtimes()])
        self._log = _open_log()
        try:
            self.process = subprocess.Popen(
                # -P keeps the script's folder, with its `pipe.py` and the like, off sys.path.
                [*python, "-P", str(script), str(cache), search_path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                bufsize=0,
                pipesize=2**20,  # on Linux: fewer hand-overs for a frame of meshes
                creationflags=flags,
                env={**os.environ, "PATH": programs},
            )
        except OSError as error:
            self._log.close()
            raise UserError(f"The worker process will not start ({error}).") from error
        if sys.platform != "win32" and gives_way:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self.process.pid, os.nice(0) + 10)
        self._requests = cast(FileIO, self.process.stdin)
        self._answers = cast(FileIO, self.process.stdout)
        self._ticket = 0
        self.is_busy = False  # the last request has had no answer yet
        self.compiled: float | None = None  # about what share is done, while it is compiling
        self.on_compiling: Callable[[str], None] = lambda _function: None

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None

    def ask(self, call: str, **arguments: Any) -> None:
        """Send a request. The answer to any earlier one will be dropped."""
        self._ticket, self.is_busy = self._ticket + 1, True
        request = pack({"ticket": self._ticket, "call": call, "arguments": arguments})
        try:
            pipe.send(self._requests, request)
        except (OSError, ValueError) as error:
            raise self._death() from error

    def poll(self, patience: float = 0.0) -> dict[str, Any] | None:
        """The answer, or None if it has not come within so many seconds of the last message."""
        try:
            while pipe.is_ready(self._answers, patience):
                message = unpack(pipe.receive(self._answers))
                self.compiled = message.get("compiled")
                if "function" in message:
                    self.on_compiling(message["function"])
                elif message["ticket"] == self._ticket:
                    self.is_busy = False
                    if "error" in message:
                        raise UserError(message["error"])
                    return cast(dict[str, Any], message["answer"])
        except (EOFError, OSError, ValueError) as error:
            raise self._death() from error
        return None

    def call(self, call: str, **arguments: Any) -> dict[str, Any]:
        self.ask(call, **arguments)
        while (answer := self.poll(patience=1.0)) is None:
            pass
        return answer

    def close(self) -> None:
        self.is_busy, self.compiled = False, None
        self.process.kill()
        self.process.wait()
        for stream in (self._requests, self._answers, self._log):
            stream.close()

    def _death(self) -> UserError:
        last_words = ""
        if not self._log.closed:
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        self.close()
        cause = last_words.rstrip(".") or f"exit code {self.process.returncode}"
        return UserError(f"The worker process stopped unexpectedly ({cause}): try again.")
