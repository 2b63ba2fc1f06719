"""Learning the scenarios for a case's day."""

from typing import get_args

from vppdesk.case import Case
from vppdesk.case.sources import checked
from vppdesk.case.uncertainty import Learning, Reduction
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.readers.into_case.past_days import check_history_fits
from vppdesk.scenarios import spread_kept
from vppdesk.scenarios.history import PastDays
from vppdesk.scenarios.kept import check_keep, kept_scenarios, recipes_count, samples_for
from vppdesk.scenarios.learnt import learn_day
from vppdesk.scenarios.past_errors import ERROR_DAYS, LEAST_ERROR_DAYS
from vppdesk.studies.batch import StudyProgress
from vppdesk.studies.learning.outcome import LearntScenarios

_MOST_ERROR_DAYS = 1100


def learn_scenarios(
    case: Case,
    history: PastDays,
    *,
    keep: int | None = None,
    reduction: Reduction | None = None,
    days: int = ERROR_DAYS,
    temper: bool = False,
    monitor: Monitor = Monitor(),
) -> LearntScenarios:
    """Scenarios from the errors of the last `days` days before the case's gate.

    A series with a forecast column keeps the case's forecast. Any other gets one made from its past.
    """
    check_history_fits(case, history)
    check_keep(keep)
    if not LEAST_ERROR_DAYS <= days <= _MOST_ERROR_DAYS:
        raise InputError(f"Learn from {LEAST_ERROR_DAYS} to {_MOST_ERROR_DAYS:,} days, not {days}.")
    if case.traits.scenarios == "none":
        raise InputError(f"The {case.strategy} strategy uses no scenarios.")
    keep = keep or recipes_count(case)
    learning = checked(Learning, {"days": days, "keep": keep, "reduction": reduction, "temper": temper})
    monitor.on_progress(StudyProgress("Steps done", 0, 2))
    learnt = learn_day(case, history, learning)
    monitor.on_progress(StudyProgress("Steps done", 1, 2))
    samples = samples_for(learnt.case, learnt.lessons, temper, keep)
    spreads = {
        method: spread_kept(learnt.samples, kept_scenarios(learnt.case, samples, keep, method))
        for method in get_args(Reduction)
    }
    monitor.on_progress(StudyProgress("Steps done", 2, 2))
    from_past = [name for name in learnt.forecasts_made if name not in history.forecast]
    notes = [f"The forecast of '{name}' is made from its past." for name in from_past]
    notes = [*learnt.warnings, *notes, *map(str, learnt.accuracy)]
    return LearntScenarios(**vars(learnt), spread_kept=spreads, notes=tuple(notes))
