"""Work that only the window's thread may do, such as making widgets, spread over the event loop's turns."""

import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

_SECONDS_A_TURN = 0.01


def step_through(owner: QObject, steps: Iterator[object]) -> None:
    """A little in each turn, with a pause in which keys and painting come first. It ends with its owner."""

    def go_on() -> None:
        began = time.monotonic()
        for _ in steps:
            if time.monotonic() - began > _SECONDS_A_TURN:
                step_through(owner, steps)
                return

    QTimer.singleShot(2, owner, go_on)
