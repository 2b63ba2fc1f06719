"""How good a forecast has lately been, when made from only what each day's gate knew."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount, counted, number
from vppdesk.scenarios.history import PastDays, is_auction_price
from vppdesk.scenarios.past_errors import TRAINING_DAYS, hindsight

_DAYS = 7


@dataclass(frozen=True, eq=False)
class Accuracy:
    series: str
    unit: str
    days: tuple[dt.date, ...]
    actual: Floats
    """By day and time on the clock, as are the next two."""
    forecast: Floats
    repeated: Floats
    """The last whole day that each gate knew: what any forecast has to beat."""

    @property
    def mean_error(self) -> float:
        return float(np.abs(self.actual - self.forecast).mean())

    @property
    def mean_error_of_repeating(self) -> float:
        return float(np.abs(self.actual - self.repeated).mean())

    def __str__(self) -> str:
        return (
            f"On the {counted(len(self.days), 'day')} to {self.days[-1]}, the forecast of '{self.series}' "
            f"was off by {amount(float(f'{self.mean_error:.3g}'), self.unit)} on average. Repeating the "
            f"last known day would have been off by {number(float(f'{self.mean_error_of_repeating:.3g}'))}."
        )

    def to_json(self) -> dict[str, object]:
        return {
            "days": [day.isoformat() for day in self.days],
            "mean_error": self.mean_error,
            "mean_error_of_repeating": self.mean_error_of_repeating,
        }


def recent_accuracy(case: Case, known: PastDays) -> Iterator[Accuracy]:
    """For each series of a history that ends with the case's day, over its last whole days."""
    for name in known.actual:
        actual, lag = known.by_clock(known.actual[name]), 1 if is_auction_price(case, name) else 2
        is_whole = np.isfinite(actual.sum(axis=1))
        rows = np.flatnonzero(is_whole[lag:] & is_whole[:-lag])[-_DAYS:] + lag
        made = {row: _made_for(case, known, name, row) for row in rows.tolist()}
        if kept := [row for row, values in made.items() if np.isfinite(values).all()]:
            days = tuple(known.first_day + dt.timedelta(days=row) for row in kept)
            forecast, repeated = np.array([made[row] for row in kept]), actual[np.array(kept) - lag]
            yield Accuracy(name, case.series_unit(name), days, actual[kept], forecast, repeated)


def _made_for(case: Case, known: PastDays, name: str, row: int) -> Floats:
    then = case.model_copy(update={"day": known.first_day + dt.timedelta(days=row)})
    forecast: Floats = hindsight(then, known.known_at_gate(then, TRAINING_DAYS), name, "learnt").forecast[-1]
    return forecast
