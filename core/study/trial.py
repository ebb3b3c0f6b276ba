"""One trial, as a worker runs it. Plain data goes in and comes out, and no file is read."""

from threading import Lock
from typing import Any

import numpy as np

from ..brief.transfer import brief_from_value, brief_to_value
from ..errors import explain
from ..kernels.cache import load_numba, user_cache
from ..storage.packing import compress, expand
from .code_version import CodeVersion, code_version
from .model import Failure, Outcome, Trial

_CURVE_ROWS = 300
_loading = Lock()  # a worker may start several trials at once


class WrongVersionError(Exception):
    """The trial reached a worker whose results would not be ours."""


def pack_brief(trial: Trial) -> bytes:
    return compress(brief_to_value(trial.cell.seeded(trial.seed)))


def run_trial(packed_brief: bytes, language: str, version: CodeVersion) -> Outcome | Failure:
    """Run a trial, and return its outcome or why it failed."""
    if code_version(language) != version:
        raise WrongVersionError
    try:
        return _search(expand(packed_brief))
    except (Exception, SystemExit) as error:  # a user's hook can raise anything
        return Failure(explain(error if isinstance(error, Exception) else RuntimeError(error)))


def _search(brief: dict[str, Any]) -> Outcome:
    with _loading:
        load_numba(user_cache())
        from ..search.journal import STATISTICS
        from ..search.problem import Problem
        from ..search.search import Search

    search = Search.start(Problem(brief_from_value(brief)))
    while not (stopped_by := search.stop_reason):
        search.step()
    run = search.run
    columns = [STATISTICS.index(name) for name in ("generation", "evaluations", "champion")]
    statistics = search.journal.statistics
    # Closer at the start, where most happens.
    rows = np.unique(np.geomspace(1, len(statistics), _CURVE_ROWS).round().astype(int)) - 1
    return Outcome(
        champion=search.problem.describe(run.champions, 0),
        generations=int(run.generation),
        evaluations=int(run.evaluations),
        seconds=float(run.seconds),
        stopped_by=stopped_by,
        warnings=search.warnings(),
        curve=statistics[rows][:, columns],
    )
