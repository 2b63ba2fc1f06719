"""Past forecasts and actuals on the case's clock, and the part of them that was known at a gate."""

import datetime as dt
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vppdesk.case import Case, DeliveryDay
from vppdesk.core.arrays import Floats, Ints
from vppdesk.market.reserve.products import reserve_gates
from vppdesk.market.rulebook import gate_closure

_USUAL_GATE = dt.time(12)
_EARLIEST_RESERVE_GATE = dt.time(7, 30)


@dataclass(frozen=True, eq=False, kw_only=True)
class PastDays:
    """Whole delivery days in a row. Each array has one value a period, with NaN in the gaps."""

    first_day: dt.date
    timezone: str
    step_minutes: int
    day_count: int
    actual: Mapping[str, Floats]
    """By the name of the case's series."""
    forecast: Mapping[str, Floats] = field(default_factory=dict)
    """The day-ahead forecasts of some of those series."""
    price_drivers: Mapping[str, Floats] = field(default_factory=dict)
    """Other day-ahead forecasts that help to forecast the price, such as the zone's wind."""
    imbalance_price: Floats | None = None
    warnings: tuple[str, ...] = ()

    @property
    def last_day(self) -> dt.date:
        return self.first_day + dt.timedelta(days=self.day_count - 1)

    def delivery(self, day: dt.date) -> DeliveryDay:
        return DeliveryDay(day, self.timezone, self.step_minutes)

    def on(self, day: dt.date, values: Floats) -> Floats:
        """One day of one of the arrays."""
        return values[self._periods_before(day) : self._periods_before(day + dt.timedelta(days=1))]

    def between(self, first: dt.date, last: dt.date) -> "PastDays":
        """Those days, with gaps for any that lie after the last one held."""
        first = max(first, self.first_day)
        start, end = self._periods_before(first), self._periods_before(last + dt.timedelta(days=1))

        def cut(values: Floats) -> Floats:
            return np.concatenate([values[start:end], np.full(max(0, end - max(start, len(values))), np.nan)])

        return replace(
            self,
            first_day=first,
            day_count=(last - first).days + 1,
            actual={name: cut(values) for name, values in self.actual.items()},
            forecast={name: cut(values) for name, values in self.forecast.items()},
            price_drivers={name: cut(values) for name, values in self.price_drivers.items()},
            imbalance_price=None if self.imbalance_price is None else cut(self.imbalance_price),
        )

    def known_at_gate(self, case: Case, days: int) -> "PastDays":
        """Up to `days` days before the case's, and that day itself, with all that came later blanked out.

        The day before has its auctions' prices, but meter readings only until the gate.
        """
        cut = self.between(case.day - dt.timedelta(days=days), case.day)
        priced = cut._periods_before(case.day)
        metered = priced - periods_from_gate(case)

        def until(end: int, values: Floats) -> Floats:
            return np.where(np.arange(len(values)) < end, values, np.nan)

        actual = {
            name: until(priced if is_auction_price(case, name) else metered, values)
            for name, values in cut.actual.items()
        }
        return replace(cut, actual=actual, imbalance_price=None)

    def by_clock(self, values: Floats) -> Floats:
        """By day and time on the clock. A doubled hour is averaged; a skipped one repeats the last."""
        cells = self.day_count * slots_a_day(self.step_minutes)
        count = np.bincount(self._cells, minlength=cells)
        means = np.bincount(self._cells, values, cells) / np.maximum(count, 1)
        filled: Floats = means[np.maximum.accumulate(np.where(count > 0, np.arange(cells), 0))]
        return filled.reshape(self.day_count, -1)

    def fingerprint(self) -> str:
        digest = hashlib.sha256(f"{self.first_day} {self.timezone} {self.step_minutes}".encode())
        settled = {} if self.imbalance_price is None else {"": self.imbalance_price}
        for role, arrays in enumerate((self.actual, self.forecast, self.price_drivers, settled)):
            for name, values in sorted(arrays.items()):
                digest.update(repr((role, name)).encode() + np.asarray(values, dtype=float).tobytes())
        return digest.hexdigest()

    @cached_property
    def _cells(self) -> Ints:
        slots, cells = slots_a_day(self.step_minutes), []
        for index in range(self.day_count):
            day = self.delivery(self.first_day + dt.timedelta(days=index))
            is_ordinary = day.minutes == 24 * 60
            cells.append(index * slots + (np.arange(slots) if is_ordinary else clock_slots(day)))
        return np.concatenate(cells)

    def _periods_before(self, day: dt.date) -> int:
        elapsed = self.delivery(day).edges_utc[0] - self.delivery(self.first_day).edges_utc[0]
        return elapsed // dt.timedelta(minutes=self.step_minutes)


def is_capacity_price(case: Case, name: str) -> bool:
    return any(column.unit == "¤/MW/h" for _, column, value in case.profiles() if value == name)


def is_auction_price(case: Case, name: str) -> bool:
    """Whether a whole day of it is published on the day before."""
    return name == case.market.price or is_capacity_price(case, name)


def slots_a_day(step_minutes: int) -> int:
    return 24 * 60 // step_minutes


def clock_slots(day: DeliveryDay) -> Ints:
    """Each period's place in a day of 24 hours."""
    return day.clock_minutes // day.step_minutes


def periods_from_gate(case: Case) -> int:
    """How many periods before the delivery day are not over when its first gate closes.

    Where the rules name no time, that is noon for energy, and 07:30 for a reserve product.
    """
    start = case.delivery.edges_local[0]
    gates = [(gate_closure(case), _USUAL_GATE)]
    gates += [(gate.closes, _EARLIEST_RESERVE_GATE) for gate in reserve_gates(case) if gate.is_open]
    eve = case.day - dt.timedelta(days=1)
    gate = min(known or dt.datetime.combine(eve, usual, start.tzinfo) for known, usual in gates)
    lead = start.astimezone(dt.UTC) - gate.astimezone(dt.UTC)
    return max(0, -(-lead // dt.timedelta(minutes=case.step_minutes)))
