"""The countdown to the day-ahead gate."""

import datetime as dt

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

from vppdesk.case.edit.other_day import day_of
from vppdesk.core.errors import InputError
from vppdesk.market.rulebook import gate_closure

from ..kit.text import tooltip, tr
from ..kit.widgets import set_role
from ..state.desk import Desk


def now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


def countdown(left: dt.timedelta) -> tuple[str, str]:
    """The words, and their role in the style sheet. Minutes round down, so the time is never overstated."""
    if left <= dt.timedelta():
        return tr("The gate has closed"), "muted"
    hours, minutes = divmod(int(left.total_seconds() // 60), 60)
    if hours >= 48:
        return tr("Gate closes in {days} days").format(days=hours // 24), "muted"
    if hours:
        return tr("Gate closes in {hours} h {minutes} min").format(hours=hours, minutes=minutes), "strong"
    return tr("Gate closes in {minutes} min").format(minutes=minutes), "error" if minutes < 15 else "warning"


class GateClock(QLabel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        desk.changed.connect(self._refresh)
        timer = QTimer(self, interval=5000)
        timer.timeout.connect(self._refresh)
        timer.start()

    def _refresh(self) -> None:
        try:
            gate = (
                gate_closure(self._desk.draft)
                if day_of(self._desk.document) and self._desk.draft.day
                else None
            )
        except InputError:
            gate = None  # The Problems pane says why.
        text, role = countdown(gate - now()) if gate else ("", "")
        self.setText(text)
        self.setToolTip(tooltip(f"{gate:%Y-%m-%d %H:%M %Z}" if gate else ""))
        set_role(self, role)
