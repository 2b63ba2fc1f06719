"""The form for pricing contracts."""

from PySide6.QtWidgets import QLineEdit

from vppdesk.case import Case
from vppdesk.studies import price_contracts

from ...kit.text import tr
from ...state.desk import Desk
from .form import Job, StudyForm, choice_box, number_in, offer


class ContractsForm(StudyForm):
    def __init__(self, desk: Desk) -> None:
        purpose = tr("How much reserve the plant can hold, and the price at which signing breaks even.")
        super().__init__(desk, tr("Contract prices"), purpose)
        self.size_mw, self.length, self.margin = QLineEdit(), choice_box(), QLineEdit("10")
        self.size_mw.setPlaceholderText(tr("The smallest allowed"))
        lengths = [(tr("{hours} h").format(hours=hours), 60 * hours) for hours in (1, 2, 4, 6, 12, 24)]
        offer(self.length, [(tr("As in the reserve rules, or 4 h"), 0), *lengths])
        self.add(tr("Size of a product (MW)"), self.size_mw, tr("The plans keep their own sizes."))
        self.add(tr("Length of a product"), self.length)
        self.add(tr("Margin (%)"), self.margin, tr("Asked on top of the break-even price."))

    def job(self, case: Case) -> Job:
        settings, mw, minutes = self.desk.settings, number_in(self.size_mw), self.length.currentData() or None
        margin = (number_in(self.margin) or 0.0) / 100
        return lambda worker, monitor: worker.run(
            price_contracts,
            case,
            settings,
            product_mw=mw,
            product_minutes=minutes,
            margin=margin,
            monitor=monitor,
        )
