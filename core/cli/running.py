"""A search with a progress bar, saved as it goes."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any

from ..brief.model import Brief
from ..brief.search_settings import GENERATIONS
from ..errors import UserError, blaming
from ..exports.results import POPULATION_TABLE, RunFolder
from ..kernels.jit import watching_compilation
from ..search.affordability import affordable_problem
from ..search.revisiting import reopen
from ..search.search import Search
from ..search.threads import usable_cores
from ..storage.result_folder import RESULT_FILE
from ..storage.run_store import RUN_FILE, UNFINISHED_FILE, find_run, read_run
from .console import as_argument, progress_bar, show, tell, warn
from .interrupts import deferred_interrupt

_SAVE_EVERY = 5  # s
_SEARCH_PER_SAVE = 20  # a huge run is saved more seldom, to search this many times as long


def start(brief: Brief, options: Namespace) -> None:
    with blaming(options.brief), announcing_compilation():
        search = Search.start(affordable_problem(brief), options.threads or usable_cores())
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


def _save(search: Search, folder: RunFolder, has_failed: bool) -> bool:
    """Returns whether it failed, which is said only once in a row and never ends the search."""
    try:
        folder.save_progress(search)
    except UserError as error:
        if not has_failed:
            warn(f"{error} The search goes on, and will try to save itself again.")
        return True
    return False


def _evolve(search: Search, folder: RunFolder, all_objs: bool) -> None:
    """Run until it stops. Ctrl-C ends it after the generation in hand, with its results written."""
    run, save_at = search.run, monotonic() + (0 if folder.is_vacant else _SAVE_EVERY)
    is_unsaved = False
    with deferred_interrupt() as interrupted:
        with progress_bar(run.generation, run.until, "gen") as bar:
            while not search.stop_reason and not interrupted.is_set():
                if (began := monotonic()) >= save_at:
                    is_unsaved = _save(search, folder, is_unsaved)
                    save_at = began + max(_SAVE_EVERY, _SEARCH_PER_SAVE * (monotonic() - began))
                _step(search, folder)
                bar.set_postfix_str(f"best {run.champions.scores[0]:.4f}", refresh=False)
                bar.update()
        result = folder.write_results(search, with_population=all_objs)
    for warning in result["warnings"]:
        if warning not in search.brief.warnings():
            warn(warning)
    if sys.stdout and sys.stdout.isatty():
        show(_summary(search, result, folder.path))
    else:
        print(json.dumps(result))
    if not search.brief.has_goals:
        _explain_picking(search, folder.path)
    if interrupted.is_set():
        tell(f"Interrupted. To go on: shape-evolution resume {as_argument(folder.path)}")
        raise KeyboardInterrupt


def _summary(search: Search, result: dict[str, Any], folder: Path) -> Iterator[str]:
    brief, champion, reason = search.brief, result["champions"][0], result["stopped_by"]
    work = "{name}: generation {generations:,}, {evaluations:,} designs in {seconds:.1f} s"
    yield work.format_map(result) + f", stopped by {reason}" * (reason != "generations")
    if brief.has_goals:
        yield f"The champion scores {champion['score']:.2f} of {search.problem.full_score:g}"
        values = {**brief.design, **champion["metrics"]}
        for metric in map(
            brief.language.metric, dict.fromkeys([*brief.language.headline, *brief.goals])
        ):
            goal = brief.goals.get(metric.key)
            unmet = ", not met" * (metric.key in champion["unmet"])
            wanted = f" (goal: {goal.phrase(metric)}{unmet})" if goal else ""
            yield f"  {metric.label}: {metric.shown(values)}{wanted}"
    yield f"Report: {folder / 'report.html'}"
    yield f"Model: {folder / champion['mesh']}"
    yield f"All figures: {folder / RESULT_FILE}"


def _explain_picking(search: Search, folder: Path) -> None:
    cause = "nothing guides the search" if search.run.generation else "only first designs are made"
    tell(
        f"With no goals, {cause}: {folder / 'report.html'} shows {search.run.champions.size} of "
        "them, in no order of merit, and each has an OBJ beside it."
    )
    tell(
        f"To breed from those you like, click Import Run in Blender, choose {folder / RUN_FILE}, "
        "select one or two, and click Breed. Here, another --seed gives other designs, and a "
        "brief with goals evolves by itself."
    )
