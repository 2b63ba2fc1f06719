"""Causes that take a solve: one kind of limit at a time is let slip, by as little as will do."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vppdesk.assets.operation import Limit, LimitKind
from vppdesk.core.arrays import Floats
from vppdesk.engine.infeasibility.remedies import causes_of
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.formulation import Formulation, Task

# What the operator can most easily change comes first.
_SUSPECTS: tuple[tuple[LimitKind, ...], ...] = (
    ("contract",),
    ("backup",),
    ("market",),
    ("position", "reserve"),
    ("import", "export"),
    ("voltage", "line_mw", "line_mvar"),
    ("gas",),
    ("end_level", "activated_end_level"),
)
_SECONDS_FOR_EACH = 60.0


def searched_causes(task: Task, formulate: Callable[[Task], Formulation], goal: Goal) -> tuple[Cause, ...]:
    """The first kind of limit whose slipping alone would do; failing that, several kinds together."""
    goal.on_progress("Finding out why there is no schedule", None, None)

    def causes_among(*kinds: LimitKind) -> list[Cause]:
        deadline = min(goal.deadline, time.monotonic() + _SECONDS_FOR_EACH)
        quick = replace(goal.silent(), gap=0.005, until_proven=False, deadline=deadline)
        misses = _smallest_misses(formulate(replace(task, elastic=frozenset(kinds))).program, task, quick)
        return [cause for limit, miss in misses.items() for cause in causes_of(task, limit, miss)]

    suspects = sorted(_SUSPECTS, key=lambda kinds: bool(task.fixed.volumes) and "position" not in kinds)
    for kinds in suspects:
        if causes := causes_among(*kinds):
            # A contract that cannot be held may also be mended by letting the batteries end elsewhere.
            return (*causes, *(causes_among("activated_end_level") if kinds == ("contract",) else ()))
    every = {kind for kinds in _SUSPECTS for kind in kinds}
    causes = causes_among(*every - {"position"}) or causes_among(*every)
    together = [Cause("No single change is enough. These would do together:")] * (len(causes) > 1)
    unexplained = Cause(
        "No schedule keeps every limit, and the search found no small change that would mend it.",
        "Look at the generators' start states, ramps and run times, and at any volumes that are fixed.",
    )
    return (*together, *causes) if causes else (unexplained,)


def _smallest_misses(program: Program, task: Task, goal: Goal) -> dict[Limit, Floats]:
    """By how much each limit is missed, by scenario and period, when the worst misses are least."""
    if not program.misses or goal.is_called_off:
        return {}
    periods, scenarios = task.scenarios.periods, max(1, 1 + max(int(of.max()) for of in program.scenario_of))
    worst: dict[Limit, Expr] = {}
    costs = []
    # Gas that is lacking adds up over the day. Every other miss counts by its worst period.
    sizes = [(limit, miss.sum()[:, None] if limit.kind == "gas" else miss) for limit, miss in program.misses]
    for limit, miss in sizes:
        if limit not in worst:
            worst[limit] = program.day_ahead(periods if limit.kind == "position" else 1).variable(
                upper=program.widest_miss
            )
            costs.append(worst[limit].sum())
        program.day_ahead().require(miss <= worst[limit])
        costs.append(miss.sum() * (0.01 / periods))  # So that only the periods at fault are named.
    problem = TwoStage.of(program, -total(costs), Preference(np.full(scenarios, 1 / scenarios)))
    values = optimise(problem, goal).values
    if values is None:
        return {}
    misses: dict[Limit, Floats] = {}
    for limit, miss in sizes:
        misses[limit] = np.maximum(misses.get(limit, np.zeros((1, periods))), miss.value(values))
    return {limit: miss for limit, miss in misses.items() if miss.max() > 1e-7 * program.size_mw}
