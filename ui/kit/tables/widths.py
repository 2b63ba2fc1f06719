"""Column widths that fit their content and fill the table, until the operator drags one."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTableView

from .cells import NUMERIC
from .sheet import SheetModel

_ROWS_MEASURED = 30
_COLUMNS_A_TURN = 60
_WIDEST = 340
_MOST_ADDED = 90


class ColumnWidths(QObject):
    def __init__(self, view: QTableView, sheet: SheetModel) -> None:
        super().__init__(view)
        self._view, self._sheet = view, sheet
        self._needed: dict[int, int] = {}
        self._dragged: set[int] = set()
        self._is_fitting = False
        self._measured = 0
        # Hundreds of columns would stall the window, so those beyond the first screenfuls follow in turns.
        self._timer = QTimer(self, singleShot=True, interval=2)
        self._timer.timeout.connect(self._measure_next)
        sheet.modelReset.connect(self._start_afresh)
        sheet.dataChanged.connect(self._measure)
        view.horizontalHeader().sectionResized.connect(self._note_drag)
        view.verticalScrollBar().sliderReleased.connect(self._measure)
        view.viewport().installEventFilter(self)
        self._measure()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self._fit()
        return False

    def _start_afresh(self) -> None:
        self._needed.clear()
        self._dragged.clear()
        self._measure()

    def _measure(self) -> None:
        self._measured = 0
        self._measure_next()

    def _measure_next(self) -> None:
        """By the rows in view. A column never shrinks while the operator works in it."""
        sheet, width_of = self._sheet, self._view.fontMetrics().horizontalAdvance
        first = max(0, self._view.rowAt(0))
        rows = range(first, min(first + _ROWS_MEASURED, sheet.rowCount()))
        # Of hundreds of series only a few are in view, so the others go by their heading and first rows.
        rows = rows[: 3 if len(sheet.headings) > 40 else None]
        headings = sheet.headings[self._measured : self._measured + _COLUMNS_A_TURN]
        for column, heading in enumerate(headings, self._measured):
            longest = max((sheet.text(row, column) for row in rows), key=len, default="")
            content = width_of(longest) + (18 if heading.kind in NUMERIC else 38)
            least = 84 if heading.kind in ("text", "profile", "choice") and heading.is_editable else 56
            needed = max(content, width_of(heading.label) + 18, width_of(heading.unit) + 18, least)
            self._needed[column] = max(self._needed.get(column, 0), min(needed, _WIDEST))
        self._fit()
        self._measured += len(headings)
        if self._measured < len(sheet.headings):
            self._timer.start()

    def _fit(self) -> None:
        free = {column: width for column, width in self._needed.items() if column not in self._dragged}
        taken = sum(free.values()) + sum(map(self._view.columnWidth, self._dragged))
        extra, rest = divmod(max(0, self._view.viewport().width() - taken), max(1, len(free)))
        self._is_fitting = True
        for count, (column, width) in enumerate(free.items()):
            self._view.setColumnWidth(column, width + min(extra + (count < rest), _MOST_ADDED))
        self._is_fitting = False

    def _note_drag(self, column: int) -> None:
        if not self._is_fitting and self._view.horizontalHeader().underMouse():
            self._dragged.add(column)
