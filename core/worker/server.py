"""The worker's loop: one reply to each request, with progress messages before it."""

import os
import signal
import sys
import threading
import traceback
from io import FileIO
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from ..errors import UserError, explain
from . import pipe


def serve(cache: Path) -> None:
    # Ctrl-C in Blender's terminal is meant for Blender.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move to new descriptors, so that a library's stray print cannot corrupt them.
    inbox, outbox = FileIO(os.dup(0), "r"), FileIO(os.dup(1), "w")
    os.dup2(2, 1)
    # On Windows, a library that looks at descriptor 0 as it loads would wait behind our own read.
    with FileIO(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    requests: SimpleQueue[bytearray] = SimpleQueue()
    # Started before the slow imports, so that Blender never waits to hand over a request.
    threading.Thread(target=_listen, args=(inbox, requests), daemon=True).start()

    from ..kernels.cache import load_numba
    from ..storage.packing import pack, unpack

    telling = threading.Lock()  # another compiler's progress comes from another thread

    def tell(**message: Any) -> None:
        with telling:
            pipe.send(outbox, pack({"ticket": ticket, **message}))

    service = compilers = None
    while True:
        ticket, overtakes, encoded, view, run = unpack(requests.get())
        try:
            load_numba(cache)
            from .compilers import Compilers
            from .requests import View, decode, encode
            from .service import Service

            service = service or Service(lambda: not requests.empty())
            compilers = compilers or Compilers(cache, tell)
            with compilers.assisting(request := decode(*encoded)):
                service.begin(run, overtakes)
                reply = service.serve(request, view and View(*view))
            tell(answer=encode(reply.answer), snapshot=reply.snapshot, parts=reply.parts)
        except Exception as error:
            if not isinstance(error, UserError):
                traceback.print_exc(file=sys.stderr)
            tell(error=explain(error), about=error.about if isinstance(error, UserError) else ())


def _listen(inbox: FileIO, requests: SimpleQueue[bytearray]) -> None:
    try:
        while True:
            requests.put(pipe.receive(inbox))
    finally:
        # Blender has gone. Leave at once, even in the middle of compiling.
        os._exit(0)
