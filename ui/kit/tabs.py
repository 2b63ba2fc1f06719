"""Tabs whose content is refreshed only while it is in view."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabWidget, QWidget


class Tabs(QTabWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tabBar().setAccessibleName(name)
        self._refreshers: list[Callable[[], None]] = []

    def add(self, widget: QWidget, title: str, refresh: Callable[[], None]) -> None:
        self.addTab(widget, title)
        self._refreshers.append(refresh)
        if self.count() == 1:
            self.currentChanged.connect(self.refresh)

    def refresh(self) -> None:
        self._refreshers[self.currentIndex()]()
