"""A search with a progress bar, and the files that it leaves."""

import json
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Any

from tqdm import tqdm

from ..brief.model import Brief
from ..files import require_writable, write_file
from ..geometry.obj import write_obj
from ..jit import watching_compilation
from ..search.problem import Problem
from ..search.search import Search
from ..search.threads import usable_cores

_RESULT_FORMAT = 1


def start(brief: Brief, threads: int | None) -> Search:
    def announce(compiled: int) -> None:
        if compiled == 0:
            print("Compiling, on first use only...", file=sys.stderr)

    with watching_compilation(announce):
        return Search(Problem(brief), threads or usable_cores())


def evolve(search: Search, folder: Path) -> None:
    """Run until it stops. Ctrl-C ends it after the generation in hand, with its results written."""
    require_writable(folder)
    run = search.run
    total = search.problem.brief.search["generations"]
    # A log file gets a line now and then, not ten a second.
    interval = 0.1 if sys.stderr.isatty() else 5
    with _deferred_interrupt() as interrupted:
        with tqdm(total=total, initial=run.generation, unit="gen", mininterval=interval) as bar:
            while not search.stop_reason and not interrupted.is_set():
                search.step()
                bar.set_postfix_str(f"best {run.champions.scores[0]:.4f}", refresh=False)
                bar.update()
        result = _write_results(search, folder)
    print(json.dumps(result))
    if interrupted.is_set():
        raise KeyboardInterrupt


@contextmanager
def _deferred_interrupt() -> Iterator[Event]:
    interrupted = Event()
    usual = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, usual)


def _write_results(search: Search, folder: Path) -> dict[str, Any]:
    problem, run = search.problem, search.run
    champions = []
    for row, genome in enumerate(run.champions.genomes):
        mesh = f"champion_{row + 1:02}.obj"
        write_obj(folder / mesh, problem.language.build(genome).body)
        figures = problem.describe(run.champions, row)
        details = problem.language.details(genome)
        champions.append({"rank": row + 1, **figures, "details": details, "mesh": mesh})
    settings = problem.brief.search
    result = {
        "format": _RESULT_FORMAT,
        "language": problem.brief.language.key,
        "seed": settings["seed"],
        "generations": run.generation,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stopped_by": search.stop_reason or "interrupt",
        "algorithm": settings["algorithm"],
        "mutation_rate": {"set": settings["mutation_rate"], "actual": run.actual_mutation_rate},
        "champions": champions,
    }
    write_file(folder / "result.json", json.dumps(result, indent=2) + "\n")
    return result
