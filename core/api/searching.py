"""Starting, reopening and running a search, for the command line and the Python API."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from threading import Event, current_thread, main_thread
from time import monotonic
from typing import Any

from ..brief.model import Brief
from ..brief.search_settings import GENERATIONS, SEARCH_SETTINGS
from ..errors import UserError, blaming
from ..exports.results import RunFolder
from ..search.affordability import affordable_problem
from ..search.revisiting import reopen
from ..search.search import Search
from ..storage.run_store import find_run, read_run
from ..text.table import Table

_SAVE_EVERY = 5  # s
_SEARCH_PER_SAVE = 20  # a huge run is saved more seldom, to search this many times as long


def start(brief: Brief, settings: dict[str, Any], threads: int, source: str = "") -> Search:
    """Start with each setting that is not None in place of the brief's, which `source` names."""
    given = {key: value for key, value in settings.items() if value is not None}
    table = Table({"search": {**brief.search, **given}}, "", None)
    brief = replace(brief, search=table.settings("search", SEARCH_SETTINGS))
    with blaming(source):
        return Search.start(affordable_problem(brief), threads)


def open_stored(chosen: Path, threads: int = 1) -> tuple[Search, Path]:
    """Open a run folder or a run's file, and return the search and the file that held it."""
    parts = read_run(path := find_run(chosen))
    with blaming(str(path)):
        return reopen(parts, threads), path


def set_end(search: Search, generation: int | None, name: str, option: str) -> None:
    """Aim for a generation, or else the planned one. Messages name the run and the option."""
    if generation is None:
        generation = search.run.until
    elif generation < search.run.generation:
        raise UserError(
            f"{name} is at generation {search.run.generation} already: "
            f"{option} names the generation to go on to."
        )
    if generation > max(GENERATIONS.high, search.run.until):
        raise UserError(f"{option} is {generation:,}, and {GENERATIONS.high:,.0f} is the limit.")
    search.go_on(generation)


def generations(
    search: Search, folder: RunFolder | None, interrupted: Event, warn: Callable[[str], None]
) -> Iterator[None]:
    """Yield after each generation until the search stops, saving it now and then."""
    save_at, has_warned = monotonic() + (0 if folder and folder.is_vacant else _SAVE_EVERY), False
    while not search.stop_reason and not interrupted.is_set():
        if folder and (began := monotonic()) >= save_at:
            try:
                folder.save_progress(search)
                has_warned = False
            except UserError as error:
                if not has_warned:
                    warn(f"{error} The search goes on, and will try to save itself again.")
                has_warned = True
            save_at = began + max(_SAVE_EVERY, _SEARCH_PER_SAVE * (monotonic() - began))
        try:
            search.step()
        except UserError:  # from a hook: once that is mended, the run can go on
            try_to_save(search, folder)
            raise
        yield


def try_to_save(search: Search, folder: RunFolder | None) -> None:
    """Save a run that an error is ending. A failure to do so must not hide that error."""
    with suppress(UserError):
        if folder:
            folder.save_progress(search)


@contextmanager
def deferred_interrupt() -> Iterator[Event]:
    """Turn Ctrl-C into an event, so that the block can end when it is ready to."""
    interrupted, usual = Event(), signal.getsignal(signal.SIGINT)
    # Only the main thread hears signals, and a host program's own handler could not be put back.
    is_ours = current_thread() is main_thread() and usual is not None
    if is_ours:
        signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, usual)
