"""Handing trials to workers, and taking in what becomes of them."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from queue import Empty, SimpleQueue

from distributed import Client, Future, KilledWorker

from ..errors import UserError, explain
from .code_version import code_version
from .model import Failure, Outcome, Trial
from .trial import WrongVersionError, pack_brief, run_trial
from .workers import usable_workers

_POLL_EVERY = 0.25  # s between two looks at the workers
_MOST_ERRORS = 3  # in fetching one trial's result


def run_trials(
    client: Client, trials: list[Trial], timeout: float, warn: Callable[[str], None]
) -> Iterator[tuple[Trial, Outcome | Failure]]:
    """Yield each trial as it ends. Dask itself runs one again if its worker dies."""
    language, address = trials[0].cell.brief.language.key, client.scheduler.address
    usable = usable_workers(client, language, timeout, warn)
    waiting, errors = deque(trials), Counter[Trial]()
    running: dict[Future, Trial] = {}
    ended: SimpleQueue[Future] = SimpleQueue()
    try:
        while waiting or running:
            workers = next(usable)
            # None waits on a worker: Dask blames a death on all the tasks that the worker held.
            while waiting and len(running) < sum(workers.values()):
                trial = waiting.popleft()
                future = client.submit(
                    run_trial,
                    *(pack_brief(trial), language, code_version(language)),
                    pure=False,
                    workers=list(workers),
                    allow_other_workers=True,  # such as the one that replaces a dead one
                )
                running[future] = trial
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=_POLL_EVERY)
            except Empty:
                continue
            trial = running.pop(future)
            try:
                result = future.result(timeout=timeout)
            except KilledWorker:
                result = Failure("Each worker that ran it died: check their memory and hooks.")
            except (WrongVersionError, ImportError):  # it strayed to a worker that is left out
                result = None
            except Exception as error:  # such as a result that was lost with its worker
                errors[trial] += 1
                result = Failure(explain(error)) if errors[trial] == _MOST_ERRORS else None
            future.release()
            if result is None:
                waiting.appendleft(trial)
            else:
                yield trial, result
    except Exception as error:
        # Dask raises all manner of things once its connection has gone.
        if client.status == "running" and not isinstance(error, OSError):
            raise
        raise UserError(
            f"The scheduler at {address} was lost: start it, and give the same command to go on."
        ) from error
