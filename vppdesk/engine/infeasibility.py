"""Why a case has no schedule: arithmetic first, then one kind of limit at a time is let slip a little."""

import time
from dataclasses import replace

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.limit import Limit, LimitKind, Miss
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Floats
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.formulation import Formulate, Task

# What the operator can most easily change comes first.
_SUSPECTS: tuple[tuple[LimitKind, ...], ...] = (
    ("product",),
    ("contract",),
    ("backup",),
    ("market",),
    ("position", "reserve"),
    ("connection",),
    ("network",),
    ("operating_rule",),
    ("end_level", "activated_end_level"),
    ("supply",),
)
_ALSO_MENDS: dict[LimitKind, LimitKind] = {"product": "room_for_product", "contract": "activated_end_level"}
"""For a promise that cannot be held, the limits that stand in its way."""
_SECONDS_FOR_EACH = 60.0


def evident_causes(task: Task) -> tuple[Cause, ...]:
    """Those that need no solve. Only what holds on the forecast too is sure to bind every strategy."""

    def causes(conditions: Conditions) -> list[Cause]:
        return [cause for model in conditions.models for cause in model.evident_causes(conditions)]

    if not (found := causes(task.conditions)):
        return ()
    places = {cause.location for cause in causes(Conditions.of(task.case, newest_forecast(task.case)))}
    return tuple(cause for cause in found if cause.location in places)


def searched_causes(task: Task, formulate: Formulate, goal: Goal) -> tuple[Cause, ...]:
    """The first kind of limit whose slipping alone would do; failing that, several kinds together."""
    goal.on_progress("Finding out why there is no schedule", None, None)

    def causes_among(*kinds: LimitKind) -> list[Cause]:
        deadline = min(goal.deadline, time.monotonic() + _SECONDS_FOR_EACH)
        quick = replace(goal.silent(), gap=0.005, until_proven=False, deadline=deadline)
        misses = _smallest_misses(formulate(replace(task, elastic=frozenset(kinds))).program, task, quick)
        return [cause for limit, miss in misses.items() for cause in _causes_of(task, limit, miss)]

    suspects = sorted(_SUSPECTS, key=lambda kinds: bool(task.fixed.volumes) and "position" not in kinds)
    for kinds in suspects:
        if causes := causes_among(*kinds):
            return (*causes, *(causes_among(_ALSO_MENDS[kinds[0]]) if kinds[0] in _ALSO_MENDS else ()))
    every = {kind for kinds in _SUSPECTS for kind in kinds}
    causes = causes_among(*every - {"position"}) or causes_among(*every)
    together = [Cause("No single change is enough. These would do together:")] * (len(causes) > 1)
    unexplained = Cause(
        "No schedule keeps every limit, and the search found no small change that would mend it.",
        "Look at the generators' start states, ramps and run times, and at any volumes that are fixed.",
    )
    return (*together, *causes) if causes else (unexplained,)


def _smallest_misses(program: Program, task: Task, goal: Goal) -> dict[Limit, Floats]:
    """By how much each limit is passed, or below zero not reached when the worst misses are least."""
    if not program.misses or goal.is_called_off:
        return {}
    periods, scenarios = task.scenarios.periods, max(1, 1 + max(int(of.max()) for of in program.scenario_of))
    worst: dict[Limit, Expr] = {}
    costs = []
    # A supply that is lacking adds up over the day. Every other miss counts by its worst period.
    for limit, under, over in program.misses:
        miss = (under + over).sum()[..., None] if limit.kind == "supply" else under + over
        if limit not in worst:
            worst[limit] = program.day_ahead(periods if limit.kind == "position" else 1).variable(
                "worst_miss", upper=program.widest_miss
            )
            costs.append(worst[limit].sum())
        program.day_ahead().require("worst_miss", miss <= worst[limit])
        costs.append(miss.sum() * (0.01 / periods))  # So that only the periods at fault are named.
    problem = TwoStage.of(program, -total(costs), Preference(np.full(scenarios, 1 / scenarios)))
    values = optimise(problem, goal).values
    if values is None:
        return {}
    misses: dict[Limit, Floats] = {}
    for limit, under, over in program.misses:
        miss_mw, known = np.atleast_2d((over - under).value(values)), misses.get(limit, np.zeros(1))
        misses[limit] = np.where(np.abs(miss_mw) > np.abs(known), miss_mw, known)
    return {limit: miss for limit, miss in misses.items() if np.abs(miss).max() > 1e-7 * program.size_mw}


def _causes_of(task: Task, limit: Limit, over: Floats) -> list[Cause]:
    day, miss = task.case.delivery, np.abs(over)
    by_period = np.broadcast_to(miss.max(axis=0), day.periods)
    missed = by_period > 1e-4 * by_period.max()
    if limit.volume and limit.volume in task.fixed.volumes:
        return [
            Cause(
                f"The volume at {day.labels[period]} cannot be delivered: the plant misses it by "
                f"{figure(by_period[period])} MW.",
                location=("fixed", limit.volume, int(period)),
            )
            for period in np.flatnonzero(missed)
        ]
    amount = miss.sum(axis=1).max() if limit.kind == "supply" else miss.max()
    return [limit.explain(Miss(float(amount), missed, day.spans(missed), bool(over.sum() > 0)))]
