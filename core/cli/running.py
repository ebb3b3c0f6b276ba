"""A search with a progress bar, saved as it goes."""

import json
import shlex
from argparse import Namespace
from contextlib import AbstractContextManager, suppress
from itertools import count
from time import monotonic

from ..brief.model import Brief
from ..brief.search_settings import GENERATIONS
from ..errors import UserError, blaming
from ..jit import watching_compilation
from ..report.exports import POPULATION_TABLE, RunFolder
from ..run_store import UNFINISHED_FILE, find_run, read_run
from ..search.affordability import affordable_problem
from ..search.revisiting import reopen
from ..search.search import Search
from ..search.threads import usable_cores
from .console import progress_bar, tell, warn
from .interrupts import deferred_interrupt

_SAVE_EVERY = 5  # s
_SEARCH_PER_SAVE = 20  # a huge run is saved more seldom, to search this many times as long


def start(brief: Brief, options: Namespace) -> None:
    with blaming(options.brief), announcing_compilation():
        search = Search.start(affordable_problem(brief), options.threads or usable_cores())
    if not brief.has_goals:
        warn(
            "With no goals, only first designs are made: add a goal, or breed by picks in Blender."
        )
    _evolve(search, RunFolder(options.out, tell), options.all_objs)


def resume(options: Namespace) -> None:
    parts = read_run(path := find_run(options.folder))
    with blaming(str(path)), announcing_compilation():
        search = reopen(parts, options.threads or usable_cores())
    if path.name == UNFINISHED_FILE:
        tell(f"Going on from {path}, at generation {search.run.generation}.")
    until = search.run.until if options.generations is None else options.generations
    if options.generations is not None and until < search.run.generation:
        raise UserError(
            f"{path.parent} is at generation {search.run.generation} already: "
            "--generations names the generation to go on to."
        )
    if until > max(GENERATIONS.high, search.run.until):
        raise UserError(f"--generations is {until:,}, and {GENERATIONS.high:,.0f} is the limit.")
    search.go_on(until)
    all_objs = options.all_objs or (path.parent / POPULATION_TABLE).is_file()
    _evolve(search, RunFolder(path.parent, tell, path.name), all_objs)


def announcing_compilation() -> AbstractContextManager[None]:
    begun = count()

    def announce(_function: str) -> None:
        if next(begun) == 0:
            tell("Compiling, on first use only...")

    return watching_compilation(announce)


def _step(search: Search, folder: RunFolder) -> None:
    try:
        search.step()
    except UserError:  # from a hook: once that is mended, the run can go on
        with suppress(UserError):
            folder.save_progress(search)
        raise


def _evolve(search: Search, folder: RunFolder, all_objs: bool) -> None:
    """Run until it stops. Ctrl-C ends it after the generation in hand, with its results written."""
    run, save_at = search.run, monotonic() + (0 if folder.is_vacant else _SAVE_EVERY)
    with deferred_interrupt() as interrupted:
        with progress_bar(run.generation, run.until, "gen") as bar:
            while not search.stop_reason and not interrupted.is_set():
                if (began := monotonic()) >= save_at:
                    folder.save_progress(search)
                    save_at = began + max(_SAVE_EVERY, _SEARCH_PER_SAVE * (monotonic() - began))
                _step(search, folder)
                bar.set_postfix_str(f"best {run.champions.scores[0]:.4f}", refresh=False)
                bar.update()
        result = folder.write_results(search, with_population=all_objs)
    for warning in result["warnings"]:
        if warning not in search.brief.warnings():
            warn(warning)
    print(json.dumps(result))
    if interrupted.is_set():
        tell(f"Interrupted. To go on: shape-evolution resume {shlex.quote(str(folder.path))}")
        raise KeyboardInterrupt
