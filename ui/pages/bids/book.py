"""The bids of the desk's result: as rounded, as edited, and as last exported."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from vppdesk.bids import Bids, CheckedBids, check_bids, prepare_bids
from vppdesk.case.submission import Submission
from vppdesk.core.errors import InputError, VppError
from vppdesk.runs.edits import BidEdits
from vppdesk.schedule.result import Result

from ...kit.text import tr
from ...state.desk import Desk
from ...state.lapsing_edit import LapsingEdit
from .kept_edits import EditKeeper

OnChecked = Callable[[CheckedBids], None]


class BidBook(QObject):
    """There is one for each desk, so that the page and the Export command see the same bids."""

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.prepared: CheckedBids | None = None
        self.bids: Bids | None = None
        """With the operator's edits."""
        self.failure = ""
        """Why the last rounding or check did not end."""
        self.exported: Bids | None = None
        self.resumed: Bids | None = None
        """With the edits that were kept with the run, if it was opened again."""
        self.is_working = False
        self._keeper = EditKeeper(desk)
        self._to_resume: BidEdits | None = None
        self._source: tuple[Result | None, tuple[object, ...]] = (None, ())
        self._checked: tuple[Bids, CheckedBids] | None = None
        self._waiting: list[OnChecked] = []
        self._is_wanted = False
        self.changed.connect(self._tell_desk)
        desk.opened.connect(self._forget_export)
        desk.changed.connect(self._follow_desk)
        desk.result_changed.connect(self._follow_desk)
        desk.runner.busy_changed.connect(self._start_if_wanted, Qt.ConnectionType.QueuedConnection)
        self._follow_desk()

    @staticmethod
    def of(desk: Desk) -> "BidBook":
        return desk.findChild(BidBook) or BidBook(desk)

    @property
    def is_edited(self) -> bool:
        return self.prepared is not None and self.bids is not self.prepared.bids

    @property
    def checked(self) -> CheckedBids | None:
        """The verdict on the bids as they stand; None after an edit that has not been checked."""
        if not self.is_edited:
            return self.prepared
        return self._checked[1] if self._checked and self._checked[0] is self.bids else None

    @property
    def shown(self) -> Bids | None:
        """A check may have changed what follows from the edits, such as the steps of limit prices."""
        return self.checked.bids if self.checked else self.bids

    @property
    def differs_from_export(self) -> bool:
        """Whether a file that was written for this day holds other bids than these."""
        bids, exported = self.shown, self.exported
        return bool(
            bids and exported and bids.case.day == exported.case.day and not _are_same(bids, exported)
        )

    def note_export(self, checked: CheckedBids) -> None:
        self.exported = checked.bids
        if checked.edited and checked.delivery and self.checked and self.checked.optimum is checked.optimum:
            self.desk.later_plan = (checked.delivery, tr("the edited bids, as exported"))
        self.changed.emit()

    def resume(self, edits: BidEdits) -> None:
        """Put them on the bids as soon as those are rounded."""
        self._to_resume = edits

    def edit(self, bids: Bids, what: str) -> None:
        if self.bids and bids is not self.bids and bids is not self.shown:
            self.desk.undo_stack.push(LapsingEdit(what, lambda: self.bids, self.show, self.bids, bids))

    def show(self, bids: Bids) -> None:
        self.bids, self.failure = bids, ""
        self.desk.say("")  # "Wrote …" must not seem to speak of these bids.
        if result := self._source[0]:
            self._keeper.keep(result, bids if self.is_edited else None)
        self.changed.emit()

    def check(self, then: OnChecked | None = None) -> None:
        """Round the bids or check their edits, as soon as the solver is free. `then` gets the verdict."""
        if self.checked:
            if then:
                then(self.checked)
            return
        self._waiting = [then] if then else self._waiting
        self._is_wanted, self.failure = not self.is_working, ""
        self._start_if_wanted()

    def check_again(self) -> None:
        """A verdict without a dispatch is not final: the search for one may have run out of time."""
        if self.checked and self.checked.delivery is None:
            self._checked = None
            if not self.is_edited:
                self.prepared = self.bids = None
        self.check()

    def _start_if_wanted(self) -> None:
        result, runner = self.desk.result, self.desk.runner
        if not self._is_wanted or runner.is_busy or result is None:
            return
        self._is_wanted, self.is_working = False, True
        job: tuple[Any, ...] = (check_bids, self.prepared, self.bids)
        if self.prepared is None:
            job = (
                prepare_bids,
                replace(result, case=result.case.model_copy(update={"submission": self._terms()})),
            )
        runner.start(
            tr("Checking the bids") if self.prepared else tr("Rounding the bids"),
            lambda worker, monitor: worker.run(*job, monitor=monitor),
            partial(self._take, self._source, self.bids),
            on_failure=partial(self._fail, self._source),
        )
        self.changed.emit()

    def _take(self, source: object, asked: Bids | None, checked: CheckedBids) -> None:
        self.is_working = False
        if source is self._source and asked is None:
            self.prepared, self.bids = checked, checked.bids
            self._resume(checked.bids)
        elif source is self._source and asked:
            self._checked = (asked, checked)
        waiting, self._waiting = self._waiting, []
        self.changed.emit()
        for then in waiting:
            self.check(then)

    def _resume(self, rounded: Bids) -> None:
        edits, self._to_resume = self._to_resume, None
        try:
            if edits:
                self.bids = self.resumed = edits.applied_to(rounded)
        except InputError as error:
            self.failure = str(error)

    def _tell_desk(self) -> None:
        is_new = self.is_edited and self.bids is not self.resumed
        was_exported = self.exported and self.bids and self.exported.case.day == self.bids.case.day
        self.desk.has_unexported_edits = is_new and (not was_exported or self.differs_from_export)

    def _fail(self, source: object, error: VppError) -> None:
        self.is_working, self.failure = False, str(error) if source is self._source else ""
        if self._waiting and self.failure:
            self.desk.runner.failed.emit(error)
        self._waiting = []
        self.changed.emit()

    def _terms(self) -> Submission:
        """The details that shape the bids. The others only label a file, and are read when it is written."""
        given = self.desk.draft.submission or Submission()
        return Submission(
            reserve_rules=given.reserve_rules or None,
            limit_prices=given.limit_prices is True,
        )

    def _follow_desk(self) -> None:
        terms = tuple(self._terms())
        if self.desk.result is self._source[0] and terms == self._source[1]:
            return
        if self.is_edited and self.desk.result:
            self.desk.say(
                tr("The bids are made anew. The earlier edits are kept with their run, under Runs.")
            )
        self.resumed = self._to_resume = None
        self._source, self._checked, self._waiting = (self.desk.result, terms), None, []
        self.prepared, self.bids, self.failure, self._is_wanted = None, None, "", False
        self.changed.emit()

    def _forget_export(self) -> None:
        self.exported = None


def _are_same(first: Bids, second: Bids) -> bool:
    ours, theirs = (
        [
            bids.curves,
            *(offer.mw.tolist() for offer in bids.reserve),
            *(block.to_json() for block in bids.blocks),
        ]
        for bids in (first, second)
    )
    return ours == theirs
