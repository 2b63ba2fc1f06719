"""The profiles of block orders, each as a strip over the day with its limits and its chance."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QKeySequence, QPainter, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from vppdesk.bids.blocks import without_profile
from vppdesk.bids.products import by_period
from vppdesk.core.wording import number
from vppdesk.report.blocks import profiles_figure, profiles_in, profiles_table
from vppdesk.report.elements.colours import BLUE, ORANGE
from vppdesk.schedule.block import profile_mw

from ...kit.charts import Chart
from ...kit.charts.palette import qcolor
from ...kit.text import tr
from ...kit.widgets import button, label, split
from .book import BidBook

_STRIP = 2
_SHARES = Qt.ItemDataRole.UserRole


class Profiles(QWidget):
    def __init__(self, book: BidBook) -> None:
        super().__init__()
        self.book, self.table, self.chart = book, QTableWidget(), Chart()
        self._note, self._numbers = label("", "muted", wraps=True), list[int]()
        self.table.setAccessibleName(tr("Profiles"))
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.setItemDelegateForColumn(_STRIP, _Strip(self))
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.currentCellChanged.connect(self._show_chosen)
        self.drop_button = button(
            tr("Drop this profile"), self.drop, tip=tr("Leave it out of the bids. (Delete)")
        )
        QShortcut(
            QKeySequence.StandardKey.Delete, self.table, self.drop, context=Qt.ShortcutContext.WidgetShortcut
        )
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self._note, 1)
        row.addWidget(self.drop_button)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(split(self.table, self.chart, (3, 2), stacked=True), 1)
        column.addLayout(row)

    def refresh(self) -> None:
        bids, best = self.book.shown, self.book.prepared.optimum.schedule if self.book.prepared else None
        self._numbers, chosen = profiles_in(bids.blocks) if bids else [], max(self.table.currentRow(), 0)
        self.table.setRowCount(len(self._numbers))
        if bids and best and self._numbers:
            table = profiles_table(bids.case, bids.blocks, best.scenarios)
            headers = [column.header for column in table.columns]
            headers.insert(_STRIP, tr("Over the day: blue sells, orange buys"))
            self.table.setColumnCount(len(headers))
            self.table.setHorizontalHeaderLabels(headers)
            self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            self.table.horizontalHeader().setSectionResizeMode(_STRIP, QHeaderView.ResizeMode.Stretch)
            volumes = np.array(
                [profile_mw(bids.blocks, n, bids.case.delivery.periods) for n in self._numbers]
            )
            for row, (values, shares) in enumerate(
                zip(table.rows(), volumes / np.abs(volumes).max(), strict=True)
            ):
                items = [_item(value) for value in values]
                items.insert(_STRIP, QTableWidgetItem())
                items[_STRIP].setData(_SHARES, shares.tolist())
                for column, item in enumerate(items):
                    self.table.setItem(row, column, item)
            self._note.setText(tr(table.note))
            self.table.setCurrentCell(min(chosen, len(self._numbers) - 1), 0)
        self._show_chosen()

    def drop(self) -> None:
        if (bids := self.book.shown) and self._chosen:
            self.book.edit(without_profile(bids, self._chosen), tr("dropping a profile"))

    @property
    def _chosen(self) -> int:
        return self._numbers[row] if 0 <= (row := self.table.currentRow()) < len(self._numbers) else 0

    def _show_chosen(self) -> None:
        self.drop_button.setEnabled(bool(self._chosen))
        if bids := self.book.shown:
            base_mw = by_period(bids.volume_mw[:, 0], bids.intervals)
            self.chart.set_figure(profiles_figure(bids.case.delivery, base_mw, bids.blocks, self._chosen))


def _item(value: object) -> QTableWidgetItem:
    item = QTableWidgetItem(number(value) if isinstance(value, float) else str(value or ""))
    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


class _Strip(QStyledItemDelegate):
    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        shares, box = index.data(_SHARES) or [], QRectF(option.rect).adjusted(0, 2, 0, -2)
        edges = np.linspace(box.left(), box.right(), len(shares) + 1).round()
        for share, left, right in zip(shares, edges, edges[1:], strict=False):
            colour = qcolor(BLUE if share > 0 else ORANGE, option.palette, abs(share))
            painter.fillRect(QRectF(left, box.top(), right - left, box.height()), colour)
