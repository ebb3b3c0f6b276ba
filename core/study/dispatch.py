"""Handing trials to workers, and taking in what becomes of them."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from queue import Empty, SimpleQueue

from distributed import Client, Future, KilledWorker

from ..errors import UserError, explain
from .crew import Crew
from .edition import edition_for
from .model import Failure, Outcome, Trial
from .trial import WrongEditionError, attempt, order_for

_TICK = 0.25  # s between two looks at the workers
_MOST_MISHAPS = 3


def run_trials(
    client: Client,
    trials: list[Trial],
    patience: float,
    warn: Callable[[str], None],
) -> Iterator[tuple[Trial, Outcome | Failure]]:
    """Each trial as it ends. Dask itself runs one again if its worker dies."""
    language, address = trials[0].cell.brief.language.key, client.scheduler.address
    crew = Crew(client, language, patience, warn)
    waiting, mishaps = deque(trials), Counter[Trial]()
    running: dict[Future, Trial] = {}
    ended: SimpleQueue[Future] = SimpleQueue()
    try:
        while waiting or running:
            workers = crew.muster()
            # None waits on a worker: Dask blames a death on all the tasks that the worker held.
            while waiting and len(running) < sum(workers.values()):
                trial = waiting.popleft()
                future = client.submit(
                    attempt,
                    *(order_for(trial), language, edition_for(language)),
                    pure=False,
                    workers=list(workers),
                    allow_other_workers=True,  # such as the one that replaces a dead one
                )
                running[future] = trial
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=_TICK)
            except Empty:
                continue
            trial = running.pop(future)
            try:
                result = future.result(timeout=patience)
            except KilledWorker:
                result = Failure("Each worker that ran it died: check their memory and hooks.")
            except (WrongEditionError, ImportError):  # it strayed to a worker that is left out
                result = None
            except Exception as error:  # such as a result that was lost with its worker
                mishaps[trial] += 1
                result = Failure(explain(error)) if mishaps[trial] == _MOST_MISHAPS else None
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
