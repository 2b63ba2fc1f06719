"""Notices above the page, each of which stays until it is dealt with or dismissed."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ...kit.text import tr
from ...kit.widgets import Notice, Tone, button


class Banners(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, Notice] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(16, 10, 16, 0)
        self.hide()

    def post(
        self, topic: str, text: str, tone: Tone, actions: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """A topic has one notice at a time."""
        self.clear(topic)
        notice = self.notices[topic] = Notice()
        for title, action in (actions or {}).items():
            notice.row.addWidget(button(title, action, "quiet"))
        notice.row.addWidget(button(tr("Dismiss"), partial(self.clear, topic), "quiet"))
        self._column.addWidget(notice)
        notice.say(text, tone)
        self.show()

    def clear(self, *topics: str) -> None:
        for topic in topics:
            if notice := self.notices.pop(topic, None):
                notice.hide()
                notice.deleteLater()
        self.setVisible(bool(self.notices))
