"""A day's forecasts and scenarios, learnt from the history that was known at its gate."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.case import Case, Document, review
from vppdesk.case.edit.documents import dict_at, list_at, with_value
from vppdesk.case.edit.other_day import unmarked
from vppdesk.case.edit.variants import with_series
from vppdesk.case.uncertainty import Learning
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.limits import MAX_NUMBER
from vppdesk.core.scenarios import Scenarios
from vppdesk.core.wording import counted
from vppdesk.scenarios.accuracy import Accuracy, recent_accuracy
from vppdesk.scenarios.history import PastDays, is_auction_price
from vppdesk.scenarios.kept import kept_scenarios, samples_for, usual_count
from vppdesk.scenarios.past_errors import LEAST_ERROR_DAYS, TRAINING_DAYS, Lessons, learn
from vppdesk.scenarios.ranges import held_to_range

_MOST_DAYS_AHEAD = 3


class HistoryTooOld(InputError):
    """It has nothing recent enough to forecast a series that the case lacks."""

    def __init__(self, message: str, last_day: dt.date) -> None:
        super().__init__(message, last_day)
        self.last_day = last_day

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True, eq=False)
class Learnt:
    case: Case
    """With the forecasts that were made."""
    learning: Learning
    lessons: Lessons
    samples: Scenarios
    """One for each past day."""
    scenarios: Scenarios
    forecasts_made: tuple[str, ...]
    accuracy: tuple[Accuracy, ...]
    warnings: tuple[str, ...]

    def applied_to(self, document: Document) -> Document:
        """The case's document with these scenarios and the forecasts that were made."""
        for name in self.forecasts_made:
            document = with_value(document, ("series", name), _tidy(np.array(self.case.series[name])))
            document = unmarked(document, "series_days", name)
        learnt = {"scenarios": self.rows(), "learning": self.learning.model_dump(exclude_none=True)}
        return unmarked(document, "table_days", "scenarios") | learnt

    def rows(self) -> list[dict[str, Any]]:
        """The scenarios as a case lists them."""
        kept = self.scenarios
        return [
            {
                "probability": float(kept.probability[index]),
                "series": {name: _tidy(kept.series[name][index]) for name in self.lessons.errors},
            }
            | ({"outage": outage} if outage else {})
            for index, outage in enumerate(kept.outages)
        ]


def learn_day(
    case: Case, history: PastDays, learning: Learning, *, own: Collection[str] = (), anew: bool = False
) -> Learnt:
    """`case` may be a draft, and its series empty.

    The series in `own` keep the case's forecast. So do those with past forecasts, unless the case has none
    for its day. The others get one made from their past. If it is too old for that, they keep theirs as
    well, unless they have to be made `anew`.
    """
    if case.day <= history.first_day:
        raise InputError(
            f"The history starts on {history.first_day}, so it has nothing from before {case.day}."
        )
    is_recent = (case.day - history.last_day).days <= _MOST_DAYS_AHEAD
    then = case if is_recent else case.model_copy(update={"day": history.last_day + dt.timedelta(days=1)})
    known = history.known_at_gate(then, max(TRAINING_DAYS, learning.days + 2))
    lessons = learn(then, known, error_days=learning.days)
    made, warnings = {}, [*history.warnings]
    for name in (name for name in history.actual if name not in own):
        last = _last_day(known, name)
        values = lessons.forecast(case, name) if is_recent else np.full(case.delivery.periods, np.nan)
        if name in history.forecast:
            if np.isfinite(values).all() and (case.is_stale(name) or _is_lacking(case, name)):
                made[name] = values
            elif anew and np.isfinite(values).all() and not np.allclose(values, case.series[name], 1e-5):
                warnings.append(
                    f"The history has another forecast of '{name}' for this day. The case's stays."
                )
        elif (case.day - last).days <= _MOST_DAYS_AHEAD and np.isfinite(values).all():
            made[name] = values
            warnings += _missing_days(case, name, last)
        elif anew or _is_lacking(case, name):
            cause = f"The history of '{name}' ends on {last}, too early to forecast {case.day}."
            raise HistoryTooOld(f"{cause} Add the days since then.", last)
        else:
            warnings.append(
                f"The history ends too early to forecast '{name}'. The case's own forecast stays, with the "
                "errors of forecasts made from the past."
            )
    if len(lessons.days) < LEAST_ERROR_DAYS:
        raise InputError(
            f"Only {counted(len(lessons.days), 'day')} before {case.day} can be learnt from, with every "
            f"forecast and actual in full. At least {LEAST_ERROR_DAYS} are needed."
        )
    updated = _with_forecasts(case, history, made)
    keep = learning.keep or usual_count(case, history.actual)
    samples = samples_for(updated, lessons, learning.temper, keep)
    kept = kept_scenarios(updated, samples, keep, learning.reduction, crossed=True)
    whole, accuracy = samples_for(updated, lessons, False, keep), tuple(recent_accuracy(then, known))
    return Learnt(updated, learning, lessons, whole, kept, tuple(made), accuracy, tuple(warnings))


