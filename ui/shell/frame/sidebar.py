"""The list of pages, each with a count of the problems on it."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from vppdesk.case import Location

from ...kit import theme
from ...kit.icons import icon
from ...kit.tables.sheet import Index
from ...kit.text import tr
from ...state.desk import Desk
from ..registry import PageEntry

_BADGE = Qt.ItemDataRole.UserRole


class Sidebar(QListWidget):
    chosen = Signal(str)

    def __init__(self, desk: Desk, entries: Sequence[PageEntry]) -> None:
        super().__init__()
        self._desk, self._entries = desk, entries
        self.setObjectName("pages")
        self.setAccessibleName(tr("Pages"))
        self.setIconSize(QSize(18, 18))
        self.setItemDelegate(_BadgeDelegate(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems([f" {entry.title}" for entry in entries])
        self.setFixedWidth(max(self.fontMetrics().horizontalAdvance(entry.title) for entry in entries) + 86)
        self.currentRowChanged.connect(lambda row: self.chosen.emit(entries[row].key))
        desk.changed.connect(self.refresh)

    def mark(self, key: str) -> None:
        self.blockSignals(True)
        self.setCurrentRow([entry.key for entry in self._entries].index(key))
        self.blockSignals(False)
        self.refresh()

    def page_of(self, location: Location) -> str:
        holders = (entry.key for entry in self._entries if location and location[0] in entry.holds)
        return next(holders, "strategy")

    def refresh(self) -> None:
        problems = self._desk.review.problems if self._desk.has_case else ()
        # A series with a fault in every period counts once.
        faults = {
            (p.location[:2] if p.location[:1] == ("series",) else p.location, p.severity) for p in problems
        }
        counts: Counter[tuple[str, str]] = Counter((self.page_of(place), kind) for place, kind in faults)
        for row, entry in enumerate(self._entries):
            item, severity = self.item(row), "error" if counts[entry.key, "error"] else "warning"
            is_open = self._desk.has_case or entry.key in ("start", "runs")
            item.setFlags(
                Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable if is_open else Qt.ItemFlag(0)
            )
            item.setIcon(icon(entry.key, "muted"))
            count = counts[entry.key, severity]
            item.setHidden(not (count or row == self.currentRow() or entry.applies(self._desk.draft)))
            item.setData(_BADGE, [severity, count] if count else None)
            described = tr("Problems: {count}").format(count=count) if count else ""
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, described)


class _BadgeDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if badge := index.data(_BADGE):
            severity, count = badge
            box = QRect(option.rect.right() - 27, option.rect.center().y() - 8, 22, 18)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(getattr(theme.colours(), f"{severity}_tint")))
            painter.drawRoundedRect(box, 9, 9)
            painter.setPen(QColor(getattr(theme.colours(), severity)))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(count) if count < 10 else "9+")
            painter.restore()
