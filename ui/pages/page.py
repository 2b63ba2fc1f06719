"""What all pages share."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from vppdesk.case import Location

from ..kit.widgets import label
from ..state.desk import Desk


class Page(QWidget):
    """Content goes in `body`, and buttons beside the title in `tools`."""

    def __init__(self, desk: Desk, title: str, purpose: str = "") -> None:
        super().__init__()
        self.desk = desk
        self._is_behind = True
        self._draw_later: Callable[[], None] | None = None
        self._pause = QTimer(self, singleShot=True, interval=0)
        self._pause.timeout.connect(self._draw_if_seen)
        self.setAccessibleName(title)
        self.purpose = label(purpose, "muted")
        self.purpose.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.purpose.setContentsMargins(6, 4, 0, 0)
        self.tools = QHBoxLayout()
        self.tools.setSpacing(6)
        self.tools.addWidget(label(title, "title"))
        self.tools.addWidget(self.purpose, 1)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(16, 10, 16, 12)
        self.body.setSpacing(8)
        self.body.addLayout(self.tools)
        desk.changed.connect(self.invalidate)
        desk.result_changed.connect(self.invalidate)

    def refresh(self) -> None:
        """Show the desk as it now is. Called after each edit and result, but only while the page is seen."""
        raise NotImplementedError

    def reveal(self, location: Location) -> None:
        """Bring a place in the case into view and give it the focus. Only input pages have places."""

    def import_target(self) -> dict[str, str]:
        """Where a file that is imported, dropped or pasted here is meant to go, by the keys of a `Source`."""
        return {}

    def later(self, draw: Callable[[], None]) -> None:
        """Draw in the event loop's next turn, so that a table answers first. Only the newest call counts."""
        self._draw_later = draw
        self._pause.start()

    def invalidate(self) -> None:
        self._is_behind = not self.isVisible()
        if not self._is_behind:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_behind:
            self.invalidate()
        if self._draw_later:
            self._pause.start()

    def _draw_if_seen(self) -> None:
        if self._draw_later and self.isVisible():
            draw, self._draw_later = self._draw_later, None
            draw()
