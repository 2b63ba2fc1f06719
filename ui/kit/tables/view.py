"""The one table class: type to edit, copy and paste, fill down, and a blank last row."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from vppdesk.case import Location

from ..dialogs import tell
from ..text import tr
from .clipboard import block_text, read_block
from .delegate import CellDelegate
from .entry import read_entries
from .frozen import FrozenNames
from .paste import fitted
from .sheet import Cell, Index, SheetModel
from .widths import ColumnWidths

_CONTROL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
_MOVES = {getattr(Qt.Key, f"Key_{name}") for name in ("Up", "Down", "Left", "Right", "Home", "End")}


class SheetView(QTableView):
    row_chosen = Signal(int)

    def __init__(self, sheet: SheetModel, name: str) -> None:
        """`name` is what a screen reader calls the table."""
        super().__init__()
        self.sheet = sheet
        self.setModel(sheet)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setIconSize(QSize(10, 10))
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        trigger = self.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # A header that knows the selection asks every cell of a selected column for its flags.
            header.setSelectionModel(QItemSelectionModel(sheet, header))
        delegate = CellDelegate(self)
        delegate.entered.connect(self._take_typed)
        self.setItemDelegate(delegate)
        self._typed: dict[Cell, str] = {}
        self._run_began = 0
        self._run_reached: Cell | None = None
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._editing_actions: list[QAction] = []
        self._add_actions()
        sheet.refused.connect(self._refuse)
        self._cursor: tuple[int, int, str] | None = None
        sheet.modelAboutToBeReset.connect(self._note_cursor)
        sheet.modelReset.connect(self._restore_cursor)
        sheet.modelReset.connect(self._show_what_applies)
        sheet.dataChanged.connect(self._show_what_applies)
        ColumnWidths(self, sheet)
        self.frozen = FrozenNames(self, sheet)
        self.selectionModel().currentRowChanged.connect(lambda index: self.row_chosen.emit(index.row()))
        self._show_what_applies()

    def go_to(self, row: int, column: int) -> None:
        index = self.sheet.index(row, column)
        self.setCurrentIndex(index)  # The view's own, or Shift would select from the cell last clicked.
        self.scrollTo(index)

    def reveal(self, location: Location) -> bool:
        if cell := self.sheet.cell_of(location):
            self.go_to(*cell)
            self.setFocus()
        return cell is not None

    def enter(self, texts: Mapping[Cell, str], what: str) -> None:
        """Read texts as if typed into their cells, and write them as one step."""
        headings = self.sheet.headings
        cells = [cell for cell in texts if headings[cell[1]].is_editable]
        values = read_entries(self, [(texts[cell], headings[cell[1]]) for cell in cells])
        if cells:
            self.sheet.write(dict(zip(cells, values, strict=True)), what)

    def copy(self, with_headings: bool = False) -> None:
        rows, columns = self._selected_lines()
        block = [[self.sheet.value(row, column) for column in columns] for row in rows]
        if with_headings:
            block.insert(0, [self.sheet.headings[column].title for column in columns])
        QApplication.clipboard().setText(block_text(block))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        block = read_block(QApplication.clipboard().text())
        rows, columns = self._selected_lines()
        if not block or not self.sheet.headings:
            return
        top, left = min(rows, default=0), min(columns, default=0)
        if len(block) == len(block[0]) == 1:
            self.enter(dict.fromkeys(self._selected_cells() or [(top, left)], block[0][0]), tr("paste"))
            return
        self.enter(fitted(self, self.sheet, block, (top, left)), tr("paste"))

    def fill_down(self) -> None:
        """Copy the selection's first row into its others; with one row selected, the row above."""
        rows, _ = self._selected_lines()
        source = rows[0] - (len(rows) == 1) if rows else -1
        if source >= 0:
            cells = (cell for cell in self._selected_cells() if cell[0] != source)
            self.sheet.write({cell: self.sheet.value(source, cell[1]) for cell in cells}, tr("fill down"))

    def clear_cells(self) -> None:
        _, columns = self._selected_lines()
        if self.sheet.grows and len(columns) == len(self.sheet.headings):
            self.remove_rows()
        elif cells := self._selected_cells():
            self.sheet.write(dict.fromkeys(cells), tr("clear"))

    def insert_row(self) -> None:
        self.sheet.splice((), max(0, self.currentIndex().row()), tr("insert row"))

    def remove_rows(self) -> None:
        self.sheet.splice(self._selected_lines()[0], None, tr("remove rows"))

    def finish_editing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        super().scrollTo(index, hint)
        self.frozen.uncover(index.column())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.frozen.follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_editing = event.key(), self.state() == self.State.EditingState
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not self.tabKeyNavigation():
                super().keyPressEvent(event)  # With nothing to type, it opens the row or ends the dialog.
            elif not is_editing:
                self._step_down(-1 if event.modifiers() & _SHIFT else 1)
        elif key == Qt.Key.Key_Space and event.modifiers() & (_CONTROL | _SHIFT):
            self._select_lines(whole_columns=bool(event.modifiers() & _CONTROL))
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab) and self.tabKeyNavigation():
            # At either end, and with Ctrl, Tab leaves the table.
            is_plain = not event.modifiers() & _CONTROL
            event.setAccepted(is_plain and self._step_across(1 if key == Qt.Key.Key_Tab else -1))
        else:
            super().keyPressEvent(event)

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """With Ctrl, an arrow goes to the table's edge, short of the blank last row."""
        here, sheet, moves = self.currentIndex(), self.sheet, self.CursorAction
        edges = {
            moves.MoveUp: (0, here.column()),
            moves.MoveDown: (max(sheet.rowCount() - 1 - sheet.grows, here.row()), here.column()),
            moves.MoveLeft: (here.row(), 0),
            moves.MoveRight: (here.row(), sheet.columnCount() - 1),
        }
        if modifiers & _CONTROL and action in edges and here.isValid():
            return sheet.index(*edges[action])
        return super().moveCursor(action, modifiers)

    def selectionCommand(
        self, index: Index, event: QEvent | None = None
    ) -> QItemSelectionModel.SelectionFlag:
        """Qt's Ctrl moves the cursor away from the selection, so that Paste and Del would hit other cells."""
        if isinstance(event, QKeyEvent) and event.key() in _MOVES:
            event = QKeyEvent(event.type(), event.key(), event.modifiers() & ~_CONTROL)
        return super().selectionCommand(index, event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """What was typed is written only now, since writing may open a question or add a row."""
        hints = QAbstractItemDelegate.EndEditHint
        cursor_has_stayed = self.indexWidget(self.currentIndex()) is editor
        super().closeEditor(editor, hints.NoHint)
        typed, self._typed = self._typed, {}
        if typed:
            self.enter(typed, tr("edit"))
        if hint == hints.SubmitModelCache and cursor_has_stayed:
            self._step_down(1)
        elif hint in (hints.EditNextItem, hints.EditPreviousItem):
            self._step_across(1 if hint == hints.EditNextItem else -1)

    def _take_typed(self, row: int, column: int, text: str) -> None:
        self._typed = {(row, column): text}

    def _select_lines(self, *, whole_columns: bool) -> None:
        rows, columns = self._selected_lines()
        if rows and self.selectionMode() != self.SelectionMode.SingleSelection:
            flags, index = QItemSelectionModel.SelectionFlag, self.sheet.index
            block = QItemSelection(index(rows[0], columns[0]), index(rows[-1], columns[-1]))
            lines = flags.Columns if whole_columns else flags.Rows
            self.selectionModel().select(block, flags.ClearAndSelect | lines)

    def _step_down(self, rows: int) -> None:
        """After a run of Tabs, Enter goes back to the column in which the run began."""
        row, column = self.currentIndex().row(), max(0, self.currentIndex().column())
        column = self._run_began if (row, column) == self._run_reached else column
        self._run_reached = None
        self.go_to(min(max(row + rows, 0), self.sheet.rowCount() - 1), column)

    def _step_across(self, cells: int) -> bool:
        here, width = (self.currentIndex().row(), self.currentIndex().column()), len(self.sheet.headings)
        row, column = divmod(here[0] * width + here[1] + cells, width)
        if not 0 <= row < self.sheet.rowCount():
            return False
        if here != self._run_reached or row != here[0]:
            self._run_began = here[1] if row == here[0] else column
        self._run_reached = (row, column)
        self.go_to(row, column)
        return True

    def _note_cursor(self) -> None:
        row, column = self.currentIndex().row(), self.currentIndex().column()
        self._cursor = (row, column, self.sheet.headings[column].label) if row >= 0 else None

    def _restore_cursor(self) -> None:
        """When columns come or go, the next key must not land in the first cell."""
        labels = [heading.label for heading in self.sheet.headings]
        if self._cursor and labels and self.sheet.rowCount() and self.window().focusWidget() is self:
            row, column, label = self._cursor
            column = labels.index(label) if label in labels else min(column, len(labels) - 1)
            self.go_to(min(row, self.sheet.rowCount() - 1), column)

    def _selected_lines(self) -> tuple[list[int], list[int]]:
        if not self.selectionModel().hasSelection():
            self.selectionModel().select(self.currentIndex(), QItemSelectionModel.SelectionFlag.Select)
        blocks = self.selectionModel().selection()
        spans = [blocks.at(index) for index in range(blocks.size())]
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        columns = {column for span in spans for column in range(span.left(), span.right() + 1)}
        if self.sheet.grows and len(rows) > 1:
            rows.discard(self.sheet.rowCount() - 1)
        return sorted(rows), sorted(columns)

    def _selected_cells(self) -> list[Cell]:
        """Those that can be changed."""
        rows, blocks = set(self._selected_lines()[0]), self.selectionModel().selection()
        return [
            (row, column)
            for span in (blocks.at(index) for index in range(blocks.size()))
            for column in range(span.left(), span.right() + 1)
            if self.sheet.headings[column].is_editable
            for row in range(span.top(), span.bottom() + 1)
            if row in rows
        ]

    def _add_actions(self) -> None:
        def add(text: str, keys: QKeySequence.StandardKey | str, slot: Callable[[], None]) -> QAction:
            action = QAction(text, self)
            action.setShortcut(QKeySequence(keys))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda: slot())
            self.addAction(action)
            return action

        keys = QKeySequence.StandardKey
        add(tr("Copy"), keys.Copy, self.copy)
        add(tr("Copy with headings"), "Ctrl+Shift+C", lambda: self.copy(with_headings=True))
        self._editing_actions = [
            add(tr("Cut"), keys.Cut, self.cut),
            add(tr("Paste"), keys.Paste, self.paste),
            add(tr("Fill down"), "Ctrl+D", self.fill_down),
            add(tr("Clear"), keys.Delete, self.clear_cells),
        ]
        if self.sheet.grows:
            add(tr("Insert row"), "Ctrl++", self.insert_row)
            add(tr("Remove rows"), "Ctrl+-", self.remove_rows)

    def _refuse(self, reason: str) -> None:
        tell(self, tr("That could not be entered."), reason)

    def _show_what_applies(self) -> None:
        is_editable = any(heading.is_editable for heading in self.sheet.headings)
        self.setTabKeyNavigation(is_editable)
        for action in self._editing_actions:
            action.setVisible(is_editable)
