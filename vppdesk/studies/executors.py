"""Where a study's many solves run: in processes on this computer, or on a Dask cluster."""

import os
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.solver.backend.worker import Worker

Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 10
_MOST_A_CORE = 2
"""More processes gain no time, and each takes its own memory."""
_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`workers` local processes (None: one a core), or the Dask cluster whose scheduler is at that address.

    Local processes are killed on leaving the block, and end by themselves if this process dies.
    """
    if scheduler is not None:
        if workers is not None:
            raise InputError("Give a number of workers or a scheduler, not both: a cluster has its own.")
        with _cluster(scheduler) as executor:
            yield executor
        return
    if workers is not None and workers < 1:
        raise InputError(f"There must be at least 1 worker, not {workers}.")
    count = min(workers or _cores(), _MOST_A_CORE * _cores())
    with _one_thread_each(), _LocalProcesses(count) as executor:
        yield executor


class _LocalProcesses(ThreadPoolExecutor):
    """A thread supervises each process. Unlike those of `ProcessPoolExecutor`, they can be killed."""

    def __init__(self, count: int) -> None:
        super().__init__(count, "study")
        self._workers = [Worker() for _ in range(count)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._closing = threading.Event()
        for worker in self._workers:
            self._idle.put(worker)
        for worker in self._workers[:2]:
            worker.warm_up()  # They load the solver while the study reads its inputs.

    def submit(self, job: Callable[..., Outcome], /, *arguments: Any, **keywords: Any) -> Future[Outcome]:
        return super().submit(self._in_a_worker, job, arguments, keywords)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closing.set()
        super().shutdown(wait=False, cancel_futures=True)
        self._kill()
        super().shutdown(wait=True)
        self._kill()  # A thread may have started its process in between.

    def _kill(self) -> None:
        for worker in self._workers:
            worker.close()

    def _in_a_worker(self, job: Callable[..., Outcome], arguments: Any, keywords: Any) -> Outcome:
        worker = self._idle.get()
        try:
            monitor = Monitor(should_stop=self._closing.is_set)
            outcome: Outcome = worker.run(_call, job, arguments, keywords, monitor=monitor)
            return outcome
        finally:
            self._idle.put(worker)


def _call(job: Callable[..., Outcome], arguments: Any, keywords: Any, *, monitor: Monitor) -> Outcome:
    return job(*arguments, **keywords)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """New processes inherit this. numpy's idle threads would otherwise spin on the other workers' cores."""
    unset = [name for name in _THREAD_COUNTS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install it with: pip install "vppdesk[dask]"') from None
    if not address.strip():
        raise InputError("The scheduler's address is empty. It looks like tcp://HOST:8786.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            raise InputError(f"The Dask scheduler at {address} has no workers.")
        yield client.get_executor(pure=False)
