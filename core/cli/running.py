"""A search with a progress bar, saved as it goes."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..api import searching
from ..brief.model import Brief
from ..exports.results import RunFolder
from ..search.search import Search
from ..storage.result_folder import RESULT_FILE
from ..storage.run_store import RUN_FILE, UNFINISHED_FILE
from .console import as_argument, progress_bar, show, tell, warn


def start(brief: Brief, settings: dict[str, Any], options: Namespace) -> None:
    search = searching.start(brief, settings, options.threads, options.brief)
    _evolve(search, RunFolder(options.out, tell), options.all_objs)


def resume(options: Namespace) -> None:
    search, path = searching.open_stored(options.folder, options.threads)
    if path.name == UNFINISHED_FILE:
        tell(f"Going on from {path}, at generation {search.run.generation}.")
    searching.set_end(search, options.generations, str(path.parent), "--generations")
    _evolve(search, RunFolder(path.parent, tell, path.name), options.all_objs)


def _evolve(search: Search, folder: RunFolder, all_objs: bool) -> None:
    """Run until it stops. Ctrl-C ends it after the generation in hand, with its results written."""
    run = search.run
    with searching.deferred_interrupt() as interrupted:
        with progress_bar(run.generation, run.until, "gen") as bar:
            for _ in searching.generations(search, folder, interrupted, warn):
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
    """Yield the lines that a terminal gets in place of the JSON."""
    brief, champion, reason = search.brief, result["champions"][0], result["stopped_by"]
    work = "{name}: generation {generations:,}, {evaluations:,} designs in {seconds:.1f} s"
    yield work.format_map(result) + f", stopped by {reason}" * (reason != "generations")
    if brief.has_goals:
        yield f"The champion scores {champion['score']:.2f} of {search.problem.full_score:g}"
        values = {**brief.design, **champion["metrics"]}
        for key in dict.fromkeys([*brief.language.headline, *brief.goals]):
            metric, goal = brief.language.metric(key), brief.goals.get(key)
            unmet = ", not met" * (key in champion["unmet"])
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
