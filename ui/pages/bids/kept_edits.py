"""Keeps the edits to the bids with their run, so that neither a new solve nor a crash loses them."""

import threading
from collections import deque

from vppdesk.bids import Bids
from vppdesk.core.errors import VppError
from vppdesk.runs import RunStore
from vppdesk.runs.edits import BidEdits
from vppdesk.schedule.result import Result

from ...kit.text import tr
from ...state.desk import Desk


class EditKeeper:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._waiting: deque[tuple[Result, Bids | None]] = deque()
        self._lock = threading.Lock()

    def keep(self, result: Result, edited: Bids | None) -> None:
        self._waiting.append((result, edited))
        self._desk.runner.aside(self._write_oldest, lambda _: None, on_failure=self._report)

    def _write_oldest(self) -> None:
        """Whichever thread comes first, no edit overtakes an earlier one."""
        with self._lock:
            result, edited = self._waiting.popleft()
            if not (self._waiting and self._waiting[0][0] is result):
                RunStore().keep_edits(result, BidEdits.of(edited) if edited else None)

    def _report(self, error: VppError) -> None:
        self._desk.say(tr("The edits to the bids were not kept with their run. {why}").format(why=error))
