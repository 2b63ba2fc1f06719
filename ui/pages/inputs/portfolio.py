"""The Portfolio page: a table for each kind of asset that the plant has, its outages, and the network."""

from functools import partial

from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QPushButton, QStackedWidget, QTabBar, QWidget

from vppdesk.assets.spec import AssetForm
from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import dict_at, list_at, value_at
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.fields import columns
from vppdesk.report.asset import asset_colours
from vppdesk.report.elements.colours import Colour
from vppdesk.report.previews import size_figure, table_figure

from ...kit.charts import Chart
from ...kit.charts.palette import qcolor
from ...kit.icons import icon
from ...kit.tables import SheetView
from ...kit.text import caption, tooltip, tr
from ...kit.widgets import button, row_of, split
from ...state.desk import Desk
from ..editors.asset_dialog import AssetDialog
from ..editors.rows import RowsSheet
from ..page import Page
from .network import NetworkPanel
from .restrictions import RestrictionsPanel


class PortfolioPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Portfolio"), tr("Type in the last row to add one, or paste rows from a spreadsheet.")
        )
        self._colours: dict[str, Colour] = {}
        self._openings = 0
        self.sheets = {table: RowsSheet(desk, (table,)) for table in ASSET_TABLES}
        self.views = {table: SheetView(sheet, _title(table)) for table, sheet in self.sheets.items()}
        self.restrictions, self.network = RestrictionsPanel(desk), NetworkPanel(desk)
        self._panels: dict[str, RestrictionsPanel | NetworkPanel] = {
            "restrictions": self.restrictions,
            "network": self.network,
        }
        self._keys = [*self.views, *self._panels]
        self.tabs, self.add = QTabBar(), QPushButton(tr("Add"))
        self.change = button("", self._change_in_form)
        self.all_columns = QCheckBox(tr("Show all columns"))
        self._tables, self._content = QStackedWidget(), QStackedWidget()
        self._day_chart, self._size_chart = Chart(), Chart()
        self._lay_out()
        self.add.setMenu(self._additions())
        self.tabs.currentChanged.connect(self.invalidate)
        self.all_columns.toggled.connect(self.invalidate)
        for table, view in self.views.items():
            self.sheets[table].colour_of = self._colour_of
            view.row_chosen.connect(self._offer_form)

    @property
    def key(self) -> str:
        """Of the tab in view."""
        return self._keys[self.tabs.currentIndex()]

    def refresh(self) -> None:
        if self._openings != self.desk.openings:
            self._openings = self.desk.openings
            self._show_tab(next(filter(self._is_used, self._keys), self._keys[0]))
        self._label_tabs()
        self._offer_form()
        if panel := self._panels.get(self.key):
            self.all_columns.setEnabled(False)
            self._content.setCurrentWidget(panel)
            panel.refresh()
            return
        self._colours, sheet = asset_colours(self.desk.draft), self.sheets[self.key]
        sheet.shows_unused = self.all_columns.isChecked()
        sheet.refresh()
        self.all_columns.setEnabled(sheet.shows_unused or sheet.hidden_columns > 0)
        self._content.setCurrentIndex(0)
        self._tables.setCurrentWidget(self.views[self.key])
        self.later(self._draw)

    def reveal(self, location: Location) -> None:
        self.refresh()
        self._show_tab(str(location[0]))
        self.refresh()
        (self._panels.get(self.key) or self.views[self.key]).reveal(location)
        if (form := self._form_of_row()) and location[2:3] == (form.key,):
            self._change_in_form()

    def _lay_out(self) -> None:
        self.tabs.setAccessibleName(tr("Kind of asset"))
        self.tabs.setExpanding(False)
        for _ in self._keys:
            self.tabs.addTab("")
        for view in self.views.values():
            self._tables.addWidget(view)
        charts = QWidget()
        row = QHBoxLayout(charts)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        row.addWidget(self._day_chart, 3)
        row.addWidget(self._size_chart, 2)
        for content in (split(self._tables, charts, (4, 5), stacked=True), *self._panels.values()):
            self._content.addWidget(content)
        self.tools.addWidget(self.all_columns)
        self.body.addWidget(row_of(self.tabs, self.add, None, self.change))
        self.body.addWidget(self._content, 1)

    def _additions(self) -> QMenu:
        menu = QMenu(self)
        menu.setToolTipsVisible(True)
        for key in self._keys:
            if key == next(iter(self._panels)):
                menu.addSeparator()
            action = menu.addAction(caption(_title(key)), partial(self.reveal, (key,)))
            action.setToolTip(tooltip(tr(columns(Case)[key].description)))
            for form in ASSET_TABLES[key].forms if key in ASSET_TABLES else ():
                menu.addAction(
                    f"{caption(_form_title(key, form))}…", partial(self._open_form, key, form, None)
                )
        return menu

    def _show_tab(self, key: str) -> None:
        self.tabs.setTabVisible(self._keys.index(key), True)
        self.tabs.setCurrentIndex(self._keys.index(key))

    def _is_used(self, key: str) -> bool:
        return value_at(self.desk.document, (key,)) not in (None, [])

    def _label_tabs(self) -> None:
        faulty, shown = (
            {error.location[0] for error in self.desk.review.errors if error.location[1:]},
            self.key,
        )
        for at, key in enumerate(self._keys):
            count = len(list_at(self.desk.document, ("network", "lines") if key == "network" else (key,)))
            self.tabs.setTabVisible(at, key == shown or self._is_used(key))
            self.tabs.setTabText(at, f"{_title(key)}  {count}" if count else _title(key))
            self.tabs.setTabIcon(at, icon("error", "error") if key in faulty else QIcon())

    def _draw(self) -> None:
        if (table := self.key) in self.views:
            draft = self.desk.draft
            about = tr(columns(Case)[table].description) + " " + tr("There are none yet.")
            if getattr(draft, table):
                about = tr("This chart shows once the day and its forecasts have values.")
            self._day_chart.set_figure(table_figure(draft, table), about)
            self._size_chart.set_figure(size_figure(draft), tr("The plant has no assets yet."))

    def _row(self) -> int:
        return max(0, self.views[self.key].currentIndex().row())

    def _form_of_row(self) -> type[AssetForm] | None:
        if self.key not in self.views:
            return None
        row = dict_at(self.desk.document, (self.key, self._row()))
        return next((form for form in ASSET_TABLES[self.key].forms if form.key in row), None)

    def _offer_form(self) -> None:
        self.change.setVisible((form := self._form_of_row()) is not None)
        if form:
            self.change.setText(tr("Change {what}…").format(what=_form_title(self.key, form).lower()))

    def _change_in_form(self) -> None:
        if form := self._form_of_row():
            self._open_form(self.key, form, self._row())

    def _open_form(self, table: str, form: type[AssetForm], row: int | None) -> None:
        row = len(list_at(self.desk.document, (table,))) if row is None else row
        dialog = AssetDialog(self.desk, self, _form_title(table, form), form, table, row)
        dialog.accepted.connect(partial(self.reveal, (table, row)))
        dialog.open()

    def _colour_of(self, name: str) -> QColor | None:
        return qcolor(self._colours[name], self.palette()) if name in self._colours else None


def _title(key: str) -> str:
    return tr(columns(Case)[key].label)


def _form_title(table: str, form: type[AssetForm]) -> str:
    return tr(columns(ASSET_TABLES[table])[form.key].label)
