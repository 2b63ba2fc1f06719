"""What is wrong with the case, or why it has no schedule. A click goes to the place."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QHBoxLayout, QListWidgetItem, QVBoxLayout

from vppdesk.case import Problem

from ...kit.icons import icon
from ...kit.short_list import ShortList
from ...kit.text import tooltip, tr, without_file_keys
from ...kit.widgets import button, label
from ...state.desk import Desk

_MOST_LISTED = 200


class ProblemsPane(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.problems: list[Problem] = []
        self._is_on_inputs = self._has_errors = False
        self.setObjectName("pane")
        self.heading = label(role="strong")
        self._toggle = button(tr("Hide"), lambda: self.set_open(self.list.isHidden()), "quiet")
        self.list = ShortList("problems", tr("Problems"))
        self.list.setIconSize(QSize(16, 16))
        self.list.itemClicked.connect(self._go_to_current)
        self.list.itemActivated.connect(self._go_to_current)
        head = QHBoxLayout()
        head.setSpacing(12)
        head.addWidget(self.heading)
        head.addWidget(label(tr("Click one, or press F8, to go to it."), "muted"), 1)
        head.addWidget(self._toggle)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 0, 10, 2)
        column.setSpacing(0)
        column.addLayout(head)
        column.addWidget(self.list)
        desk.changed.connect(self.refresh)
        desk.result_changed.connect(self.refresh)
        self.hide()

    def set_open(self, is_open: bool) -> None:
        self.list.setVisible(is_open)
        self._toggle.setText(tr("Hide") if is_open else tr("Show"))

    def show_for_inputs(self, is_on_inputs: bool) -> None:
        """Elsewhere only errors take up room: the results and the bids repeat their own warnings."""
        self._is_on_inputs = is_on_inputs
        self.setVisible(self._has_errors or (is_on_inputs and bool(self.problems)))

    def go_to_next(self) -> None:
        if self.problems:
            self.set_open(True)
            self.list.setCurrentRow((self.list.currentRow() + 1) % self.list.count())
            self._go_to_current()

    def refresh(self) -> None:
        desk = self._desk
        result = (
            desk.result if desk.result and desk.result.status == "infeasible" and not desk.is_stale else None
        )
        causes = [Problem(cause.location, str(cause)) for cause in result.causes] if result else []
        if result and not causes:
            causes = [Problem((), tr("No schedule keeps every limit. No single cause was found."))]
        errors, warnings = _merged(desk.review.errors), _merged(desk.review.warnings)
        self.problems = [*causes, *errors, *warnings][:_MOST_LISTED] if desk.has_case else []
        counts = [
            tr("Why there is no schedule") * bool(causes),
            tr("To mend before solving: {count}").format(count=len(errors)) * bool(errors),
            tr("Warnings: {count}").format(count=len(warnings)) * bool(warnings),
        ]
        self.heading.setText("  ·  ".join(filter(None, counts)))
        self.list.clear()
        for problem in self.problems:
            in_words = without_file_keys(str(problem))
            item = QListWidgetItem(icon(problem.severity, problem.severity), in_words, self.list)
            item.setToolTip(tooltip(str(problem)))
        self.list.fit()
        self._has_errors = desk.has_case and bool(errors or causes)
        self.show_for_inputs(self._is_on_inputs)

    def _go_to_current(self) -> None:
        if (row := self.list.currentRow()) >= 0 and self.problems[row].location:
            self._desk.place_wanted.emit(self.problems[row].location)


def _merged(problems: Sequence[Problem]) -> list[Problem]:
    """One line for a run of periods that have the same fault."""

    def fault(problem: Problem) -> object:
        is_in_list = problem.location and isinstance(problem.location[-1], int)
        return (problem.location[:-1], problem.message) if is_in_list else id(problem)

    merged = []
    for _, run in groupby(problems, fault):
        first, *others = run
        more = " " + tr("The same in {count} more.").format(count=len(others))
        merged.append(replace(first, message=first.message + more) if others else first)
    return merged
