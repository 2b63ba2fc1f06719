"""Ctrl+C belongs to the program, but Clp takes it over during each presolved solve.

`ClpSimplex::initialSolve` installs a SIGINT handler that cuts its iterations short and tells nobody. It then
puts the earlier one back with other flags, or, if two threads overlap, not at all. CBC's C interface has no
switch for this.
"""

import ctypes
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker

# Unlike `signal.signal`, these may be called from any thread.
_get_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
_set_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(
    ("PyOS_setsig", ctypes.pythonapi)
)
_WATCH_SECONDS = 0.005
_lock = threading.Lock()
_kept: list[int | None] = []
"""The program's handler, once for each solve under way."""


@contextmanager
def handler_kept() -> Iterator[None]:
    """Takes SIGINT back as soon as Clp has taken it. Python then acts on it when the call into C returns."""
    with _lock:
        _kept.append(handler := _kept[0] if _kept else _get_handler(signal.SIGINT))
    is_over = threading.Event()

    def watch() -> None:
        while not is_over.wait(_WATCH_SECONDS):
            _set_handler(signal.SIGINT, handler)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        is_over.set()
        watcher.join()
        with _lock:
            _set_handler(signal.SIGINT, _kept.pop())


@contextmanager
def children_deaf(*, is_spawned: bool) -> Iterator[None]:
    """A process that starts in the block never gets SIGINT, whatever handler it installs."""
    if sys.platform == "win32":
        yield  # There, the process sees to it itself.
        return
    if is_spawned:
        resource_tracker.ensure_running()  # Its own start would unblock the signal.
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def turn_deaf() -> None:
    """In such a process: Ctrl+C is for the parent, which asks it to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
