"""Entering the auction's result, and the forecasts that have come in since."""

from PySide6.QtWidgets import QStackedWidget

from vppdesk.case.edit.documents import value_at
from vppdesk.case.edit.names import names_in
from vppdesk.core.fields import columns
from vppdesk.market.spec import Cleared
from vppdesk.report.drafts import over_day, profile
from vppdesk.report.elements.colours import BLUE, GREY, INK
from vppdesk.report.elements.figure import DayFigure, Steps

from ...kit.charts import ChartStack
from ...kit.tables import Heading, SheetView
from ...kit.text import tr
from ...kit.widgets import Invitation, button, column_of, label, row_of, split
from ...state.desk import Desk
from ..editors.periods import PeriodColumn, PeriodsSheet
from .previews import series_units


class AuctionPanel(QStackedWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.sheet = PeriodsSheet(desk)
        self.view, self._charts = SheetView(self.sheet, tr("Auction result")), ChartStack()
        self.enter = button(tr("Enter the auction's result"), self._add)
        text = tr(
            "Once the market has cleared, enter its prices and your position to dispatch on newer forecasts."
        )
        self.addWidget(Invitation(tr("The auction has not cleared yet"), text, self.enter))
        hint = label(
            tr("Sold is positive, bought negative. Grey values are the day-ahead forecast's."), "muted"
        )
        head = row_of(hint, None, button(tr("Remove the result"), self._remove))
        self.addWidget(column_of(head, split(self.view, self._charts, (3, 2))))

    def refresh(self) -> None:
        desk, draft = self._desk, self._desk.draft
        self.setCurrentIndex(value_at(desk.document, ("cleared",)) is not None)
        units, currency = series_units(draft), draft.market.currency
        own = [
            PeriodColumn(
                Heading(tr(field.label), field.unit_in(currency), description=tr(field.description)),
                ("cleared", key),
                is_optional=not field.required,
            )
            for key, field in columns(Cleared).items()
            if field.kind == "numbers"
            and (field.is_among(draft.traits.uses) or value_at(desk.document, ("cleared", key)))
        ]
        newer = [
            PeriodColumn(Heading(name, units.get(name, "")), ("cleared", "series", name), ("series", name))
            for name in names_in(desk.document, "series")
        ]
        self.sheet.show(own + newer)
        if (cleared := draft.cleared) and (day := draft.readable_day):
            forecast = Steps(tr("Forecast"), profile(draft, draft.market.price, day), GREY, dashed=True)
            price = Steps(tr("Cleared"), over_day(cleared.price, day), INK)
            position = Steps(tr("Cleared"), over_day(cleared.position_mw, day), BLUE, filled=True)
            self._charts.set_figures(
                [
                    DayFigure(tr("Price"), own[0].heading.unit, day, [forecast, price]),
                    DayFigure(tr("Position"), "MW", day, [position]),
                ]
            )

    def _add(self) -> None:
        self._desk.edit(("cleared",), {"price": [], "position_mw": []}, tr("auction result"))
        self.view.reveal(("cleared", "price"))

    def _remove(self) -> None:
        self._desk.edit(("cleared",), None, tr("removal of the auction result"))
