"""The backtest's form."""

import datetime as dt

from PySide6.QtWidgets import QCheckBox, QLineEdit

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.studies import Bidding, backtest

from ...kit.text import tooltip, tr
from ...state.desk import Desk
from .form import Job
from .history import HistoryChoice
from .learnt_scenarios import HistoryForm


class BacktestForm(HistoryForm):
    def __init__(self, desk: Desk, history: HistoryChoice) -> None:
        purpose = tr("Bid for each past day with what was known at its gate, and settle on what happened.")
        super().__init__(desk, tr("Backtest"), purpose, history)
        self.first = QLineEdit(placeholderText=tr("The history's 29th day"))
        self.last = QLineEdit(placeholderText=tr("Its last day"))
        self.two_price = QCheckBox(tr("An imbalance never earns"))
        self.two_price.setToolTip(
            tooltip(tr("Settle at the worse of the imbalance and the day-ahead price."))
        )
        self.add(tr("From"), self.first, tr("A date such as 2024-01-29."))
        self.add(tr("To"), self.last)
        self.add_reduction()
        self.lines.addWidget(self.two_price)
        history.changed.connect(self._offer_two_price)
        self._offer_two_price()

    def job(self, case: Case) -> Job:
        read, first, last = self.history.reader(case), _day_in(self.first), _day_in(self.last)
        bidding = Bidding(keep=self.keep.value() or None, reduction=self.reduction.currentData() or None)
        two_price = self.two_price.isChecked() and not self.two_price.isHidden()
        settings = self.desk.settings
        return lambda worker, monitor: worker.run(
            backtest,
            case,
            read(),
            settings,
            first_day=first,
            last_day=last,
            bidding=bidding,
            two_price=two_price,
            monitor=monitor,
        )

    def _offer_two_price(self) -> None:
        self.two_price.setVisible(bool(self.history.mapping.get("imbalance_price")))


def _day_in(field: QLineEdit) -> dt.date | None:
    text = field.text().strip()
    try:
        return dt.date.fromisoformat(text) if text else None
    except ValueError:
        message = tr("{name}: write a date such as 2024-01-29, not “{text}”.")
        raise InputError(message.format(name=field.accessibleName(), text=text[:60])) from None
