"""A fleet of vehicles as one battery that is away at times, and has to be charged before it leaves."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal, final

import numpy as np

from vppdesk.assets.spec import AssetForm
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay, delivery_day, minutes_of
from vppdesk.core.fields import Clock, Count, NonNegative, Positive, Record, Share, columns, describe

_DAY = dt.timedelta(days=1)
_DAYS_A_WEEK = {"every day": 7, "Monday to Saturday": 6, "Monday to Friday": 5}
_CHARGER_EFFICIENCY = 0.9


class Vehicles(Record):
    count: Count = describe("How many", "", "Vehicles that leave and come back together.")
    leave: Clock = describe("Leave at", "", "On the market's clock.")
    back: Clock = describe("Back at", "", "A time before they leave is on the next day.")
    days: Literal["every day", "Monday to Saturday", "Monday to Friday"] = describe(
        "Days", "", "On the others they stay plugged in.", "every day"
    )
    trip_kwh: NonNegative = describe("Used on the road", "kWh", "By each vehicle, until it is back.")
    ready_share: Share = describe("How full", "0–1", "At least, from the time below until they leave.", 1.0)
    ready_by: Clock | None = describe("Full by", "", "Empty: when they leave.", None)

    def problems(self, capacity_mwh: float, filling_mw: float) -> Iterator[tuple[str, str]]:
        """Each with its field's key. The arguments are those of the whole fleet."""
        if not (self.count and self.leave and self.back):
            return
        at_home_h = (minutes_of(self.leave) - minutes_of(self.back)) % (24 * 60) / 60
        holds_kwh, gets_kwh = (1000 * mwh / self.count for mwh in (capacity_mwh, filling_mw * at_home_h))
        if not at_home_h:
            yield "back", "must not be the time at which they leave."
        elif self.trip_kwh > holds_kwh * (1 + 1e-9):
            yield "trip_kwh", f"{self.trip_kwh:g} kWh is more than a vehicle holds, {holds_kwh:g} kWh."
        elif self.trip_kwh > gets_kwh * (1 + 1e-9):
            stay = f"the {at_home_h:g} h until it leaves again, {gets_kwh:.4g} kWh"
            yield "trip_kwh", f"{self.trip_kwh:g} kWh is more than a vehicle can store in {stay}."
        if (
            (minutes_of(self.leave) - minutes_of(self.ready_by or self.leave)) % (24 * 60)
            >= 60 * at_home_h
            > 0
        ):
            yield "ready_by", f"must lie after they are back at {self.back}, and by {self.leave}."

    def away(self, day: DeliveryDay) -> Floats:
        """By period, the share of it that they are away."""
        return sum((day.share_of(*trip) for trip in self._trips(day)), np.zeros(day.periods))

    def use_mw(self, day: DeliveryDay) -> Floats:
        """A trip's energy is spread evenly over it, across midnight and a change of the clock too."""
        used_mwh = np.zeros(day.periods)
        for leave, back in self._trips(day):
            days = (
                delivery_day(date, day.timezone, day.step_minutes) for date in {leave.date(), back.date()}
            )
            if periods := sum(each.share_of(leave, back).sum() for each in days):
                used_mwh += self.count * self.trip_kwh / 1000 * day.share_of(leave, back) / periods
        return used_mwh / day.step_h

    def lowest_share(self, day: DeliveryDay) -> Floats:
        """Of the capacity, at each period's end. It binds from the last end that is still in time."""
        step, lowest = dt.timedelta(minutes=day.step_minutes), np.zeros(day.periods)
        for leave, _ in self._trips(day):
            early = (minutes_of(self.leave) - minutes_of(self.ready_by or self.leave)) % (24 * 60)
            ready = leave - dt.timedelta(minutes=early)
            first, last = (time - (time - dt.datetime.min) % step for time in (ready, leave))
            lowest[day.share_of(first - step, last) > 0] = self.ready_share
        return lowest

    def _trips(self, day: DeliveryDay) -> Iterator[tuple[dt.datetime, dt.datetime]]:
        """Yesterday's may not have ended, and tomorrow's may need charging today."""
        length = dt.timedelta(minutes=minutes_of(self.back) - minutes_of(self.leave)) % _DAY or _DAY
        for date in (day.day - _DAY, day.day, day.day + _DAY):
            if date.weekday() < _DAYS_A_WEEK[self.days]:
                leave = dt.datetime.combine(date, dt.time()) + dt.timedelta(minutes=minutes_of(self.leave))
                yield leave, leave + length


@final
class VehiclesForm(Vehicles, AssetForm):
    key: ClassVar[str] = "vehicles"
    order: ClassVar[tuple[str, ...]] = ("name", "count", "battery_kwh", "charger_kw", "feed_back_kw")

    battery_kwh: Positive = describe("Battery", "kWh", "Of each vehicle.")
    charger_kw: Positive = describe("Charger", "kW", "For each vehicle.")
    feed_back_kw: NonNegative = describe("Feeding back", "kW", "What each may give to the grid.", 0.0)
    start_share: Share = describe("Level at 00:00", "0–1", "As the day begins.", 0.5)
    end_share: Share = describe("Level at 24:00", "0–1", "At least.", 0.5)

    @classmethod
    def values_of(cls, row: Mapping[str, Any]) -> dict[str, Any]:
        def ratio(key: str, whole: object, times: int = 1) -> float | None:
            part = row.get(key)
            if isinstance(part, int | float) and isinstance(whole, int | float) and whole > 0:
                return _tidy(times * part / whole)
            return None

        given = row[cls.key] if isinstance(row.get(cls.key), dict) else {}
        count, capacity = given.get("count"), row.get("capacity_mwh")
        return {key: given.get(key) for key in columns(Vehicles)} | {
            "name": row.get("name"),
            "battery_kwh": ratio("capacity_mwh", count, 1000),
            "charger_kw": ratio("charge_mw", count, 1000),
            "feed_back_kw": ratio("discharge_mw", count, 1000),
            "start_share": ratio("initial_mwh", capacity),
            "end_share": ratio("final_mwh", capacity),
        }

    def row(self, before: Mapping[str, Any]) -> dict[str, Any]:
        capacity_mwh = _tidy(self.count * self.battery_kwh / 1000)
        efficiencies = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), _CHARGER_EFFICIENCY)
        return {
            "name": self.name,
            **efficiencies,
            "end_value_per_mwh": 0,  # With a value, the end level is only the least.
            **{key: value for key, value in before.items() if key != "name"},
            "charge_mw": _tidy(self.count * self.charger_kw / 1000),
            "discharge_mw": _tidy(self.count * self.feed_back_kw / 1000),
            "capacity_mwh": capacity_mwh,
            "initial_mwh": _tidy(self.start_share * capacity_mwh),
            "final_mwh": _tidy(self.end_share * capacity_mwh),
            self.key: self.model_dump(include=set(columns(Vehicles)), exclude_unset=True),
        }


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")
