"""The guide, read offline from docs/guide/. Its links lead on into the reference."""

import re
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QMessageBox,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from vppdesk.core.io.folders import data_folder, log_folder, settings_folder
from vppdesk.core.version import VERSION

from ..kit.dialogs import MessageBox
from ..kit.text import tr
from ..state.desk import Desk

_CONTENTS = (
    *("tutorial", "morning", "strategies", "plants", "importing", "scenarios"),
    *("results", "markets", "reserve", "studies", "installing", "glossary"),
)
"""The order of the guide's pages. Any other follows."""
_PICTURE_WIDTH = 700


def manual_folder() -> Path:
    """It lies beside the resources, in the source tree and in an installation alike."""
    return Path(str(resources.files("vppdesk.resources"))).parent / "docs"


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _place(page: Path) -> tuple[int, str]:
    return _CONTENTS.index(page.stem) if page.stem in _CONTENTS else len(_CONTENTS), page.name


class _Reader(QTextBrowser):
    folder = Path()
    """That of the page on show, from which its links and pictures count."""

    def show_page(self, page: Path) -> None:
        self.folder = page.parent
        self.setMarkdown(page.read_text(encoding="utf-8"))
        _air(self.document())
        # Qt lays a long page out bit by bit, and after those edits would leave its lists blank.
        self.document().markContentsDirty(0, self.document().characterCount())

    def go_to_heading(self, anchor: str) -> None:
        for block in _headings(self.document()):
            if anchor_of(block.text()) == anchor:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))
                return

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(self.folder / QUrl(name).path()))
        if picture.width() > _PICTURE_WIDTH:
            # Left to the browser, it would be shrunk by dropping pixels, which breaks up its letters.
            density = self.devicePixelRatioF()
            smoothly = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * density), smoothly)
            picture.setDevicePixelRatio(density)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("VPP Desk manual"))
        self.resize(1040, 660)
        self._pages = sorted(manual_folder().resolve().glob("guide/*.md"), key=_place)
        self._texts = [page.read_text(encoding="utf-8") for page in self._pages]
        self.search, self.contents, self.reader = QLineEdit(), QListWidget(), _Reader()
        self.search.setPlaceholderText(tr("Search"))
        for widget, name in (
            (self.search, tr("Search")),
            (self.contents, tr("Contents")),
            (self.reader, tr("Manual")),
        ):
            widget.setAccessibleName(name)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.reader.setOpenLinks(False)
        self.reader.document().setDocumentMargin(18)
        self.reader.setPlaceholderText(tr("This installation has no manual."))
        self.reader.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(self._show_page)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(lambda: self.reader.find(self.search.text()))
        side = QVBoxLayout()
        side.addWidget(self.search)
        side.addWidget(self.contents)
        row = QHBoxLayout(self)
        row.addLayout(side, 1)
        row.addWidget(self.reader, 4)
        self.contents.setCurrentRow(0)

    def _show_page(self, row: int) -> None:
        if row >= 0:
            self.reader.show_page(self._pages[row])
            self.reader.find(self.search.text())

    def _filter(self, words: str) -> None:
        for row, text in enumerate(self._texts):
            self.contents.setRowHidden(row, words.casefold() not in text.casefold())

    def _follow(self, link: QUrl) -> None:
        page = (self.reader.folder / link.path()).resolve()
        if page in self._pages:
            self.contents.setCurrentRow(self._pages.index(page))
        elif link.isRelative() and page.suffix == ".md" and page.is_file():
            self.contents.setCurrentRow(-1)
            self.reader.show_page(page)
        self.reader.go_to_heading(link.fragment())


def _headings(page: QTextDocument) -> Iterator[QTextBlock]:
    """Those below the title."""
    block = page.begin().next()
    while block.isValid():
        if block.blockFormat().headingLevel():
            yield block
        block = block.next()


def _air(page: QTextDocument) -> None:
    """Qt's Markdown has no style sheet, and crowds its headings and tables."""
    for block in _headings(page):
        shape = block.blockFormat()
        shape.setTopMargin(22)
        shape.setBottomMargin(8)
        QTextCursor(block).setBlockFormat(shape)
    for table in page.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            look = table.format()
            look.setCellPadding(5)
            look.setBottomMargin(8)
            table.setFormat(look)


def show_manual(desk: Desk, window: QWidget) -> None:
    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()


def show_about(desk: Desk, window: QWidget) -> None:
    text = tr(
        "Day-ahead bids for a virtual power plant, prepared offline. MIT licence. Built with Qt and CBC.\n\n"
        "Settings: {settings}\nKept runs and autosaves: {data}\nLog: {log}"
    ).format(settings=settings_folder(), data=data_folder(), log=log_folder())
    MessageBox(window, QMessageBox.Icon.NoIcon, f"VPP Desk {VERSION}", text).exec()