def scenarios_following(before: Document, after: Document) -> Document:
    """Learnt scenarios are the forecast plus past errors, so they move where the forecast is edited.

    While an edit leaves a period empty, the scenarios' mean stands in for the forecast there.
    """
    rows = list_at(after, ("scenarios",)) if "learning" in after else []
    for name, new in dict_at(after, ("series",)).items():
        old, own = list_at(before, ("series", name)), [list_at(row, ("series", name)) for row in rows]
        if not (rows and new and new != old and all(len(values) == len(new) for values in own)):
            continue
        listed = np.array([_numbers(values, len(new)) for values in own])
        was = np.where(np.isnan(was := _numbers(old, len(new))), listed.mean(axis=0), was)
        moved = listed + np.nan_to_num(_numbers(new, len(new)) - was)
        if np.isfinite(moved).all():
            held = held_to_range(
                review(after | {"scenarios": []}).draft, name, moved, _numbers(new, len(new))
            )
            held = np.where(np.isnan(held), moved, held)
            rows = [with_value(row, ("series", name), _tidy(it)) for row, it in zip(rows, held, strict=True)]
            after = after | {"scenarios": rows}
    return after


def _numbers(values: list[Any], count: int) -> Floats:
    """NaN for whatever is no usable number."""
    usable = [it if type(it) in (int, float) and abs(it) <= MAX_NUMBER else np.nan for it in values[:count]]
    return np.array(usable + [np.nan] * (count - len(usable)), dtype=float)


def _is_lacking(case: Case, name: str) -> bool:
    return len(case.series[name]) != case.delivery.periods or not np.isfinite(case.series[name]).all()


def _with_forecasts(case: Case, history: PastDays, made: dict[str, Floats]) -> Case:
    """A series that is still to be filled, and that nothing is learnt about, stands at zero meanwhile."""
    lacking = [name for name in case.series if name not in made and _is_lacking(case, name)]
    for name in (name for name in lacking if name in history.actual):
        raise InputError(f"'{name}' has no forecast for {case.day}, and the history gives none. Import one.")
    return with_series(case, dict.fromkeys(lacking, np.zeros(case.delivery.periods)) | made)


def _last_day(known: PastDays, name: str) -> dt.date:
    """The last with any value. With none in reach, the day before the first."""
    rows = np.flatnonzero(np.isfinite(known.by_clock(known.actual[name])).any(axis=1))
    return known.first_day + dt.timedelta(days=int(rows.max(initial=-1)))


def _missing_days(case: Case, name: str, last: dt.date) -> Iterator[str]:
    due = case.day - dt.timedelta(days=1 if is_auction_price(case, name) else 2)
    if last < due:
        yield f"The history of '{name}' ends on {last}. The forecast is better once it reaches {due}."


def _tidy(values: Floats) -> list[float]:
    return [float(f"{value:.7g}") + 0.0 for value in values]
