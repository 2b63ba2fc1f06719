"""The Scenarios page: the error recipe or the listed scenarios, and the days that come of them."""

import math
from functools import partial

from PySide6.QtWidgets import QWidget

from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import list_at, with_value
from vppdesk.case.edit.names import names_in
from vppdesk.case.edit.other_day import unmarked
from vppdesk.case.uncertainty import Learning, Uncertainty
from vppdesk.core.errors import VppError

from ...kit.charts import ChartStack
from ...kit.tables import ArraySheet, Heading, SheetView
from ...kit.tabs import Tabs
from ...kit.text import tr
from ...kit.widgets import Card, Notice, button, column_of, label, row_of, split
from ...state.desk import Desk
from ..editors.form import Form
from ..editors.periods import PeriodColumn, PeriodsSheet
from ..editors.rows import RowsSheet
from ..page import Page
from .fans import Fans, fans_of
from .notices import StaleTableNotice
from .previews import series_units

_LISTED, _LEARNT = 3, 4
"""Tabs."""


class ScenariosPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Scenarios"), tr("The ways in which the day may differ from the forecast."))
        self.fans: Fans | None = None
        self._drawn_for: Case | None = None
        self._is_drawing = False
        self.form = Form(desk, ("uncertainty",), Uncertainty, explains=True)
        self.learning = Form(desk, ("learning",), Learning, ("days", "keep", "reduction"), explains=True)
        self._rows = {
            key: RowsSheet(desk, place)
            for key, place in (
                ("errors", ("uncertainty", "errors")),
                ("outages", ("uncertainty", "outages")),
                ("listed", ("scenarios",)),
            )
        }
        self.errors = SheetView(self._rows["errors"], tr("Forecast errors"))
        self.outages = SheetView(self._rows["outages"], tr("Outages"))
        self.listed = SheetView(self._rows["listed"], tr("Listed scenarios"))
        self._kept, self._values = ArraySheet(), PeriodsSheet(desk)
        self.values = SheetView(self._values, tr("The chosen scenario's values"))
        self._whose_values = label(role="muted")
        self.listed.row_chosen.connect(self._show_values)
        self.notice, self.stale, self._charts = Notice(), StaleTableNotice(desk, "scenarios"), ChartStack()
        self.list_them = button(tr("List them, to edit by hand"), self._list_kept)
        self._unlist = button(tr("Remove all"), self._remove_listed)
        self._scale = button(
            tr("Scale to 1"), self._scale_probabilities, tip=tr("Make the probabilities add up")
        )
        self.tabs = Tabs(tr("Source of the scenarios"))
        self._fill_tabs()
        self.tools.addWidget(button(tr("From history…"), partial(desk.command_wanted.emit, "history")))
        self.body.addWidget(self.notice)
        self.body.addWidget(self.stale)
        self.body.addWidget(split(self.tabs, self._charts, (6, 5)), 1)
        self._openings = 0

    def refresh(self) -> None:
        draft = self.desk.draft
        self.tabs.setTabVisible(_LEARNT, draft.learning is not None)
        if self._openings != self.desk.openings:
            self._openings = self.desk.openings
            self.tabs.setCurrentIndex(_LEARNT if draft.learning else _LISTED if draft.scenarios else 0)
        self.tabs.setTabVisible(
            1, "outages" in draft.traits.uses or bool(draft.uncertainty and draft.uncertainty.outages)
        )
        self.tabs.refresh()
        self.stale.refresh()
        total = sum(row.probability for row in draft.scenarios)
        self._scale.setEnabled(total > 0 and abs(total - 1) > 1e-9)
        self._unlist.setEnabled(bool(draft.scenarios))
        if draft.traits.scenarios == "none":
            self.notice.say(tr("This strategy plans on the forecast. It uses no scenarios."))
        elif draft.scenarios and draft.learning:
            text = tr("Learnt from history. The recipe serves only for the series that have none.")
            self.notice.say(text * bool(draft.uncertainty))
        elif draft.scenarios and draft.uncertainty:
            self.notice.say(tr("The listed scenarios count. The recipe serves only when none are listed."))
        else:
            alone = tr("The forecast is taken as certain. Add a row for each series that may be wrong.")
            self.notice.say(alone * (not draft.scenarios and not draft.uncertainty))
        self._draw()

    def reveal(self, location: Location) -> None:
        tabs: dict[object, int] = {"scenarios": _LISTED, "learning": _LEARNT}
        self.tabs.setCurrentIndex(tabs.get(location[0], int(location[1:2] == ("outages",))))
        self.tabs.refresh()
        for part in (self.errors, self.outages, self.listed, self.values, self.form, self.learning):
            part.reveal(location)

    def _fill_tabs(self) -> None:
        def refresh_recipe() -> None:
            self._rows["errors"].refresh()
            self.form.refresh()

        def refresh_listed() -> None:
            self._rows["listed"].refresh()
            self._show_values(self.listed.currentIndex().row())

        def hint(text: str) -> QWidget:
            return label(text, "muted", wraps=True)

        recipe = column_of(self.errors, Card(tr("Drawing"), self.form), stretch=0)
        self.tabs.add(recipe, tr("Recipe"), refresh_recipe)
        outages = column_of(
            hint(tr("Each scenario is also tried with each of these assets out for the day.")), self.outages
        )
        self.tabs.add(outages, tr("Outages"), self._rows["outages"].refresh)
        kept = column_of(SheetView(self._kept, tr("Kept scenarios")), row_of(None, self.list_them), stretch=0)
        self.tabs.add(kept, tr("Kept scenarios"), lambda: None)
        foot = row_of(self._whose_values, None, self._scale, self._unlist)
        listed = column_of(split(self.listed, self.values, (2, 3)), foot, stretch=0)
        self.tabs.add(listed, tr("Listed"), refresh_listed)
        again = row_of(None, button(tr("Learn again"), partial(self.desk.command_wanted.emit, "refresh")))
        about = hint(tr("Each is the forecast plus the errors of past days. Every refresh makes them anew."))
        learnt = column_of(Card(tr("Learning"), about, self.learning, again), QWidget())
        self.tabs.add(learnt, tr("From history"), self.learning.refresh)

    def _show_values(self, row: int) -> None:
        document, units = self.desk.document, series_units(self.desk.draft)
        row = max(row, 0)
        names = names_in(document, "series") if row < len(list_at(document, ("scenarios",))) else []
        whose = tr("The values of scenario {count}. Grey ones are the forecast's.").format(count=row + 1)
        self._whose_values.setText(whose * bool(names))
        self._values.show(
            [
                PeriodColumn(
                    Heading(name, units.get(name, "")), ("scenarios", row, "series", name), ("series", name)
                )
                for name in names
            ]
        )

    def _draw(self) -> None:
        """One drawing at a time. If the case has changed by its end, the next one starts."""
        case = self.desk.case
        if self._is_drawing or (case is not None and case is self._drawn_for):
            return
        self._drawn_for = case
        self.list_them.setEnabled(False)
        if case is None:
            self._show(None, tr("The scenarios are drawn once the case's problems are mended."))
        else:
            self._is_drawing = True
            self.desk.runner.aside(partial(fans_of, case), self._take, on_failure=self._take)

    def _take(self, outcome: Fans | VppError) -> None:
        self._is_drawing = False
        if self._drawn_for is not self.desk.case:
            self._draw()
        elif isinstance(outcome, Fans):
            self._show(outcome, tr("No series is uncertain."))
        else:
            self._show(None, str(outcome))

    def _show(self, fans: Fans | None, empty_text: str) -> None:
        self.fans = fans
        self._kept.show(fans.table if fans else None)
        self._charts.set_figures(fans.figures if fans else [], empty_text)
        self.list_them.setEnabled(fans is not None and not self.desk.draft.scenarios)

    def _list_kept(self) -> None:
        if self.fans and (case := self.desk.case):
            kept = self.fans.kept
            varied = [name for name, values in kept.series.items() if (values != case.series[name]).any()]
            rows = [
                {
                    "probability": probability,
                    "series": {name: kept.series[name][at].tolist() for name in varied},
                    **({"outage": outage} if outage else {}),
                }
                for at, (probability, outage) in enumerate(
                    zip(kept.probability.tolist(), kept.outages, strict=True)
                )
            ]
            self._set_listed(rows, tr("listing of the scenarios"))
            self.tabs.setCurrentIndex(_LISTED)

    def _scale_probabilities(self) -> None:
        given = [row.probability for row in self.desk.draft.scenarios]
        rows, total = list_at(self.desk.document, ("scenarios",)), math.fsum(given)
        scaled = [{**row, "probability": share / total} for row, share in zip(rows, given, strict=True)]
        self.desk.edit(("scenarios",), scaled, tr("scaling of the probabilities"))

    def _remove_listed(self) -> None:
        self._set_listed(None, tr("removal of the listed scenarios"))

    def _set_listed(self, rows: object, what: str) -> None:
        document = with_value(unmarked(self.desk.document, "table_days", "scenarios"), ("scenarios",), rows)
        self.desk.replace(with_value(document, ("learning",), None) if rows else document, what)
