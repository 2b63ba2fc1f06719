"""The Portfolio page's tab for outages and caps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from vppdesk.case import Location
from vppdesk.case.derived import restrictables
from vppdesk.case.edit.restrictions import completed
from vppdesk.case.restrictions import GRID_LIMITS
from vppdesk.core.fields import Column
from vppdesk.market.spec import Market
from vppdesk.report.restrictions import restrictions_figure, restrictions_in_words

from ...kit.charts import Chart
from ...kit.tables import Heading, SheetView
from ...kit.text import tr
from ...kit.widgets import Card, Notice, label, split
from ...state.desk import Desk
from ..editors.form import Form
from ..editors.rows import RowsSheet


class RestrictionsSheet(RowsSheet):
    def heading(self, column: Column) -> Heading:
        heading = super().heading(column)
        return replace(heading, kind="choice", choices=self._names) if column.key == "asset" else heading

    def completed(self, row: dict[str, Any]) -> dict[str, Any]:
        return completed(row, day) if (day := self.desk.draft.readable_day) else row

    def _names(self) -> Sequence[str]:
        return list(restrictables(self.desk.draft))


class RestrictionsPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.sheet = RestrictionsSheet(desk, ("restrictions",))
        self.view, self._chart = SheetView(self.sheet, tr("Outages and caps")), Chart()
        self.notice, self.limits = Notice(), Form(desk, ("market",), Market, list(GRID_LIMITS.values()))
        about = label(tr("What holds while no cap does."), "muted", wraps=True)
        connection = Card(tr("Grid connection"), about, self.limits)
        connection.body.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.notice)
        column.addWidget(split(self.view, split(self._chart, connection, (2, 1)), (4, 5), stacked=True), 1)

    def refresh(self) -> None:
        draft = self._desk.draft
        self.sheet.refresh()
        self.limits.refresh()
        if words := restrictions_in_words(draft):
            self.notice.say(tr("On {day}: {restrictions}").format(day=draft.day, restrictions=words))
        elif draft.restrictions:
            self.notice.say(tr("None of these is in force on {day}.").format(day=draft.day))
        else:
            self.notice.say(
                tr(
                    "Choose an asset or the grid. Type times as 8:00 for this day, or as 17.6. 8:00 for "
                    "another."
                )
            )
        self._chart.set_figure(restrictions_figure(draft), tr("Nothing is restricted on this day."))

    def reveal(self, location: Location) -> None:
        self.view.reveal(location)
