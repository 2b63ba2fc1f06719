"""The dialog. It makes no case that lacks anything but its forecasts."""

from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from vppdesk.case import Document, review
from vppdesk.case.edit.new_case import new_case
from vppdesk.core.errors import InputError

from ...kit.tables.cells import Heading
from ...kit.text import tr
from ...kit.widgets import Notice, button, column_of, label, row_of
from .answer import AnswerField
from .market import MarketCard
from .plant import PlantCard
from .sale import SaleCard


class NewCaseDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New case"))
        self.market, self.plant, self.sale, self.notice = MarketCard(), PlantCard(), SaleCard(), Notice()
        self.name = AnswerField(Heading(tr("Name"), kind="text"))
        self.name.put(None, tr("The case's name"))
        self.name.setFixedWidth(220)
        self.market.changed.connect(self._follow_market)
        self._lay_out()
        self._follow_market()
        self.market.zone.setFocus()

    def document(self) -> Document:
        """Raises `InputError` for an answer that is missing or cannot be used."""
        day, plant, market = self.market.delivery(), self.plant.plant(), self.market
        name = self.name.value or f"{self.plant.in_words()}, {market.zone.currentText()}"
        document = new_case(
            name, self.sale.strategy, day, market.market(), plant, market.submission(), self.sale.reserve
        )
        for error in review(document).errors:
            if error.location[:1] != ("series",):
                raise InputError(str(error))
        return document

    def accept(self) -> None:
        try:
            self.document()
        except InputError as error:
            self.notice.say(str(error), "error")
        else:
            super().accept()

    def _lay_out(self) -> None:
        cards = QHBoxLayout()
        cards.addWidget(self.market)
        cards.addWidget(column_of(self.plant, self.sale), 1)
        create = button(tr("Create the case"), self.accept, "primary")
        create.setDefault(True)
        later = label(tr("More assets, contracts and other strategies can be added later."), "muted")
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 16, 16, 14)
        column.setSpacing(10)
        column.addLayout(cards)
        column.addWidget(self.notice)
        column.addWidget(row_of(later, None, self.name, button(tr("Cancel"), self.reject), create))

    def _follow_market(self) -> None:
        self.plant.show_currency(self.market.currency.value or "EUR")
        self.sale.offer_for(self.market.chosen_zone)


def ask_for_case(parent: QWidget) -> Document | None:
    dialog = NewCaseDialog(parent)
    document = dialog.document() if dialog.exec() else None
    dialog.deleteLater()
    return document
