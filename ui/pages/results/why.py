"""Beside the charts: why this bid, and the figures that have no tile."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from vppdesk.report.elements.headline import Headline
from vppdesk.report.results import explain_bid
from vppdesk.schedule.result import Result

from ...kit.text import tr
from ...kit.widgets import Card, choice, label


class Why(QWidget):
    period_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._scenario = 0
        self.period = choice(tr("Period to explain"))
        self.answer = label(wraps=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        hint = label(tr("Click a chart to choose a period. Drag across it to zoom."), "muted", wraps=True)
        card = Card(tr("Why this bid?"), self.answer, hint)
        card.tools.addWidget(self.period)
        self._more, self._figures = Card(tr("More figures")), QFormLayout()
        self._figures.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._more.body.addLayout(self._figures)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        column.addWidget(card)
        column.addWidget(self._more)
        column.addStretch()
        self.period.currentIndexChanged.connect(self._explain)

    def set_result(self, result: Result, scenario: int) -> None:
        """The period stays while the day's periods do. At first it is that of the largest position."""
        self._result, self._scenario = result, scenario
        labels = list(result.case.delivery.labels)
        if result.schedule and labels != [self.period.itemText(row) for row in range(self.period.count())]:
            self.period.clear()
            self.period.addItems(labels)
            self.period.setCurrentIndex(int(abs(result.schedule.position_mw).argmax()))
        self._explain()

    def set_headlines(self, headlines: list[Headline]) -> None:
        while self._figures.rowCount():
            self._figures.removeRow(0)
        for headline in headlines:
            value = label(headline.text)
            value.setAlignment(Qt.AlignmentFlag.AlignRight)
            self._figures.addRow(label(headline.label, "muted"), value)
        self._more.setVisible(bool(headlines))

    def _explain(self) -> None:
        period = self.period.currentIndex()
        if self._result and period >= 0:
            text = explain_bid(self._result, period, self._scenario)
            # A paragraph a sentence, and no line break between a number and its unit.
            self.answer.setText(text.replace(". In ", ".\n\nIn ", 1).replace(" MW", "\u00a0MW"))
            self.period_chosen.emit(period)
