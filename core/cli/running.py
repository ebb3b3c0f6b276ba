"""A search with a progress bar, saved as it goes."""

import json
import shlex
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from pathlib import Path
from threading import Event
from time import monotonic

from tqdm import tqdm

from ..brief.model import Brief
from ..errors import UserError, blaming
from ..files import require_writable
from ..jit import watching_compilation
from ..report.exports import save_run, write_population, write_results
from ..run_store import RUN_FILE, read_run, set_aside_earlier_run
from ..search.problem import Problem
from ..search.revisiting import reopen
from ..search.search import Search
from ..search.threads import usable_cores

_SAVE_EVERY = 5  # s


def start(brief: Brief, options: Namespace) -> None:
    with blaming(options.brief), announcing_compilation():
        search = Search.start(Problem(brief), options.threads or usable_cores())
    require_writable(options.out)
    if earlier := set_aside_earlier_run(options.out):
        print(f"The run that was in {options.out} is now in {earlier}.", file=sys.stderr)
    _evolve(search, options.out, options.all_objs)


def resume(options: Namespace) -> None:
    folder = options.folder.parent if options.folder.name == RUN_FILE else options.folder
    parts = read_run(folder)
    with blaming(str(folder / RUN_FILE)), announcing_compilation():
        search = reopen(parts, options.threads or usable_cores())
    until = search.run.until if options.generations is None else options.generations
    if until < search.run.generation:
        raise UserError(
            f"{folder} is at generation {search.run.generation} already: "
            "--generations names the generation to go on to."
        )
    require_writable(folder)
    search.go_on(until)
    _evolve(search, folder, options.all_objs)


def announcing_compilation() -> AbstractContextManager[None]:
    begun = count()

    def announce(_function: str) -> None:
        if next(begun) == 0:
            print("Compiling, on first use only...", file=sys.stderr)

    return watching_compilation(announce)


def _evolve(search: Search, folder: Path, all_objs: bool) -> None:
    """Run until it stops. Ctrl-C ends it after the generation in hand, with its results written."""
    run = search.run
    # A log file gets a line now and then, not ten a second.
    interval = 0.1 if sys.stderr.isatty() else 5
    saved_at = -float(_SAVE_EVERY) + monotonic()
    with _deferred_interrupt() as interrupted:
        with tqdm(total=run.until, initial=run.generation, unit="gen", mininterval=interval) as bar:
            while not search.stop_reason and not interrupted.is_set():
                if monotonic() >= saved_at + _SAVE_EVERY:
                    save_run(search, folder)
                    saved_at = monotonic()
                search.step()
                bar.set_postfix_str(f"best {run.champions.scores[0]:.4f}", refresh=False)
                bar.update()
        result = write_results(search, folder)
    if all_objs:
        write_population(search, folder)
    for warning in result["warnings"]:
        if warning not in search.brief.warnings():
            print(f"warning: {warning}", file=sys.stderr)
    print(json.dumps(result))
    if interrupted.is_set():
        print(
            f"Interrupted. To go on: shape-evolution resume {shlex.quote(str(folder))}",
            file=sys.stderr,
        )
        raise KeyboardInterrupt


@contextmanager
def _deferred_interrupt() -> Iterator[Event]:
    interrupted = Event()
    usual = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, usual)
