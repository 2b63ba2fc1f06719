"""Prepare tomorrow: next day, refresh and solve in one action, which ends on the Bids page."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QWidget

from vppdesk.case import Case, Document
from vppdesk.core.errors import InputError, VppError
from vppdesk.market.rulebook import gate_closure
from vppdesk.scenarios.history import is_auction_price
from vppdesk.schedule.result import Result

from ..kit.dialogs import ask, tell
from ..kit.text import tr
from ..kit.widgets import Tone
from ..state.desk import Desk
from ..state.questions import may_set_edits_aside
from .days import Days
from .frame import gate
from .frame.banners import Banners
from .frame.day_picker import day_text
from .solve_command import Solving

if TYPE_CHECKING:
    from vppdesk.readers.into_case.refresh import Refreshed

_TOPIC = "preparation"
_LONGEST_BREAK = dt.timedelta(days=14)
"""A case that is further behind is being tried on old data."""


class Preparation:
    def __init__(self, desk: Desk, window: QWidget, banners: Banners, days: Days, solving: Solving) -> None:
        self._desk, self._window, self._banners = desk, window, banners
        self._days, self._solving = days, solving
        self._unfinished: dt.date | None = None
        """The day that was begun and has no bids yet."""
        self._solving_for: Document | None = None
        self._is_reading = False
        self._shown_for: dt.date | None = None
        desk.opened.connect(self._forget)
        desk.changed.connect(self._withdraw_notice)
        desk.solved.connect(self._finish)

    def start(self) -> None:
        """Pressed again, it takes up the same day while that is unfinished or its gate is still open."""
        desk, case = self._desk, self._desk.draft
        if self._is_reading or desk.runner.is_busy:
            return
        if not case.readable_day:
            self._solving.solve()  # It leads to the problem.
            return
        consequence = tr("New bids are made, without your edits. Those stay with their run, under Runs.")
        if not may_set_edits_aside(desk, self._window, consequence, tr("Go on")):
            return
        self._banners.clear(_TOPIC)
        tomorrow = gate.now().astimezone(ZoneInfo(case.timezone)).date() + dt.timedelta(days=1)
        if case.day == self._unfinished or _lacking(case) or (case.day == tomorrow and _is_open(case)):
            self._read()
        elif day := self._day_wanted(case.day + dt.timedelta(days=1), tomorrow):
            self._days.next_day(day, then=self._read)

    def _day_wanted(self, following: dt.date, tomorrow: dt.date) -> dt.date | None:
        if not following < tomorrow <= following + _LONGEST_BREAK:
            return following
        days = tomorrow, following
        answers = [tr("Tomorrow, {day}").format(day=day_text(tomorrow)), day_text(following)]
        text = tr("The case is for {day}.").format(day=day_text(self._desk.draft.day))
        answer = ask(self._window, tr("Which day is to be prepared?"), text, answers)
        return None if answer is None else days[answer]

    def _read(self) -> None:
        from vppdesk.readers.into_case.refresh import Refreshed, refresh

        desk = self._desk
        self._unfinished, self._is_reading = desk.draft.day, True
        take = partial(self._take, desk.openings, desk.document)

        def fail(error: VppError) -> None:
            take(Refreshed(desk.document, (), (), (str(error),) if desk.draft.sources else ()))

        desk.say(tr("Reading the inputs…"))
        folder = desk.path.parent if desk.path else None
        desk.runner.aside(partial(refresh, desk.document, folder), take, on_failure=fail)

    def _take(self, openings: int, read_for: Document, done: "Refreshed") -> None:
        desk, self._is_reading = self._desk, False
        if desk.openings != openings or desk.draft.day != self._unfinished:
            return
        if desk.document is not read_for:  # Edited meanwhile: read again, so that the edit is kept.
            self._read()
            return
        desk.replace(done.document, tr("the refresh of the inputs"))
        desk.say("")
        if lacking := _lacking(desk.draft):
            causes = done.failures or [
                tr("Nothing gives the values of {names}.").format(names=", ".join(lacking))
            ]
            self._post([tr("Not ready to solve."), causes[0]], "error", done, {tr("Try again"): self.start})
            desk.page_wanted.emit("forecasts")
            return
        doubts = [*done.failures, *done.warnings]
        if lines := doubts[:1] or [str(each) for each in done.accuracy[:1]]:
            self._post(lines, "warning" if doubts else "info", done)
        self._solving_for = desk.document
        self._solving.solve(has_asked=True)

    def _finish(self, result: Result) -> None:
        is_ours, self._solving_for = self._solving_for is self._desk.document, None
        if result.schedule and result.case.day == self._unfinished and not _lacking(result.case):
            self._unfinished = None
            if is_ours:
                is_open = any(row.awarded_mw is None for row in result.case.reserve_products)
                self._desk.page_wanted.emit("reserve" if is_open else "bids")
            elif (notice := self._banners.notices.get(_TOPIC)) and notice.property("role") == "notice-error":
                self._banners.clear(_TOPIC)

    def _post(
        self,
        lines: list[str],
        tone: Tone,
        done: "Refreshed",
        actions: dict[str, Callable[[], object]] | None = None,
    ) -> None:
        report = "\n\n".join([*done.failures, *done.summaries, *map(str, done.accuracy), *done.warnings])
        details = (
            {tr("Details"): partial(tell, self._window, tr("The day's inputs"), report)} if report else {}
        )
        self._shown_for = self._desk.draft.day
        self._banners.post(_TOPIC, " ".join(lines), tone, {**(actions or {}), **details})

    def _withdraw_notice(self) -> None:
        if self._desk.draft.day != self._shown_for:
            self._banners.clear(_TOPIC)

    def _forget(self) -> None:
        self._unfinished = self._solving_for = self._shown_for = None


def _lacking(case: Case) -> list[str]:
    """The series that no bid can do without, and that hold nothing for the day: a tariff may well repeat."""
    vital = {asset.forecast for asset in case.forecast_assets} | {each.series for each in case.sources}
    vital |= {name for name in case.series if is_auction_price(case, name)}
    return [
        name for name, values in case.series.items() if not values or (name in vital and case.is_stale(name))
    ]


def _is_open(case: Case) -> bool:
    """Without a known gate, for all of the day before."""
    try:
        closure = gate_closure(case)
    except InputError:
        return True
    return closure is None or gate.now() < closure
