"""Work in the background, so that the window never freezes. Every callback runs in the window's thread."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal

from vppdesk.core.errors import VppError
from vppdesk.core.monitor import Monitor

if TYPE_CHECKING:
    from vppdesk.solver.backend.worker import Worker

Outcome = TypeVar("Outcome")
OnFailure = Callable[[VppError], None]

_CLOSING_SECONDS = 5.0
_UNNOTICED_SECONDS = 0.04


class Runner(QObject):
    """One long job at a time in the solver's process, and any number of short ones beside it."""

    busy_changed = Signal()
    failed = Signal(object)
    """A `VppError` that its job's caller did not ask to hear of."""
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.title = ""
        """What the long job is doing, such as "Solving"; empty while there is none."""
        self._worker: Worker | None = None
        self._worker_lock = threading.Lock()
        self._stop = threading.Event()
        self._threads: set[threading.Thread] = set()
        self._is_closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return bool(self.title)

    @property
    def is_idle(self) -> bool:
        """Whether the short jobs, too, have ended and been answered."""
        return not self._threads

    @property
    def is_stopping(self) -> bool:
        return self.is_busy and self._stop.is_set()

    def start(
        self,
        title: str,
        job: "Callable[[Worker, Monitor], Outcome]",
        on_done: Callable[[Outcome], None],
        *,
        on_progress: Callable[[Any], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
        on_failure: OnFailure | None = None,
    ) -> bool:
        """Call `job(worker, monitor)` in a thread. Returns False, and does nothing, if another is running."""
        if self.is_busy or self._is_closed:
            return False
        self.title = title
        self._stop.clear()
        monitor = Monitor(
            on_progress=partial(self._post, on_progress),
            should_stop=self._stop.is_set,
            on_partial=partial(self._post, on_partial) if on_partial else None,
        )

        def run() -> Outcome:
            try:
                return job(self._warm_worker(), monitor)
            finally:
                self._posted.emit(self._release)

        self.aside(run, on_done, on_failure=on_failure)
        self.busy_changed.emit()
        return True

    def aside(
        self,
        job: Callable[[], Outcome],
        on_done: Callable[[Outcome], None],
        *,
        on_failure: OnFailure | None = None,
    ) -> None:
        """Call `job()` in a thread: reading a file, writing a workbook, drawing samples. Never CBC."""

        def run() -> None:
            try:
                self._post(on_done, job())
            except VppError as error:
                self._post(on_failure or self.failed.emit, error)
            except Exception as error:
                self._post(_raise, error)
            finally:
                self._post(self._threads.discard, thread)

        if not self._is_closed:
            thread = threading.Thread(target=run, daemon=True)
            self._threads.add(thread)
            thread.start()

    def warm_up(self) -> None:
        """Start the solver's process now, so that the first solve need not wait for it."""
        if self._worker is None:
            self.aside(self._warm_worker, lambda _: None, on_failure=lambda _: None)

    def stop(self) -> None:
        if self.is_busy:
            self._stop.set()
            self.busy_changed.emit()

    def close(self) -> None:
        """End every job and the solver's process. Whatever they still report is dropped."""
        self._is_closed = True
        self._stop.set()
        for thread in list(self._threads):
            thread.join(_CLOSING_SECONDS)
        if self._worker:
            self._worker.close()

    def _warm_worker(self) -> "Worker":
        from vppdesk.solver.backend.worker import Worker

        with self._worker_lock:
            if self._worker is None:
                self._worker = Worker()
                self._worker.warm_up()
            return self._worker

    def _release(self) -> None:
        self.title = ""
        self.busy_changed.emit()

    def _post(self, callback: Callable[[Any], None] | None, value: Any) -> None:
        if callback and not self._is_closed:
            self._posted.emit(partial(callback, value))

    def _deliver(self, call: Callable[[], None]) -> None:
        if not self._is_closed:
            call()


def wait_for(job: Callable[[], Outcome]) -> Outcome:
    """Call `job()` in a thread and return its outcome, for a command that cannot go on without it.

    Meanwhile the window is painted and other jobs are answered. Keys and clicks wait until afterwards.
    """
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(job)
        if not wait([future], _UNNOTICED_SECONDS).done:
            loop, timer = QEventLoop(), QTimer(interval=5)
            timer.timeout.connect(lambda: loop.quit() if future.done() else None)
            timer.start()
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            timer.stop()
        return future.result()


def _raise(error: Exception) -> None:
    raise error
