"""Running a study's tasks through an executor, with progress and a stop."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

from vppdesk.core.errors import InputError, SolverError, VppError
from vppdesk.core.monitor import Monitor
from vppdesk.core.version import VERSION
from vppdesk.schedule.result import Settings
from vppdesk.studies.executors import open_executor

Key = TypeVar("Key")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.05
_MOST_WAITING = 512
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class StudyProgress:
    stage: str
    done: int
    total: int

    def __str__(self) -> str:
        return f"{self.stage}: {self.done:,} of {self.total:,}"


@dataclass(frozen=True)
class Batch:
    executor: Executor
    monitor: Monitor

    def run(
        self,
        stage: str,
        tasks: Mapping[Key, Callable[[], Outcome]],
        *,
        done: int = 0,
        sizes: Mapping[Key, int] | None = None,
        if_it_fails: Callable[[Key, SolverError], Outcome] | None = None,
    ) -> Iterator[tuple[Key, Outcome]]:
        """Each task's key and outcome as it ends. After a stop, the rest never come.

        Progress starts at `done`, and a task adds its size to it, or else 1. `if_it_fails` stands in for
        the outcome of a task whose solver crashed, which otherwise ends the study.
        """
        sizes = sizes or dict.fromkeys(tasks, 1)
        total, waiting = done + sum(sizes.values()), iter(tasks.items())
        running: dict[Future[Outcome], Key] = {}
        self.monitor.on_progress(StudyProgress(stage, done, total))
        try:
            while done < total and not self.monitor.should_stop():
                for key, task in islice(waiting, _MOST_WAITING - len(running)):
                    running[self.executor.submit(_perform, task, VERSION)] = key
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    key = running.pop(future)
                    yield key, _outcome(key, future, if_it_fails)
                    done += sizes[key]
                    self.monitor.on_progress(StudyProgress(stage, done, total))
        finally:
            for future in running:
                future.cancel()


@contextmanager
def open_batch(executor: Executor | None, monitor: Monitor) -> Iterator[Batch]:
    """Without an executor, a process for each core."""
    with open_executor() if executor is None else nullcontext(executor) as opened:
        yield Batch(opened, monitor)


def on_one_core(settings: Settings) -> Settings:
    """The cores are taken by the study's other solves."""
    return replace(settings, threads=1)


def _outcome(
    key: Key, future: Future[Outcome], if_it_fails: Callable[[Key, SolverError], Outcome] | None
) -> Outcome:
    try:
        return future.result()
    except VppError as error:
        if if_it_fails and isinstance(error, SolverError):
            return if_it_fails(key, error)
        raise
    except Exception as error:
        raise SolverError(f"The executor lost a task ({error!r}).") from error


def _perform(task: Callable[[], Outcome], version: str) -> Outcome:
    if version != VERSION:
        raise InputError(f"A worker has VPP Desk {VERSION}, but this is {version}. Install the same on all.")
    with _ONE_AT_A_TIME:  # A Dask worker has several threads, and CBC keeps state for the whole process.
        return task()
