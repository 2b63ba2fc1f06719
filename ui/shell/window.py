"""The main window: the list of pages, the page in view, and what surrounds them."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, QPoint, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from vppdesk.case import Location
from vppdesk.core.errors import VppError
from vppdesk.schedule.result import Result

from ..kit import preferences, theme
from ..kit.dialogs import ask, tell
from ..kit.tables import SheetView
from ..kit.text import tr
from ..pages.page import Page
from ..state.desk import Desk
from . import registry
from .case_files import Filing
from .days import Days
from .frame.banners import Banners
from .frame.problems import ProblemsPane
from .frame.sidebar import Sidebar
from .frame.status import StatusLine
from .frame.strays import offer_to_remove
from .frame.toolbar import Toolbar
from .menus import Menus
from .preparation import Preparation
from .solve_command import Solving

_SMALLEST, _ROOMY = QSize(960, 560), QSize(1440, 840)
_FRAME = QSize(16, 48)
"""Room for the title bar and the borders, which are not known until the window is shown."""


class Window(QMainWindow):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.page_key = ""
        self._entries = {entry.key: entry for entry in registry.pages()}
        self._pages: dict[str, Page] = {}
        self._stack = QStackedWidget()
        self.sidebar = Sidebar(desk, list(self._entries.values()))
        self.banners, self.problems, self.status = Banners(), ProblemsPane(desk), StatusLine(desk)
        self.filing = Filing(desk, self, self.banners)
        self.days, self.solving = Days(desk, self.banners), Solving(desk, self)
        self.preparation = Preparation(desk, self, self.banners, self.days, self.solving)
        self.menus = Menus(self, desk, self.filing, self.days, self.solving, self.preparation)
        self.toolbar = Toolbar(desk, self.menus.actions)
        self._lay_out()
        self._connect()
        self._restyle()
        self.menus.refresh()
        self._retitle()
        self.show_page("portfolio" if desk.has_case else "start")

    def page(self, key: str) -> Page:
        """A page is built when it is first needed."""
        if key not in self._pages:
            page = self._pages[key] = registry.load(self._entries[key].target)(self.desk)
            self._stack.addWidget(page)
            for count, splitter in enumerate(page.findChildren(QSplitter)):
                _keep_position(splitter, f"splitters/{key}/{count}")
        return self._pages[key]

    def show_page(self, key: str) -> Page:
        self.finish_editing()
        page, self.page_key = self.page(key), key
        focused = self.focusWidget()
        self.problems.show_for_inputs(self._is_on_inputs())
        self._stack.setCurrentWidget(page)
        self.sidebar.mark(key)
        if focused and self._stack.isAncestorOf(focused) and not page.isAncestorOf(focused):
            self._focus_page()
        return page

    def go_to_page(self, key: str) -> None:
        """From the keyboard: the page's first table is ready to be typed in."""
        self.show_page(key)
        self._focus_page()

    def reveal(self, location: Location) -> None:
        if location == ("day",):
            self.toolbar.day.open_calendar()
        elif location == ("strategy",):
            self.toolbar.strategy.showPopup()
        elif not offer_to_remove(self.desk, self, location):
            self.show_page(self.sidebar.page_of(location)).reveal(location)

    def finish_editing(self) -> None:
        """Take in what is still being typed, so that a command acts on what the operator sees."""
        widget: QObject | None = self.focusWidget()
        while widget is not None and widget is not self:
            if finish := getattr(widget, "finish_editing", None):
                finish()
                return
            widget = widget.parent()

    def set_theme(self, mode: theme.Mode) -> None:
        preferences.remember("theme", mode)
        theme.apply(mode)
        self._restyle()
        self._pages[self.page_key].invalidate()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.filing.look_at_disk()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for path in [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            if path.suffix.lower() == ".vpp" or not self.desk.has_case:
                self.filing.open(path)
                return
            table = "rival_curves" if self.page_key == "curves" else None
            self._import({"path": path, "table": table})

    def closeEvent(self, event: QCloseEvent) -> None:
        self.finish_editing()
        runner = self.desk.runner
        headline = tr("{job} is still going on.").format(job=runner.title)
        if (
            runner.is_busy and ask(self, headline, "", [tr("Stop and close")]) is None
        ) or not self.filing.may_leave():
            event.ignore()
            return
        preferences.remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        self.hide()
        runner.close()
        self.filing.close()
        self.desk.undo_stack.blockSignals(True)  # It announces its own destruction as a change.
        event.accept()

    def _lay_out(self) -> None:
        column = QVBoxLayout()
        column.addWidget(self.banners)
        column.addWidget(self._stack, 1)
        column.addWidget(self.problems)
        centre = QWidget()
        row = QHBoxLayout(centre)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.sidebar)
        row.addLayout(column, 1)
        self.setCentralWidget(centre)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._fit_screen()
        self.sidebar.setFocus()

    def _fit_screen(self) -> None:
        room = self.screen().availableSize() - _FRAME
        self.setMinimumSize(_SMALLEST.boundedTo(room))
        self.resize(_ROOMY.boundedTo(room))
        if not self.restoreGeometry(_stored_bytes("geometry")) and self.size() != _ROOMY:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        desk = self.desk
        self.sidebar.chosen.connect(self.show_page)
        self.menus.about_to_run.connect(self.finish_editing)
        self.menus.page_chosen.connect(self.go_to_page)
        self.menus.theme_chosen.connect(self.set_theme)
        self.menus.problem_wanted.connect(self.problems.go_to_next)
        self.toolbar.day.picked.connect(lambda day: self.days.go_to(day))
        self.solving.blocked.connect(self.problems.go_to_next)
        desk.page_wanted.connect(self.show_page)
        desk.place_wanted.connect(self.reveal)
        desk.command_wanted.connect(self._trigger)
        desk.import_wanted.connect(self._import)
        desk.solve_wanted.connect(self.menus.actions["solve"].trigger)
        desk.opened.connect(self._on_opened)
        desk.solved.connect(self._on_solved)
        desk.runner.failed.connect(self._on_failure)
        for signal in (desk.changed, desk.saved, desk.undo_stack.cleanChanged):
            signal.connect(self._retitle)

    def _is_on_inputs(self) -> bool:
        keys = list(self._entries)
        return keys.index("start") < keys.index(self.page_key) < keys.index("results")

    def _focus_page(self) -> None:
        tables = (table for table in self._pages[self.page_key].findChildren(SheetView) if table.isVisible())
        min(tables, key=lambda table: table.mapTo(self, QPoint()).y(), default=self.sidebar).setFocus()

    def _trigger(self, key: str) -> None:
        self.menus.actions[key].trigger()

    def _import(self, known: dict[str, object]) -> None:
        registry.run("import", self.desk, self, **known)

    def _on_opened(self) -> None:
        if self.page_key == "start":
            self.show_page("portfolio")

    def _on_solved(self, result: Result) -> None:
        """The results come forward, unless the operator has gone on working meanwhile."""
        is_typing = bool(getattr(self.focusWidget(), "isModified", bool)())
        if result.status == "infeasible":
            self.problems.set_open(True)
        elif self._is_on_inputs() and result.schedule and not (self.desk.is_stale or is_typing):
            self.show_page("results")

    def _on_failure(self, error: VppError) -> None:
        tell(self, tr("That did not work."), str(error))

    def _retitle(self) -> None:
        name = self.filing.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – VPP Desk" if self.desk.has_case else "VPP Desk[*]")
        self.setWindowModified(self.desk.is_modified)

    def _restyle(self) -> None:
        for part in (self.sidebar, self.toolbar, self.problems):
            part.refresh()


def _stored_bytes(key: str) -> QByteArray:
    return QByteArray.fromHex(preferences.recall(key, "").encode(errors="replace"))


def _keep_position(splitter: QSplitter, key: str) -> None:
    sizes: list[object] = preferences.recall(key, [])
    if (
        len(usable := [size for size in sizes if isinstance(size, int) and 0 < size < 10**5])
        == splitter.count()
    ):
        splitter.setSizes(usable)
    preferences.remember_when_still(splitter, splitter.splitterMoved, key, splitter.sizes)
