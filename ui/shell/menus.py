"""The menus, and through them every command with its shortcut."""

import itertools
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from ..kit import preferences
from ..kit.text import caption, tooltip, tr
from ..kit.theme import Mode
from ..state.desk import Desk
from . import registry
from .case_files import Filing
from .days import Days
from .preparation import Preparation
from .solve_command import Solving

_Keys = QKeySequence.StandardKey


class Menus(QObject):
    about_to_run = Signal()
    page_chosen = Signal(str)
    theme_chosen = Signal(str)
    problem_wanted = Signal()

    def __init__(
        self,
        window: QMainWindow,
        desk: Desk,
        filing: Filing,
        days: Days,
        solving: Solving,
        preparation: Preparation,
    ) -> None:
        super().__init__(window)
        self._window, self._desk = window, desk
        self._filing, self._days, self._solving = filing, days, solving
        self._preparation = preparation
        self.actions: dict[str, QAction] = {}
        self._need_a_case: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu(tr("&File")))
        self._fill_edit(bar.addMenu(tr("&Edit")))
        self._fill_solve(bar.addMenu(tr("&Solve")))
        self._fill_view(bar.addMenu(tr("&View")))
        self._fill_help(bar.addMenu(tr("&Help")))
        for signal in (
            self._desk.changed,
            self._desk.runner.busy_changed,
            self._desk.undo_stack.indexChanged,
        ):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        desk, stack = self._desk, self._desk.undo_stack
        for action in self._need_a_case:
            action.setEnabled(desk.has_case)
        for key in ("prepare", "solve", "prove"):
            self.actions[key].setEnabled(desk.has_case and not desk.runner.is_busy)
        self.actions["stop"].setEnabled(desk.runner.is_busy)
        self.actions["undo"].setText(tr("&Undo {step}").format(step=caption(stack.undoText())))
        self.actions["redo"].setText(tr("&Redo {step}").format(step=caption(stack.redoText())))
        self.actions["undo"].setEnabled(stack.canUndo())
        self.actions["redo"].setEnabled(stack.canRedo())

    def _add(
        self,
        menu: QMenu,
        key: str,
        title: str,
        run: Callable[[], object],
        keys: str | QKeySequence.StandardKey = "",
        *,
        always: bool = False,
        tip: str = "",
    ) -> QAction:
        action = self.actions[key] = menu.addAction(title)
        action.setShortcut(QKeySequence(keys))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tooltip(f"{tip or action.iconText()} ({shortcut})" if shortcut else tip))
        action.triggered.connect(lambda: self._run(run))
        if not always:
            self._need_a_case.append(action)
        return action

    def _run(self, command: Callable[[], object]) -> None:
        self.about_to_run.emit()
        command()

    def _call(self, target: str) -> Callable[[], object]:
        return lambda: registry.load(target)(self._desk, self._window)

    def _add_registered(self, menu: QMenu, name: str) -> None:
        menu.addSeparator()
        for entry in registry.commands():
            if entry.menu == name:
                self._add(menu, entry.key, entry.title, self._call(entry.target), entry.shortcut)

    def _fill_file(self, menu: QMenu) -> None:
        filing = self._filing
        self._add(menu, "new", tr("&New case…"), filing.new, "Ctrl+N", always=True)
        self._add(menu, "open", tr("&Open…"), filing.choose_and_open, "Ctrl+O", always=True)
        self._add(menu, "last", tr("Open the &last case"), filing.open_last, "Ctrl+Shift+O", always=True)
        recent = menu.addMenu(tr("Open &recent"))
        recent.aboutToShow.connect(lambda: self._fill_recent(recent))
        menu.addSeparator()
        self._add(menu, "save", tr("&Save"), filing.save, "Ctrl+S")
        self._add(menu, "save_as", tr("Save &as…"), filing.save_as, "Ctrl+Shift+S")
        self._add_registered(menu, "File")
        menu.addSeparator()
        self._add(menu, "quit", tr("&Quit"), self._window.close, "Ctrl+Q", always=True)

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_cases():
            menu.addAction(caption(str(path)), partial(self._run, partial(self._filing.open, path)))
        if menu.isEmpty():
            menu.addAction(tr("None yet")).setEnabled(False)

    def _fill_edit(self, menu: QMenu) -> None:
        stack, days = self._desk.undo_stack, self._days
        self._add(menu, "undo", "", stack.undo, _Keys.Undo, always=True)
        redo = self._add(menu, "redo", "", stack.redo, always=True)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addSeparator()
        # The widget with the focus has the shortcuts; these entries only show them and pass the command on.
        for method, title in (
            ("cut", tr("Cu&t\tCtrl+X")),
            ("copy", tr("&Copy\tCtrl+C")),
            ("paste", tr("&Paste\tCtrl+V")),
            ("fill_down", tr("&Fill down\tCtrl+D")),
            ("selectAll", tr("Select &all\tCtrl+A")),
        ):
            menu.addAction(title, partial(_pass_to_focus, method))
        menu.addSeparator()
        tip = tr("Move on one day, and start it where the last schedule ends")
        self._add(menu, "next_day", tr("&Next day"), days.next_day, "Ctrl+T", tip=tip)
        self._add(
            menu, "pick_day", tr("&Go to day…"), partial(self._desk.place_wanted.emit, ("day",)), "Ctrl+G"
        )
        tip = tr("Change the date only, leaving the start levels as they are")
        self._add(menu, "earlier", tr("One day &earlier"), partial(days.shift, -1), "Alt+Left", tip=tip)
        self._add(menu, "later", tr("One day &later"), partial(days.shift, 1), "Alt+Right", tip=tip)
        self._add_registered(menu, "Edit")

    def _fill_solve(self, menu: QMenu) -> None:
        solving = self._solving
        tip = tr("Move on one day, read the inputs, forecast from history and solve")
        self._add(menu, "prepare", tr("Prepare to&morrow"), self._preparation.start, "F9", tip=tip)
        self._add(menu, "solve", tr("&Solve"), solving.solve, "F5")
        self._add(menu, "prove", tr("Solve until &proven"), partial(solving.solve, prove=True), "Ctrl+F5")
        self._add(menu, "stop", tr("S&top"), self._desk.runner.stop, "Shift+F5", always=True)
        menu.addSeparator()
        self._add(menu, "problem", tr("Go to the next p&roblem"), self.problem_wanted.emit, "F8")
        self._add_registered(menu, "Solve")

    def _fill_view(self, menu: QMenu) -> None:
        digits = itertools.count()
        for entry in registry.pages():
            show = partial(self.page_chosen.emit, entry.key)
            keys = entry.shortcut or f"Ctrl+{next(digits)}"
            self._add(
                menu, f"page:{entry.key}", entry.title, show, keys, always=entry.key in ("start", "runs")
            )
        menu.addSeparator()
        group = QActionGroup(menu)
        themes: dict[Mode, str] = {
            "system": tr("The &system's theme"),
            "light": tr("&Light theme"),
            "dark": tr("&Dark theme"),
        }
        for mode, title in themes.items():
            action = self._add(menu, mode, title, partial(self.theme_chosen.emit, mode), always=True)
            action.setCheckable(True)
            action.setChecked(mode == preferences.recall("theme", "system"))
            group.addAction(action)

    def _fill_help(self, menu: QMenu) -> None:
        self._add(menu, "help", tr("&Manual"), self._call(".help:show_manual"), "F1", always=True)
        self._add(menu, "about", tr("&About VPP Desk"), self._call(".help:show_about"), always=True)


def _pass_to_focus(method: str) -> None:
    if command := getattr(QApplication.focusWidget(), method, None):
        command()
