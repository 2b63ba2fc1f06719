"""A child process for long jobs. CBC has no cancel call, but a process can be killed and loses nothing."""

import multiprocessing
import multiprocessing.util
import pickle
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, ClassVar, Self, TypeVar

from vppdesk.core.errors import SolverError, VppError
from vppdesk.core.monitor import Monitor
from vppdesk.solver.backend.child import STOP, serve
from vppdesk.solver.backend.interrupts import children_deaf
from vppdesk.solver.backend.news import unpacked

Outcome = TypeVar("Outcome")

GRACE_SECONDS = 0.7
"""How long a job has to answer a stop before its process is killed."""
_POLL_SECONDS = 0.02


class Stopped(VppError):
    """The job was stopped before it had anything to return."""


class Crashed(SolverError):
    """The job's process died. `partial` is the last thing that it had to return, if any."""

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial


class Worker:
    """Runs one job at a time, and keeps its process warm between them."""

    _START: ClassVar[str] = "spawn"

    def __init__(self) -> None:
        self._child: tuple[BaseProcess, Connection, Connection] | None = None
        self._child_lock = threading.Lock()
        self._job_lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        return self._child[0].pid if self._child else None

    def warm_up(self) -> None:
        """Start the process now, so that the first job does not wait for its imports."""
        self._running_child()

    def close(self) -> None:
        """End the process at once. It may be called from any thread; a job under way counts as stopped."""
        with self._child_lock:
            child, self._child = self._child, None
        if child:
            child[0].kill()
            child[0].join()

    def run(
        self, job: Callable[..., Outcome], *arguments: Any, monitor: Monitor = Monitor(), **keywords: Any
    ) -> Outcome:
        """Call `job(*arguments, monitor=…, **keywords)` in the child, and wait for it.

        A job that does not answer a stop in time is killed: its last partial outcome is returned, and
        without one `Stopped` is raised. If the process dies by itself, `Crashed` is raised.
        """
        with self._job_lock:
            child = self._running_child()
            try:
                outcome: Outcome = self._supervise(child, (job, arguments, keywords), monitor)
            except BaseException as error:
                if not isinstance(error, VppError) or isinstance(error, Crashed):
                    self.close()
                raise
            return outcome

    def _running_child(self) -> tuple[BaseProcess, Connection, Connection]:
        with self._child_lock:
            if self._child is None or not self._child[0].is_alive():
                context: Any = multiprocessing.get_context(self._START)
                orders_in, orders_out = context.Pipe(duplex=False)
                news_in, news_out = context.Pipe(duplex=False)
                # Not a daemon, as studies start processes of their own. It ends itself when we are gone.
                ours = (orders_out, news_in) if self._START == "fork" else ()
                ends = (orders_in, news_out, *ours)
                process = context.Process(target=serve, args=ends, name="vppdesk solver")
                with children_deaf(is_spawned=not ours):
                    process.start()
                orders_in.close()
                news_out.close()
                # Runs before multiprocessing's own exit handler, which would wait for the child for ever.
                multiprocessing.util.Finalize(self, process.kill, exitpriority=1)
                self._child = (process, orders_out, news_in)
            return self._child

    def _supervise(
        self, child: tuple[BaseProcess, Connection, Connection], job: Any, monitor: Monitor
    ) -> Any:
        process, orders, news = child
        partial, kill_at = None, None
        try:
            orders.send_bytes(pickle.dumps(job))
            while kill_at is None or time.monotonic() < kill_at:
                if kill_at is None and monitor.should_stop():
                    kill_at = time.monotonic() + GRACE_SECONDS
                    orders.send_bytes(STOP)
                if not news.poll(_POLL_SECONDS):
                    if process.is_alive() or news.poll():
                        continue
                    raise EOFError
                kind, content = unpacked(news.recv_bytes(), job[1])
                if kind == "done":
                    return content
                if kind == "failed":
                    raise content
                partial = content if kind == "partial" else partial
                if listener := monitor.on_partial if kind == "partial" else monitor.on_progress:
                    listener(content)
        except (EOFError, OSError):
            if self._child is child:
                raise Crashed(_obituary(process), partial) from None
        self.close()
        if partial is None:
            raise Stopped("Stopped before there was a result.")
        return partial


class ForkedWorker(Worker):
    """Its process is a copy of this one, with all that is imported. Only for a caller without threads."""

    _START = "fork"


def _obituary(process: BaseProcess) -> str:
    process.join(1)
    cause = "was killed, perhaps for lack of memory" if process.exitcode == -9 else "ended unexpectedly"
    return f"The solver's process {cause} (exit code {process.exitcode}). The case is unchanged."
