"""What lies on the desk: the case as typed, its problems, its history of edits and its latest result."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vppdesk.case import Case, Document, Location, Problem, Review, review
from vppdesk.case.edit.documents import is_same, with_value
from vppdesk.schedule.result import Result

from ..kit import preferences
from .runner import Runner

# No schedule depends on these, so changing them leaves a result up to date.
_BESIDE_THE_SOLVE = ("sources", "submission")


class Desk(QObject):
    """A document is never changed in place. Each edit makes a new one, and undo puts the old one back."""

    opened = Signal()
    """Another case has been put on the desk. `changed` and `result_changed` follow."""
    changed = Signal()
    saved = Signal()
    result_changed = Signal()
    solved = Signal(object)
    """A solve has just ended with this `Result`, which is now the desk's."""
    said = Signal(str)
    page_wanted = Signal(str)
    place_wanted = Signal(object)
    solve_wanted = Signal()
    open_wanted = Signal(object)
    command_wanted = Signal(str)
    """By its key in the menus, such as "new" or "refresh"."""
    import_wanted = Signal(object)
    """With what is known of it already: a dict of the import command's `path`, `series` or `table`."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.review: Review = review({})
        self.path: Path | None = None
        self.result: Result | None = None
        self.later_plan: tuple[Result, str] | None = None
        """A dispatch that has overtaken the result's, and its name: on edited bids, or after the auction."""
        self.has_unexported_edits = False
        """Whether the bids were edited by hand and have not left since."""
        self.has_unexported_offers = False
        """The same for the offers of reserve products, whose edits no run keeps."""
        self.settings = preferences.solve_settings()
        self.openings = 0
        """How many cases have been opened. A job that ends under another count belongs to a closed case."""
        self.may_leave: Callable[[], bool] = lambda: True
        """Asks about unsaved work, before another case is opened. Whoever keeps the case's file sets it."""
        self.undo_stack = QUndoStack(self)
        self.runner = Runner(self)
        self._is_stale: bool | None = None
        self._problems: dict[Location, Problem] = {}
        self._saved = self.document
        self.undo_stack.cleanChanged.connect(self._note_saved)

    @property
    def has_case(self) -> bool:
        return self.openings > 0

    @property
    def document(self) -> Document:
        return self.review.document

    @property
    def draft(self) -> Case:
        """The case as far as it can be read, for showing only."""
        return self.review.draft

    @property
    def case(self) -> Case | None:
        """None while the document has errors."""
        return self.review.case

    @property
    def is_modified(self) -> bool:
        """Not after steps that cancel out, nor after edits to the bids, which only share the history."""
        stack = self.undo_stack
        return not stack.isClean() and (stack.cleanIndex() < 0 or not is_same(self.document, self._saved))

    @property
    def is_stale(self) -> bool:
        """Whether there is a result, and it was solved for other inputs than those on the desk."""
        if self._is_stale is None:
            self._is_stale = self.result is not None and not _same_inputs(self.case, self.result.case)
        return self._is_stale

    def problem_at(self, location: Location) -> Problem | None:
        return self._problems.get(location)

    def open(self, content: Document | Review, path: Path | None = None) -> None:
        """Put another case on the desk, without asking about the one that is there."""
        self.runner.stop()
        self._take(content if isinstance(content, Review) else review(content))
        self.path, self.result, self.later_plan, self._saved = path, None, None, self.document
        self.openings += 1
        self.undo_stack.clear()
        self.opened.emit()
        self.changed.emit()
        self.result_changed.emit()

    def edit(self, location: Location, value: Any, what: str) -> None:
        """Put a plain JSON value at a location, or take the key away with None. `what` follows "Undo"."""
        self.replace(with_value(self.document, location, value), what)

    def replace(self, document: Document, what: str) -> None:
        """Any change at all, as one step to undo."""
        if not is_same(document, self.document):
            self.undo_stack.push(_Change(self._show, self.document, document, what))

    def show_result(self, result: Result | None) -> None:
        self.result, self.later_plan, self._is_stale = result, None, None
        self.result_changed.emit()

    def say(self, text: str) -> None:
        """Put a line in the status bar."""
        self.said.emit(text)

    def _note_saved(self, is_clean: bool) -> None:
        if is_clean:
            self._saved = self.document

    def _show(self, document: Document) -> None:
        self._take(review(document, self.review))
        self.changed.emit()

    def _take(self, checked: Review) -> None:
        self.review, self._is_stale = checked, None
        self._problems = {problem.location: problem for problem in (*checked.warnings, *checked.errors)}


class _Change(QUndoCommand):
    def __init__(
        self, show: Callable[[Document], None], before: Document, after: Document, what: str
    ) -> None:
        super().__init__(what)
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


def _same_inputs(case: Case | None, solved: Case) -> bool:
    # Most strategies do not solve on the auction's result, but dispatch on it from the Bids page.
    ignored = _BESIDE_THE_SOLVE if solved.traits.has_real_time else (*_BESIDE_THE_SOLVE, "cleared")
    keys = (key for key in Case.model_fields if key not in ignored)
    return case is not None and all(getattr(case, key) == getattr(solved, key) for key in keys)
