"""Learning the scenarios for a case's day."""

import datetime as dt
from typing import get_args

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_series
from vppdesk.case.uncertainty import Reduction
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.readers.into_case.past_days import check_history_fits
from vppdesk.scenarios import spread_kept
from vppdesk.scenarios.history import PastDays
from vppdesk.scenarios.kept import check_keep, kept_scenarios, samples_for
from vppdesk.scenarios.past_errors import ERROR_DAYS, LEAST_ERROR_DAYS, TRAINING_DAYS, learn
from vppdesk.studies.batch import StudyProgress
from vppdesk.studies.learning.outcome import LearntScenarios

_MOST_DAYS_AHEAD = 3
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
    if case.day <= history.first_day:
        raise InputError(
            f"The history starts on {history.first_day}, so it has nothing from before {case.day}."
        )
    monitor.on_progress(StudyProgress("Steps done", 0, 2))
    is_recent = (case.day - history.last_day).days <= _MOST_DAYS_AHEAD
    then = case if is_recent else case.model_copy(update={"day": history.last_day + dt.timedelta(days=1)})
    lessons = learn(then, history.known_at_gate(then, max(TRAINING_DAYS, days + 2)), error_days=days)
    if len(lessons.days) < LEAST_ERROR_DAYS:
        raise InputError(
            f"Only {len(lessons.days)} days before {case.day} have every forecast and actual in full. "
            f"At least {LEAST_ERROR_DAYS} are needed."
        )
    monitor.on_progress(StudyProgress("Steps done", 1, 2))
    unforecast = [name for name in history.actual if name not in history.forecast]
    made = {name: lessons.forecast(case, name) for name in unforecast if is_recent}
    made = {name: values for name, values in made.items() if np.isfinite(values).all()}
    notes = [*history.warnings]
    for name in unforecast:
        notes.append(
            f"The forecast of '{name}' is made from its past."
            if name in made
            else f"The history ends too early to forecast '{name}'. The case's own forecast stays, with the "
            "errors of forecasts made from the past."
        )
    updated = with_series(case, made)
    samples, whole = samples_for(updated, lessons, temper), samples_for(updated, lessons, False)
    spreads = {
        method: spread_kept(whole, kept_scenarios(updated, samples, keep, method))
        for method in get_args(Reduction)
    }
    kept = kept_scenarios(updated, samples, keep, reduction, crossed=True)
    monitor.on_progress(StudyProgress("Steps done", 2, 2))
    return LearntScenarios(updated, lessons, whole, kept, tuple(made), spreads, tuple(notes))
