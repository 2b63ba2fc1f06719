"""What runs inside a worker's process: it takes jobs, tells its news, and ends when its parent does."""

import contextlib
import gc
import importlib.util
import os
import pickle
import queue
import sys
import threading
import traceback
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from vppdesk.core.errors import SolverError, VppError
from vppdesk.core.monitor import Monitor
from vppdesk.solver.backend.interrupts import turn_deaf
from vppdesk.solver.backend.news import packed

STOP = b"stop"
_UNUSED_BY_SCIPY = ("numpy.f2py", "numpy.polynomial", "numpy.testing")
"""SciPy's import touches every name in numpy, and loading these would take half of its time."""


def serve(orders: Connection, news: Connection, *inherited: Connection) -> None:
    turn_deaf()
    for parents_end in inherited:  # Open here, it would hide that the parent is gone.
        parents_end.close()
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints even when told not to.
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_take_orders, args=(orders, jobs), daemon=True).start()
    _load_solver()
    lock, arguments = threading.Lock(), ()

    def tell(kind: str, content: Any) -> None:
        with lock:
            news.send_bytes(packed((kind, content), arguments))

    while True:
        order, stop = jobs.get()
        monitor = Monitor(partial(tell, "progress"), stop.is_set, partial(tell, "partial"))
        try:
            job, arguments, keywords = pickle.loads(order)
            tell("done", job(*arguments, monitor=monitor, **keywords))
        except VppError as error:
            tell("failed", error)
        except MemoryError:
            tell(
                "failed", SolverError("The solver ran out of memory. Try fewer scenarios or longer periods.")
            )
        except Exception as error:
            failure = SolverError(f"The solver failed unexpectedly ({error!r}). The case is unchanged.")
            failure.add_note(traceback.format_exc())
            tell("failed", failure)


def _load_solver() -> None:
    """Imports leave many objects and no garbage, so the collector need never look at them."""
    gc.disable()
    for name in _UNUSED_BY_SCIPY:
        _put_off(name)
    with contextlib.suppress(VppError):  # If it cannot load, the first solve says so.
        importlib.import_module("vppdesk.solver.optimise")
    gc.freeze()
    gc.set_threshold(700)  # Python's own, whatever the parent's: a solve's garbage is large.
    gc.enable()


def _put_off(name: str) -> None:
    """The module is loaded when something in it is first used."""
    package, _, module = name.rpartition(".")
    if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        sys.modules[name] = lazy = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(lazy)
        setattr(sys.modules[package], module, lazy)


def _take_orders(orders: Connection, jobs: "queue.SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    stop = threading.Event()
    with contextlib.suppress(EOFError, OSError):
        while True:
            if (order := orders.recv_bytes()) != STOP:
                stop = threading.Event()
                jobs.put((order, stop))
            else:
                stop.set()
    os._exit(0)  # The parent is gone, and CBC may be deep in a solve.
