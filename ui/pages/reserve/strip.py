"""The morning's gates side by side, each with its countdown and how far it has come."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from vppdesk.runs.morning import MorningGate

from ...kit import countdown
from ...kit.text import caption, tr


class GateStrip(QWidget):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._gates: Sequence[MorningGate] = ()
        self._row, self.group = QHBoxLayout(self), QButtonGroup(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self.group.idClicked.connect(self.chosen)
        timer = QTimer(self, interval=5000)
        timer.timeout.connect(self._write)
        timer.start()

    def show_gates(self, gates: Sequence[MorningGate], current: int) -> None:
        self._gates = gates
        for index in range(len(self.group.buttons()), len(gates)):
            card = QPushButton()
            card.setCheckable(True)
            card.setProperty("role", "gate")
            card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self.group.addButton(card, index)
            self._row.addWidget(card, 1)
        for index, each in enumerate(self.group.buttons()):
            each.setVisible(index < len(gates))
        self.group.button(current).setChecked(True)
        self._write()

    def _write(self) -> None:
        for index, gate in enumerate(self._gates):
            when = tr("No gate time is known")
            if gate.closes:
                when = countdown.countdown(gate.closes - countdown.now(), f"{gate.closes:%H:%M}")[0]
            text = f"{index + 1}. {gate.title}\n{when}\n{tr(gate.standing.capitalize())}"
            self.group.button(index).setText(caption(text))
