"""The workers that may run a study's trials: those with our code. They come and go."""

from collections.abc import Callable
from time import monotonic

from distributed import Client

from ..errors import UserError
from .code_version import CodeVersion, code_version


class UsableWorkers:
    def __init__(
        self, client: Client, language: str, timeout: float, warn: Callable[[str], None]
    ) -> None:
        self._client, self._language, self._timeout, self._warn = client, language, timeout, warn
        self._address = client.scheduler.address
        self._faults: dict[str, str] = {}  # by worker; empty for one that is usable
        self._last_usable_at = monotonic()

    def threads(self) -> dict[str, int]:
        """Return each usable worker's threads. Raise UserError after too long without any."""
        threads = self._client.nthreads()
        if newcomers := [worker for worker in threads if worker not in self._faults]:
            self._check_versions(newcomers)
        usable = {
            worker: count for worker, count in threads.items() if self._faults.get(worker) == ""
        }
        if usable:
            self._last_usable_at = monotonic()
        elif monotonic() - self._last_usable_at > self._timeout:
            faults = [self._faults[worker] for worker in threads if worker in self._faults]
            raise UserError(
                f"No worker at {self._address} can run this study: one {faults[0]}"
                if faults
                else f"The scheduler at {self._address} has had no workers for "
                f"{self._timeout:g} s: start some with 'dask worker {self._address}'."
            )
        return usable

    def _check_versions(self, workers: list[str]) -> None:
        answers = self._client.run(code_version, self._language, workers=workers, on_error="return")
        for worker, answer in answers.items():
            if isinstance(answer, OSError):  # it is just leaving, or is asked again
                continue
            self._faults[worker] = fault = _fault(answer, code_version(self._language))
            if fault:
                self._warn(f"The worker {worker} is left out, as it {fault}")


def _fault(theirs: CodeVersion | Exception, ours: CodeVersion) -> str:
    if isinstance(theirs, Exception):
        return f"cannot load Shape Evolution ({theirs}): install this version there."
    if theirs.engine != ours.engine:
        return "has another version of Shape Evolution: install this one there, and restart it."
    if theirs.hooks != ours.hooks:
        return "has other hooks: give it a copy of your hooks folder, and restart it."
    return ""
