"""The main window: the list of pages, the page in view, and what surrounds them."""

from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMainWindow, QStackedWidget, QWidget

from . import registry
from .desk import Desk
from .pages.page import Page


class Window(QMainWindow):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._entries = registry.pages()
        self._pages: dict[str, Page] = {}
        self._list, self._stack = QListWidget(objectName="pages"), QStackedWidget()
        self._list.setFixedWidth(170)
        self._list.addItems([entry.title for entry in self._entries])
        self._list.currentRowChanged.connect(lambda row: self.show_page(self._entries[row].key))
        desk.page_wanted.connect(self.show_page)
        self.setCentralWidget(centre := QWidget())
        row = QHBoxLayout(centre)
        row.addWidget(self._list)
        row.addWidget(self._stack)

    def show_page(self, key: str) -> Page:
        if key not in self._pages:
            entry = next(entry for entry in self._entries if entry.key == key)
            self._pages[key] = registry.load(entry.target)(self.desk)
            self._stack.addWidget(self._pages[key])
        self._stack.setCurrentWidget(self._pages[key])
        return self._pages[key]
