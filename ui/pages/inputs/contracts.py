"""The Contracts page: the plans' rows on the day's timeline, and which plan is signed."""

import numpy as np
from PySide6.QtGui import QColor

from vppdesk.case import Location
from vppdesk.case.edit.documents import value_at
from vppdesk.case.edit.names import names_in
from vppdesk.core.wording import amount
from vppdesk.market.contracts import capacity_payment, contracted_mw
from vppdesk.report.elements.colours import nth_colour
from vppdesk.report.elements.figure import DayFigure, Steps

from ...kit.charts import Chart
from ...kit.charts.palette import qcolor
from ...kit.forms import Choice
from ...kit.tables import SheetView
from ...kit.text import tr
from ...kit.widgets import Notice, label, split
from ...state.desk import Desk
from ..editors.rows import RowsSheet
from ..page import Page
from .notices import only_used_by

_MOST_DRAWN = 10


class ContractsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Contracts"), tr("Reserve promised by the clock. Rows with one name form a plan.")
        )
        self.signed = Choice()
        self.signed.setAccessibleName(tr("Signed plan"))
        self.signed.setMinimumWidth(190)
        self.signed.activated.connect(self._sign)
        self.tools.addWidget(label(tr("Signed plan")))
        self.tools.addWidget(self.signed)
        self.sheet = RowsSheet(desk, ("contract_plans",))
        self.sheet.colour_of = self._colour_of
        self.view, self.notice, self._chart = SheetView(self.sheet, tr("Contract plans")), Notice(), Chart()
        self._plans: list[str] = []
        self.body.addWidget(self.notice)
        self.body.addWidget(split(self.view, self._chart, (4, 5), stacked=True), 1)

    def refresh(self) -> None:
        self._plans, signed = names_in(self.desk.document, "plan"), self._signed_plan()
        is_used = "contract_plans" in self.desk.draft.traits.uses
        self.sheet.refresh()
        self.signed.clear()
        self.signed.addItems([tr("None"), *self._plans])
        self.signed.setCurrentIndex(
            self._plans.index(signed) + 1 if signed in self._plans else -1 if signed else 0
        )
        self.signed.setEnabled(is_used)
        if not is_used:
            self.notice.say(only_used_by("contract_plans"))
        else:
            unsigned = tr("No plan is signed, so none of these rows counts.")
            optional = tr("A contract is optional. Without one, no reserve is promised in advance.")
            self.notice.say("" if signed else unsigned if self._plans else optional)
        self.later(
            lambda: self._chart.set_figure(self._figure(), tr("Add a row to see it on the day's timeline."))
        )

    def reveal(self, location: Location) -> None:
        self.view.reveal(location)

    def _signed_plan(self) -> str | None:
        plan = value_at(self.desk.document, ("strategies", self.desk.draft.strategy or "", "plan"))
        return plan if isinstance(plan, str) else None

    def _sign(self, index: int) -> None:
        place = ("strategies", self.desk.draft.strategy, "plan")
        self.desk.edit(place, self._plans[index - 1] if index else None, tr("signing of a plan"))

    def _colour_of(self, plan: str) -> QColor | None:
        return qcolor(nth_colour(self._plans.index(plan)), self.palette()) if plan in self._plans else None

    def _figure(self) -> DayFigure | None:
        draft, signed = self.desk.draft, self._signed_plan()
        rows = tuple(row for row in draft.contract_plans if row.start and row.end and np.isfinite(row.mw))
        if not (rows and (day := draft.readable_day)):
            return None
        case = draft.model_copy(update={"contract_plans": rows})
        traces = [
            Steps(
                plan, contracted_mw(case, plan), nth_colour(at), filled=plan == signed, dashed=plan != signed
            )
            for at, plan in enumerate(self._plans)
            if at < _MOST_DRAWN or plan == signed
        ]
        payment = amount(capacity_payment(case, signed), draft.market.currency)
        note = tr("The signed plan, drawn filled, pays {money} for the day.").format(money=payment)
        return DayFigure(tr("Reserve promised"), "MW", day, traces, note * (signed in self._plans))
