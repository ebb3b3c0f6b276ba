"""The workers that may run a study's trials: those with our code. They come and go."""

from collections.abc import Callable, Iterator
from time import monotonic

from distributed import Client

from ..errors import UserError
from .code_version import CodeVersion, code_version


def usable_workers(
    client: Client, language: str, timeout: float, warn: Callable[[str], None]
) -> Iterator[dict[str, int]]:
    """Keep yielding each usable worker's threads. Raise UserError after too long without any."""
    address, last_usable_at = client.scheduler.address, monotonic()
    faults: dict[str, str] = {}  # by worker; empty for one that is usable
    while True:
        threads = client.nthreads()
        if newcomers := [worker for worker in threads if worker not in faults]:
            answers = client.run(code_version, language, workers=newcomers, on_error="return")
            for worker, answer in answers.items():
                if isinstance(answer, OSError):  # it is just leaving, or is asked again
                    continue
                faults[worker] = _fault(answer, code_version(language))
                if faults[worker]:
                    warn(f"The worker {worker} is left out, as it {faults[worker]}")
        if usable := {worker: n for worker, n in threads.items() if faults.get(worker) == ""}:
            last_usable_at = monotonic()
        elif monotonic() - last_usable_at > timeout:
            found = [faults[worker] for worker in threads if worker in faults]
            raise UserError(
                f"No worker at {address} can run this study: one {found[0]}"
                if found
                else f"The scheduler at {address} has had no workers for {timeout:g} s: "
                f"start some with 'dask worker {address}'."
            )
        yield usable


def _fault(theirs: CodeVersion | Exception, ours: CodeVersion) -> str:
    if isinstance(theirs, Exception):
        return f"cannot load Shape Evolution ({theirs}): install this version there."
    if theirs.engine != ours.engine:
        return "has another version of Shape Evolution: install this one there, and restart it."
    if theirs.hooks != ours.hooks:
        return "has other hooks: give it a copy of your hooks folder, and restart it."
    return ""
