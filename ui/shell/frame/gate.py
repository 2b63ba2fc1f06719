"""The countdown to the morning's next gate."""

import datetime as dt

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import ReserveGate, reserve_gates
from vppdesk.market.rulebook import gate_closure

from ...kit.countdown import countdown
from ...kit.countdown import now as now
from ...kit.text import tooltip, tr
from ...kit.widgets import set_role
from ...state.desk import Desk

_LONGEST_NAME = 12


def gates_of(case: Case) -> list[tuple[dt.datetime, str]]:
    """When each closes, in order, and its name. That of a lone day-ahead gate is empty."""
    try:
        energy, reserve = (gate_closure(case), reserve_gates(case)) if case.readable_day else (None, [])
    except InputError:
        return []  # The Problems pane says why.
    named = [(gate.closes, _short_name(gate)) for gate in reserve if gate.closes]
    return sorted([*named, *([(energy, tr("Day-ahead") * bool(named))] if energy else [])])


def _short_name(gate: ReserveGate) -> str:
    """The word that its products' names start with: aFRR, for aFRR up and aFRR down."""
    words = {product.name.partition(" ")[0][:_LONGEST_NAME] for product in gate.products}
    return words.pop() if len(words) == 1 else tr("Reserve")


class GateClock(QLabel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        desk.changed.connect(self._refresh)
        timer = QTimer(self, interval=5000)
        timer.timeout.connect(self._refresh)
        timer.start()

    def _refresh(self) -> None:
        gates = gates_of(self._desk.draft)
        coming = [gate for gate in gates if gate[0] > now()] or gates
        text, role = countdown(coming[0][0] - now(), coming[0][1]) if coming else ("", "")
        self.setText(text)
        self.setToolTip(tooltip("\n".join(f"{at:%Y-%m-%d %H:%M %Z} {name}" for at, name in gates)))
        set_role(self, role)
