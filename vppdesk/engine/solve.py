"""Solving a case: its scenarios, its strategy's model, and then the audit.

The strategies are imported where they are used, so that a caller of `solve_in` never loads CBC itself.
"""

import math
import os
import time
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from vppdesk.audit import audit, tightened
from vppdesk.case import Case, CaseError
from vppdesk.case.validation.review import problems_of
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.market.rulebook import market_rules
from vppdesk.scenarios import Scenarios, scenarios_to_solve
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Result, Settings, Status
from vppdesk.solver.backend.worker import Crashed, Stopped, Worker

if TYPE_CHECKING:
    from vppdesk.solver.search.goal import Goal
    from vppdesk.strategies.formulation import Task
    from vppdesk.strategies.model import Solved

_TIGHTENING_ROUNDS = 8
_START_UP_SECONDS = 60
"""How long a worker may take to start before its silence counts against the time limit."""


def solve(
    case: Case,
    settings: Settings = Settings(),
    *,
    scenarios: Scenarios | None = None,
    fixed: Fixed = Fixed(),
    monitor: Monitor = Monitor(),
    with_bound: bool = True,
) -> Result:
    """Find the case's best schedule and audit it, in this process.

    `scenarios` take the place of the case's own. An infeasible case is a result, not an error.
    Unless `with_bound`, a strategy whose bound is work of its own may give none.
    """
    from vppdesk.engine.infeasibility import evident_causes

    run = _Run(case, settings, monitor)
    task = replace(run.task(scenarios, fixed), needs_bound=with_bound)
    if causes := evident_causes(task):
        return replace(run.empty("infeasible"), causes=causes)
    result = run.solve(task, settings.explain)
    return _within_ac_limits(run, task, result) if settings.tighten_network else result


def solve_in(
    worker: Worker,
    case: Case,
    settings: Settings = Settings(),
    *,
    scenarios: Scenarios | None = None,
    fixed: Fixed = Fixed(),
    monitor: Monitor = Monitor(),
) -> Result:
    """`solve` in a worker's process, where Stop and the time limit hold whatever the solver is doing."""
    started, limit = time.monotonic(), math.inf if settings.time_limit is None else settings.time_limit
    deadline, latest = started + _START_UP_SECONDS + limit, Progress(0.0, "")

    def on_progress(progress: Progress) -> None:
        nonlocal deadline, latest
        latest = progress
        deadline = min(deadline, time.monotonic() - progress.seconds + limit)
        monitor.on_progress(progress)

    watched = Monitor(
        on_progress, lambda: monitor.should_stop() or time.monotonic() > deadline, monitor.on_partial
    )
    try:
        result = worker.run(solve, case, settings, scenarios=scenarios, fixed=fixed, monitor=watched)
    except Stopped:
        result = Result(case=case, status="no-solution", bound=latest.bound, seconds=0.0, settings=settings)
    except Crashed as crash:
        if crash.partial is None:
            raise
        warning = f"{crash} This is the best that it had found by then."
        result = replace(crash.partial, warnings=(*crash.partial.warnings, warning))
    return replace(_with_bound_of(latest, result), seconds=time.monotonic() - started)


def _with_bound_of(latest: Progress, result: Result) -> Result:
    """A worker that was killed leaves its last schedule with the bound of that moment."""
    objective, best, bound = result.objective, latest.best, latest.bound
    if result.status != "feasible" or objective is None or best is None or bound is None:
        return result
    known = math.inf if result.bound is None else result.bound
    is_same_search = math.isclose(best, objective, rel_tol=1e-9)
    return replace(result, bound=bound) if is_same_search and objective <= bound < known else result


@dataclass
class _Run:
    case: Case
    settings: Settings
    monitor: Monitor
    started: float = field(default_factory=time.monotonic)
    warnings: tuple[str, ...] = ()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def task(self, scenarios: Scenarios | None, fixed: Fixed) -> "Task":
        from vppdesk.strategies.formulation import Task

        self.monitor.on_progress(Progress(self.seconds, "Building the model"))
        problems = problems_of(self.case)
        if errors := [problem for problem in problems if problem.severity == "error"]:
            raise CaseError(errors)
        self.warnings = tuple(map(str, problems))
        if unknown := set(fixed.volumes) - set(self.case.traits.volumes):
            raise InputError(f"The {self.case.strategy} strategy does not bid {', '.join(sorted(unknown))}.")
        return Task(
            self.case,
            scenarios or scenarios_to_solve(self.case),
            fixed,
            plain=self.settings.method == "plain",
        )

    def goal(self) -> "Goal":
        from vppdesk.solver.search.goal import Goal

        settings = self.settings
        return Goal(
            gap=settings.gap,
            is_plain=settings.method == "plain",
            until_proven=settings.prove or settings.time_limit is not None,
            deadline=math.inf if settings.time_limit is None else self.started + settings.time_limit,
            threads=settings.threads or os.cpu_count() or 1,
            should_stop=self.monitor.should_stop,
            on_progress=lambda *standing: self.monitor.on_progress(Progress(self.seconds, *standing)),
        )

    def solve(self, task: "Task", explain: bool = False) -> Result:
        from vppdesk.engine.infeasibility import searched_causes
        from vppdesk.engine.least_imbalance import solve_within_allowance
        from vppdesk.strategies.model import model_of

        strategy = model_of(self.case)

        def audited(solved: "Solved") -> Result:
            result = replace(
                self.empty(solved.status), bound=solved.bound if math.isfinite(solved.bound) else None
            )
            if solved.schedule is None:
                return result
            rules = market_rules(self.case)
            findings = audit(self.case, solved.schedule, tick=rules.price_tick, lot_mw=rules.lot_mw or 0.0)
            warnings = (*self.warnings, *strategy.warnings(task))
            return replace(
                result, schedule=solved.schedule, audit=findings, warnings=warnings, seconds=self.seconds
            )

        on_schedule = (lambda solved: self.keep(audited(solved))) if self.monitor.on_partial else None
        solved = solve_within_allowance(strategy, task, self.goal(), on_schedule)
        if solved.status != "infeasible" or not explain:
            return audited(solved)
        self.keep(self.empty("infeasible"))
        causes = searched_causes(task, solved.formulate or strategy.formulate, self.goal())
        return replace(self.empty("infeasible"), causes=causes)

    def keep(self, result: Result) -> None:
        if self.monitor.on_partial:
            self.monitor.on_partial(result)

    def empty(self, status: Status) -> Result:
        return Result(
            case=self.case,
            status=status,
            seconds=self.seconds,
            settings=self.settings,
            warnings=self.warnings,
        )


def _within_ac_limits(run: _Run, task: "Task", result: Result) -> Result:
    for _ in range(_TIGHTENING_ROUNDS):
        if result.audit is None or (tighter := tightened(run.case, task.case, result.audit)) is None:
            break
        task = replace(task, case=tighter)
        attempt = run.solve(task)
        if attempt.schedule is None:
            warning = "No schedule was found within tighter network limits. This is the last one that was."
            return replace(result, warnings=(*result.warnings, warning), seconds=run.seconds)
        note = (
            "The linear network limits were tightened for the AC flow. The bound is for the tightened ones."
        )
        result = replace(attempt, warnings=(*attempt.warnings, note))
    return result
