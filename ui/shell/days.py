"""The commands that change the delivery day."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from vppdesk.case import Case, Document
from vppdesk.case.edit.other_day import move_case
from vppdesk.core.errors import InputError
from vppdesk.engine.next_day import next_day
from vppdesk.schedule.result import Result

from ..kit.text import tr
from ..state.desk import Desk
from .frame.banners import Banners
from .frame.day_picker import FIRST_DAY, LAST_DAY, day_text

_MOST_NAMED = 4


class _Plan(NamedTuple):
    result: Result | None
    source: str
    was_edited: bool = False


class Days:
    def __init__(self, desk: Desk, banners: Banners) -> None:
        self._desk, self._banners = desk, banners
        self._moved: Document | None = None
        self._origin: Document = {}
        self._announced: dt.date | None = None
        self._is_sure = False
        desk.changed.connect(self._withdraw_notice)
        desk.opened.connect(lambda: banners.clear("day"))
        desk.solved.connect(self._make_room)

    def shift(self, days: int) -> None:
        self.go_to((self._desk.draft.day or dt.date.today()) + dt.timedelta(days=days))

    def go_to(self, day: dt.date) -> None:
        """Moves in a row all start from the same case, so that passing a 23-hour day loses nothing."""
        if FIRST_DAY <= day <= LAST_DAY:
            if self._desk.document is not self._moved:
                self._origin = self._desk.document
            self._moved = move_case(self._origin, day)
            self._desk.replace(self._moved, tr("change of day"))

    def next_day(self, day: dt.date | None = None, then: Callable[[], object] = lambda: None) -> None:
        """With `day`, the days before that one are skipped. `then` is called once the case has moved."""
        desk = self._desk
        carry_over = partial(self._carry_over, desk.document, day, then)
        if (case := desk.case) is None:
            self.go_to(day) if day else self.shift(1)
            self._announce(tr("The case has problems, so no start levels were carried over."), is_sure=False)
            then()
        elif desk.later_plan and desk.later_plan[0].case.day == case.day:
            carry_over(_Plan(*desk.later_plan))
        elif desk.result and desk.result.is_sound and desk.result.case.day == case.day:
            carry_over(_Plan(desk.result, tr("the last schedule")))
        else:
            desk.runner.aside(partial(_kept_schedule, case), carry_over)

    def _carry_over(
        self, document: Document, day: dt.date | None, then: Callable[[], object], plan: _Plan
    ) -> None:
        desk = self._desk
        if desk.document is not document or (case := desk.case) is None or case.day == LAST_DAY:
            return
        tomorrow = next_day(case, plan.result, document)
        skips = bool(day and (day - case.day).days > 1)
        desk.replace(move_case(tomorrow.document, day) if skips else tomorrow.document, tr("next day"))
        carried = tr("Start states from {source}: {names}.")
        assumed = tr("No schedule of the day before covers {names}: check the start states in the Portfolio.")
        old = tr("They are those at the end of {day}: check them.").format(day=day_text(case.day))
        doubts = [
            assumed.format(names=_some(tomorrow.assumed)) * bool(tomorrow.assumed),
            tr("They do not reflect the edits to its bids: check them.") * plan.was_edited,
            old * bool(skips and tomorrow.carried),
        ]
        lines = [
            carried.format(source=plan.source, names=_some(tomorrow.carried)) * bool(tomorrow.carried),
            *doubts,
        ]
        self._announce(" ".join(filter(None, lines)), is_sure=not any(doubts))
        then()

    def _announce(self, text: str, *, is_sure: bool) -> None:
        if day := self._desk.draft.day:
            self._announced, self._is_sure = day, is_sure
            moved = tr("Moved to {day}.").format(day=day_text(day))
            self._banners.post("day", f"{moved} {text}".strip(), "info" if is_sure else "warning")

    def _make_room(self) -> None:
        if self._is_sure:
            self._banners.clear("day")

    def _withdraw_notice(self) -> None:
        if self._desk.draft.day != self._announced:
            self._banners.clear("day")


def _kept_schedule(case: Case) -> _Plan:
    """Among the kept runs of this case and day, the one exported last, else the newest."""
    from vppdesk.runs import RunStore

    store = RunStore()
    shelf = store.shelf()
    runs = {
        run.id: run for run in shelf.runs if (run.name, run.day) == (case.name, case.day) and run.is_sound
    }
    exports = [export for export in shelf.exports if export.run_id in runs]
    if exports and (edited := store.dispatch(exports[0])):
        return _Plan(edited, tr("the edited bids, as exported"))
    exported = [export.run_id for export in exports]
    for run_id in [*exported, *runs]:
        try:
            source = tr("the run exported last") if exported[:1] == [run_id] else tr("the run kept at {time}")
            time = f"{runs[run_id].kept_at.astimezone(ZoneInfo(case.timezone)):%Y-%m-%d %H:%M}"
            return _Plan(store.load(run_id), source.format(time=time), run_id in shelf.edited)
        except InputError:
            continue
    return _Plan(None, "")


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (" " + tr("and {count} more").format(count=more)) * (more > 0)
