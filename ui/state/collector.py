"""Garbage collection from the window's own thread.

Left to itself, Python collects in whichever thread happens to allocate, and a Qt object that is destroyed in
a background job's thread takes the program down.
"""

import gc

from PySide6.QtCore import QObject, QTimer

from .runner import Runner

_EVERY_MS = 500
_TURNS_PER_FULL_COLLECTION = 60


class Collector(QObject):
    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self._runner = runner
        self._turns = 0
        gc.disable()
        # Modules live for good. Left in the collector's care, they make each full collection a visible pause.
        gc.freeze()
        timer = QTimer(self, interval=_EVERY_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._turns += 1
        if self._turns >= _TURNS_PER_FULL_COLLECTION and self._runner.is_idle:
            self._turns = 0
            gc.collect()
        else:
            gc.collect(1)
