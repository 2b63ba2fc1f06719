"""The Solve command: it starts the solver in the background, tells how it goes, and shows what came of it."""

import time
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from vppdesk.case import Case
from vppdesk.core.errors import SolverError, VppError
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.core.wording import amount
from vppdesk.report.elements.headline import profit_label
from vppdesk.schedule.result import Result, Settings

from ..kit.dialogs import tell
from ..kit.text import tr
from ..state.desk import Desk
from ..state.kept_runs import keep_run
from ..state.questions import may_set_edits_aside

if TYPE_CHECKING:
    from vppdesk.solver.backend.worker import Worker


class Solving(QObject):
    blocked = Signal()
    """The case has errors, so nothing was started."""

    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(window)
        self._desk, self._window = desk, window
        self._progress: Progress | None = None
        self._started, self._currency = 0.0, ""
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._say_progress)

    def solve(self, *, prove: bool = False, has_asked: bool = False) -> None:
        """`has_asked`: whether the operator has already let their edits to the bids go."""
        desk = self._desk
        if desk.runner.is_busy:
            return
        if (case := desk.case) is None:
            desk.say(tr("The case cannot be solved until its problems are mended."))
            self.blocked.emit()
            return
        consequence = tr("Solving makes new bids, without your edits. Those stay with their run, under Runs.")
        if not (has_asked or may_set_edits_aside(desk, self._window, consequence, tr("Solve anyway"))):
            return
        settings = replace(desk.settings, prove=True, time_limit=None) if prove else desk.settings
        self._progress, self._started, self._currency = None, time.monotonic(), case.market.currency
        desk.runner.start(
            tr("Solving"),
            partial(_solve, case, settings),
            partial(self._finish, desk.openings, case),
            on_progress=self._note,
            on_failure=partial(self._fail, desk.openings),
        )
        self._timer.start()

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _say_progress(self) -> None:
        if not self._desk.runner.is_busy:
            self._timer.stop()
        elif not self._desk.runner.is_stopping:
            self._desk.say(progress_line(time.monotonic() - self._started, self._progress, self._currency))

    def _finish(self, openings: int, case: Case, result: Result) -> None:
        self._timer.stop()
        desk = self._desk
        if openings != desk.openings:
            return
        desk.say(outcome_line(result))
        if result.status == "no-solution" and desk.result and desk.result.schedule and not desk.is_stale:
            return  # A stop must not cost the schedule that is there.
        # The desk's own case object makes the test for staleness a matter of comparing identities.
        result = replace(result, case=case)
        desk.show_result(result)
        desk.solved.emit(result)
        keep_run(desk, result)

    def _fail(self, openings: int, error: VppError) -> None:
        from vppdesk.solver.backend.worker import Stopped

        self._timer.stop()
        if openings == self._desk.openings:
            self._desk.say(str(error))
            if not isinstance(error, Stopped):
                headline = tr("The solver failed.") if isinstance(error, SolverError) else tr("Cannot solve.")
                tell(self._window, headline, str(error), "\n".join(getattr(error, "__notes__", ())))


def _solve(case: Case, settings: Settings, worker: "Worker", monitor: Monitor) -> Result:
    from vppdesk.engine.solve import solve_in

    return solve_in(worker, case, settings, monitor=monitor)


def progress_line(seconds: float, progress: Progress | None, currency: str) -> str:
    stage = progress.stage if progress and progress.best is None else ""
    parts = [
        tr("{stage}, {seconds:.0f} s").format(stage=tr(stage) if stage else tr("Solving"), seconds=seconds)
    ]
    if progress and progress.best is not None:
        parts.append(tr("best so far {money}").format(money=amount(progress.best, currency)))
        parts += _room_left(progress.best, progress.bound, currency)
    return " · ".join(parts)


def outcome_line(result: Result) -> str:
    if result.status == "infeasible":
        return tr("No schedule keeps every limit. The causes are listed under the page.")
    if result.schedule is None:
        return tr("The solve was stopped, or ran out of time, before it had a schedule.")
    currency = result.case.market.currency
    ending = (
        tr("Solved in {seconds:.1f} s") if result.status == "optimal" else tr("Ended after {seconds:.1f} s")
    )
    parts = [
        ending.format(seconds=result.seconds),
        f"{tr(profit_label(result.schedule).lower())} {amount(result.schedule.expected_profit, currency)}",
    ]
    if result.status == "feasible":
        parts += _room_left(result.schedule.objective, result.bound, currency)
        if result.case.traits.proves_its_gap:
            parts.append(tr("Ctrl+F5 solves until the best is proven"))
    return " · ".join(parts if result.is_sound else [*parts, tr("the audit found breaches")])


def _room_left(best: float, bound: float | None, currency: str) -> list[str]:
    if bound is None:
        return []
    return [tr("at most {money} more possible").format(money=amount(max(0.0, bound - best), currency))]
