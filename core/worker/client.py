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
from .answers import Parts, Reply
from .requests import Answer, Request, View, decode, encode


def _open_log() -> IO[bytes]:
    try:
        return tempfile.TemporaryFile()
    except OSError:  # a full disk must not stop a run
        return Path(os.devnull).open("r+b")


class Worker:
    def __init__(self, python: Sequence[str], cache: Path, low_priority: bool = False) -> None:
        script = Path(__file__).with_name("launch.py")
        search_path = json.dumps([str(folder) for folder in sys.path])
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW
            flags |= low_priority * subprocess.BELOW_NORMAL_PRIORITY_CLASS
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
                pipesize=2**20,  # on Linux: fewer hand-overs for a snapshot's meshes
                creationflags=flags,
                env={**os.environ, "PATH": programs},
            )
        except OSError as error:
            self._log.close()
            raise UserError(f"The worker process will not start ({error}).") from error
        if sys.platform != "win32" and low_priority:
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

    def send(
        self, request: Request[Any], view: View | None = None, run: Parts | None = None
    ) -> None:
        """Send a request, with any run to open first. An earlier one's reply will be dropped."""
        packed = pack([self._ticket + 1, self.is_busy, encode(request), view, run])
        self._ticket, self.is_busy = self._ticket + 1, True
        try:
            pipe.send(self._requests, packed)
        except (OSError, ValueError) as error:
            raise self._report_death() from error

    def poll(self, patience: float = 0.0) -> Reply | None:
        """Return the reply, or None if nothing has come for so many seconds. A refusal raises."""
        try:
            while pipe.is_ready(self._answers, patience):
                message = unpack(pipe.receive(self._answers))
                self.compiled = message.get("compiled")
                if "function" in message:
                    self.on_compiling(message["function"])
                elif message["ticket"] == self._ticket:
                    self.is_busy = False
                    if "error" in message:
                        raise UserError(message["error"], message["about"])
                    return Reply(decode(*message["answer"]), message["snapshot"], message["parts"])
        except (EOFError, OSError, ValueError) as error:
            raise self._report_death() from error
        return None

    def call(self, request: Request[Answer]) -> Answer:
        """Send a request, and wait for its answer."""
        self.send(request)
        while (reply := self.poll(patience=1.0)) is None:
            pass
        return reply.answer

    def close(self) -> None:
        self.is_busy, self.compiled = False, None
        self.process.kill()
        self.process.wait()
        for stream in (self._requests, self._answers, self._log):
            stream.close()

    def _report_death(self) -> UserError:
        last_words = ""
        if not self._log.closed:
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        self.close()
        cause = last_words.rstrip(".") or f"exit code {self.process.returncode}"
        return UserError(f"The worker process stopped unexpectedly ({cause}): try again.")
