"""Reaching a Dask scheduler, or starting one that only this machine can reach."""

import logging
import signal
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker

import dask
from distributed import Client, LocalCluster

from ..errors import UserError
from .code_version import code_version

_LOCAL_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.worker.preload": ["import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"],
}


@contextmanager
def local_cluster(workers: int) -> Iterator[Client]:
    """Start a process for each worker, so that a trial that crashes takes no other with it."""
    with _quiet_dask(), dask.config.set(_LOCAL_SETTINGS), ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        with _holding_interrupt():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # Even with no dashboard it opens a port, which would be the dashboard's usual one.
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                memory_limit=0,  # a trial has nothing to spill, so a paused one would never go on
                local_directory=scratch,
                silence_logs=logging.CRITICAL + 1,
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


@contextmanager
def _holding_interrupt() -> Iterator[None]:
    """Hold Ctrl-C until the block's end, and keep it from any process that the block starts.

    A terminal sends it to the workers too. Until its preload has run, each would print a traceback.
    """
    heard: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _frame: heard.append(number))
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting later, it would lift the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, usual)
    if heard:
        raise KeyboardInterrupt


@contextmanager
def remote_cluster(address: str, timeout: float) -> Iterator[Client]:
    """Connect to a scheduler, waiting `timeout` seconds for it."""
    example = "give the address that 'dask scheduler' prints, such as tcp://HOST:8786"
    if not address.strip():
        raise UserError(f"--scheduler is empty: {example}.")
    with _quiet_dask(), ExitStack() as stack:
        try:
            client = Client(address.strip(), timeout=timeout, set_as_default=False)
        except OSError as error:
            raise UserError(
                f"No scheduler answered at {address} within {timeout:g} s: "
                f"start one, and {example}."
            ) from error
        except (ValueError, TypeError, RuntimeError, OverflowError) as error:
            cause = str(error).partition("\n")[0].rstrip(".")
            raise UserError(f"--scheduler cannot be '{address}' ({cause}): {example}.") from error
        stack.callback(client.close)
        try:
            # A scheduler imports the function of every task that it passes on.
            client.run_on_scheduler(code_version, "")
        except (ImportError, AttributeError) as error:
            raise UserError(
                f"The scheduler at {address} cannot load Shape Evolution: "
                "install this version there too, and start the scheduler again."
            ) from error
        yield client


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Silence Dask's pages on a lost worker or connection, which we report in a sentence."""
    usual = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logging.disable(usual)
