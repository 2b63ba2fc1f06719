"""A button that shows a day, and opens a calendar with a line to type one into."""

import datetime as dt

from PySide6.QtCore import QDate, QLocale, Qt, Signal
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QFrame, QLineEdit, QPushButton, QToolButton, QVBoxLayout

from ...kit.icons import icon
from ...kit.text import tr
from ...kit.widgets import set_role

FIRST_DAY, LAST_DAY = dt.date(1980, 1, 1), dt.date(2200, 12, 31)


def day_text(day: dt.date) -> str:
    return QLocale().toString(QDate(day.year, day.month, day.day), "ddd d MMM yyyy")


class DayPicker(QPushButton):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.day: dt.date | None = None
        self.setAccessibleName(tr("Delivery day"))
        self.setAutoDefault(False)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 28 May 2026") + 32)
        self.clicked.connect(self.open_calendar)

    def show_day(self, day: dt.date | None) -> None:
        self.day = day
        self.setText(day_text(day) if day else tr("Delivery day"))

    def open_calendar(self) -> None:
        popup = _Calendar(self, self.day or dt.date.today())
        popup.move(self.mapToGlobal(self.rect().bottomLeft()))
        popup.show()


class _Calendar(QFrame):
    def __init__(self, picker: DayPicker, day: dt.date) -> None:
        super().__init__(picker, Qt.WindowType.Popup)
        self._picker = picker
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "card")
        self._line = QLineEdit(day.isoformat())
        self._line.setAccessibleName(tr("Delivery day, as year-month-day"))
        self._line.selectAll()
        self._line.returnPressed.connect(lambda: self._take(self._line.text()))
        calendar = QCalendarWidget()
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        for name, arrow in (("qt_calendar_prevmonth", "earlier"), ("qt_calendar_nextmonth", "later")):
            if step := calendar.findChild(QToolButton, name):
                step.setIcon(icon(arrow))
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(lambda date: self._take(date.toString(Qt.DateFormat.ISODate)))
        column = QVBoxLayout(self)
        column.addWidget(self._line)
        column.addWidget(calendar)
        self._line.setFocus()

    def _take(self, text: str) -> None:
        try:
            day = dt.datetime.strptime(text.strip(), "%Y-%m-%d").date()
        except ValueError:
            day = dt.date.min
        if FIRST_DAY <= day <= LAST_DAY:
            self.close()
            self._picker.picked.emit(day)
        else:
            set_role(self._line, "error")
