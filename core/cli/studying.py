"""A study with a progress bar, saved trial by trial."""

import json
from argparse import Namespace
from dataclasses import replace

from ..errors import UserError, blaming
from ..search.affordability import affordable_problem
from ..search.problem import Problem
from ..search.search import Search
from ..search.threads import usable_cores
from ..storage.files import require_writable
from ..storage.run_store import RUN_FILE
from ..study.cluster import local_cluster, remote_cluster
from ..study.dispatch import run_trials
from ..study.exports import write_study
from ..study.findings import Findings
from ..study.model import Failure, Study, Trial, TrialResults
from ..study.reader import cell_source
from ..study.remarks import brief_warnings
from ..study.store import TrialStore
from .console import progress_bar, tell, warn


def run_study(study: Study, options: Namespace) -> None:
    """Run the trials that are missing. Ctrl-C drops those in hand, and writes the rest."""
    folder = options.out
    if (folder / RUN_FILE).exists():
        raise UserError(f"{folder} holds a run, whose results a study would replace: use another.")
    for warning in (known := brief_warnings(study)):
        warn(warning)
    store = TrialStore(folder, study)
    results: TrialResults = {t: outcome for t in study.trials if (outcome := store.load(t))}
    pending = [trial for trial in study.trials if trial not in results]
    # Starting each cell here also compiles once, for all this machine's workers.
    for cell in dict.fromkeys(trial.cell for trial in pending):
        with blaming(options.study), blaming(cell_source(cell.settings)):
            small = replace(cell.brief, search={**cell.brief.search, "population": 2})
            Search.start(Problem(small, affordable_problem(cell.brief).language))
    require_writable(folder)
    if foreign := store.count_foreign():
        tell(f"{foreign} trials in {folder} are of other settings or code, and are not used.")
    if reused := len(results):
        tell(f"{reused} of {len(study.trials)} trials are in {folder} already.")

    is_interrupted = False
    try:
        if pending:
            _run(pending, results, store, options)
    except KeyboardInterrupt:
        is_interrupted = True
    result = write_study(Findings(study, results), folder, bool(reused), tell)
    for warning in result["warnings"]:
        if warning not in known:
            warn(warning)
    print(json.dumps({**result, "reused": reused}), flush=True)
    if is_interrupted:
        tell("Interrupted. To go on, give the same command again.")
        raise KeyboardInterrupt
    if result["failures"]:
        tell("To try the failed trials again, give the same command again.")
        raise SystemExit(1)


def _run(
    pending: list[Trial], results: TrialResults, store: TrialStore, options: Namespace
) -> None:
    if options.scheduler is None:
        cluster = local_cluster(min(options.workers or usable_cores(), len(pending)))
    else:
        cluster = remote_cluster(options.scheduler, options.wait)
    done = len(results)
    with cluster as client, progress_bar(done, done + len(pending), "trial") as bar:
        for trial, result in run_trials(client, pending, options.wait, warn):
            if isinstance(result, Failure):
                warn(f"The trial with {trial.label} failed: {result.reason}")
            else:
                try:
                    store.save(trial, result)
                except UserError as error:
                    warn(f"{error} The trial counts, but would have to be run again next time.")
            results[trial] = result
            bar.update()
