"""The levels that a battery may have, and those that it can reach."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.assets.conditions import Conditions
from vppdesk.core.amounts import at_least, at_most, figure
from vppdesk.core.arrays import Floats
from vppdesk.core.problems import Location
from vppdesk.schedule.result import Cause


@dataclass(frozen=True, eq=False)
class LevelRange:
    """At each period's end, by scenario and period."""

    lowest: Floats
    highest: Floats

    @staticmethod
    def of(battery: Battery, conditions: Conditions) -> "LevelRange":
        """A start outside its levels widens them by the fastest way back that the plant allows."""
        values, start = conditions.scenarios.values, battery.initial_mwh
        lowest, highest = values(battery.min_mwh), values(battery.highest_mwh)
        if (lowest[:, 0] <= start).all() and (start <= highest[:, 0]).all():
            return LevelRange(lowest, highest)
        own_least, own_most = conditions.ranges[battery.name]
        (least, most), (floor, ceiling) = (
            conditions.export_range,
            conditions.case.market.connection_range(conditions.scenarios),
        )
        supply = most - own_most - floor
        if not battery.grid_charging:
            green = (
                conditions.given[a.name]["brought"].constant
                for a in conditions.case.forecast_assets
                if a.gives
            )
            supply = np.minimum(supply, sum(green))
        filling = _path(battery, conditions, -supply.clip(0, -own_least))
        emptying = _path(battery, conditions, (ceiling - least + own_least).clip(0, own_most))
        is_low = np.logical_and.accumulate(filling < lowest, axis=1) & (start < lowest[:, :1])
        is_high = np.logical_and.accumulate(emptying > highest, axis=1) & (start > highest[:, :1])
        return LevelRange(np.where(is_low, filling.clip(0), lowest), np.where(is_high, emptying, highest))


def unreachable_levels(battery: Battery, conditions: Conditions, place: Location) -> Iterator[Cause]:
    allowed, (least, most), name = (
        LevelRange.of(battery, conditions),
        conditions.ranges[battery.name],
        battery.name,
    )
    fullest, emptiest = _path(battery, conditions, least, allowed), _path(battery, conditions, most, allowed)
    rounding, labels = 1e-9 * battery.capacity_mwh, (*conditions.case.delivery.labels[1:], "24:00")
    for miss, words, key, remedy in (
        (
            allowed.lowest - fullest,
            "its lowest level by {}: {} MWh short",
            "min_mwh",
            "Lower that level or its own use, or give it more time or power to charge.",
        ),
        (
            emptiest - allowed.highest,
            "down to its highest level by {}: {} MWh too much is left",
            "max_mwh",
            "Raise that level, or its discharging power.",
        ),
    ):
        if (late := miss.max(axis=0) > rounding).any():
            at = int(late.argmax())
            yield Cause(
                f"{name} cannot {'reach' if key == 'min_mwh' else 'come'} "
                f"{words.format(labels[at], figure(miss[:, at].max()))}.",
                remedy,
                (*place, key),
            )
            return
    target, place = battery.end_mwh(conditions.scenarios), (*place, "final_mwh")
    if (short := (target - fullest[:, -1]).max()) > rounding:
        yield Cause(
            f"{name} cannot reach {figure(target.max())} MWh by the end of the day: {figure(short)} MWh "
            "short.",
            f"Lower its end level to {at_most(fullest[:, -1].min())} MWh, or raise its charging power.",
            place,
        )
    if (left := (emptiest[:, -1] - target).max()) > rounding and battery.end_value_per_mwh is None:
        yield Cause(
            f"{name} cannot come down to {figure(target.min())} MWh by the end of the day: "
            f"{figure(left)} MWh too much is left.",
            f"Raise its end level to {at_least(emptiest[:, -1].max())} MWh, or raise its discharging power.",
            place,
        )


def _path(
    battery: Battery, conditions: Conditions, power_mw: Floats | float, within: LevelRange | None = None
) -> Floats:
    """Its levels at that power. `within` holds each back before the next period starts from it."""
    day = conditions.case.delivery
    stored = np.where(
        power_mw < 0, -power_mw * battery.charge_efficiency, -power_mw / battery.discharge_efficiency
    )
    change = day.step_h * (stored - conditions.scenarios.values(battery.use_mw))
    levels, before, kept = np.empty_like(change), np.array(battery.initial_mwh), battery.kept_share(day)
    for period in range(day.periods):
        levels[:, period] = before = kept * before + change[:, period]
        if within:
            before = np.minimum(np.maximum(before, within.lowest[:, period]), within.highest[:, period])
    return levels
