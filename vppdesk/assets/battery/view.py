"""What a battery does and which limit it stands at, and the level that it starts from tomorrow."""

from collections.abc import Mapping
from typing import Any, final

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.core.arrays import Floats
from vppdesk.report.asset import AssetView, Day, Preview, State, is_at
from vppdesk.report.elements.colours import Hue
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule import Schedule


@final
class BatteryView(AssetView[Battery], of=Battery):
    hue = "green"

    @property
    def singular(self) -> str:
        return "the fleet" if self.asset.vehicles else ""

    @property
    def group(self) -> tuple[str, Hue]:
        return ("Vehicles", "violet") if self.asset.vehicles else super().group

    @property
    def start_mwh(self) -> float:
        return self.asset.initial_mwh

    def preview(self) -> Preview:
        """The levels that it can have, given where it starts and must end. It leaves out self-discharge."""
        battery, step_h = self.asset, self.case.delivery.step_h
        share, use = self.typed(battery.availability), self.typed(battery.use_mw)
        rise, fall = (
            np.r_[0, np.cumsum(step_h * mw)]
            for mw in (
                share * battery.charge_mw * battery.charge_efficiency - use,
                -share * battery.discharge_mw / battery.discharge_efficiency - use,
            )
        )
        low, high = (
            np.r_[battery.initial_mwh, self.typed(mwh)] for mwh in (battery.min_mwh, battery.highest_mwh)
        )
        if battery.end_value_per_mwh is not None:
            low[-1] = max(low[-1], battery.final_mwh or 0)
        else:
            end = battery.initial_mwh if battery.final_mwh is None else battery.final_mwh
            low[-1] = high[-1] = np.clip(end, low[-1], high[-1])
        corridor = np.array([_highest(high, rise, fall), -_highest(-low, -fall, -rise)])
        return Preview("Levels within reach", "MWh", corridor, "corridor")

    def size_mw(self) -> float:
        return -self.asset.charge_mw if self.asset.vehicles else self.asset.discharge_mw

    def state(self, day: Day, period: int) -> State:
        battery, noise = self.asset, day.view.noise_mw
        discharge, level = day.of("discharge_mw", self.name), day.of("level_mwh", self.name)[period]
        mw, share = (
            discharge[period] - day.of("charge_mw", self.name)[period],
            day.values(battery.availability)[period],
        )
        is_lowest, is_highest = (
            is_at(level, day.values(limit)[period], battery.capacity_mwh)
            for limit in (battery.min_mwh, battery.highest_mwh)
        )
        full = "full power ({})" if share == 1 else "all the power that is in service ({})"
        if share == 0:
            return State("away" if day.values(battery.use_mw)[period] else "out of service")
        if mw > noise:
            short = "{}, down to the lowest level" if is_lowest else "{}"
            return State(
                "discharging " + (f"at {full}" if is_at(mw, share * battery.discharge_mw) else short), mw
            )
        if mw < -noise:
            short = "{}, up to the highest level" if is_highest else "{}"
            words = f"at {full}" if is_at(-mw, share * battery.charge_mw) else short
            return State(f"charging {words}" + " from the renewables" * (not battery.grid_charging), -mw)
        drawn_mwh = day.view.day.step_h * discharge.sum() / battery.discharge_efficiency
        if battery.cycles_per_day is not None and is_at(
            drawn_mwh, battery.cycles_per_day * battery.capacity_mwh
        ):
            return State("idle, with all of the day's cycles spent in other periods")
        return State("idle" + (" at the lowest level" if is_lowest else " at the highest level" * is_highest))

    def levels_left(self, day: Day, up_mwh: Floats, down_mwh: Floats) -> tuple[Floats, Floats]:
        battery = self.asset
        return (
            day.values(battery.min_mwh) + up_mwh / battery.discharge_efficiency,
            day.values(battery.highest_mwh) - down_mwh * battery.charge_efficiency,
        )

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        battery = self.asset
        target_mwh = float(battery.end_mwh(forecast_alone(self.case))[0])
        if battery.end_value_per_mwh is None:
            return self.level_carried_over(schedule, target_mwh, battery.capacity_mwh)
        carried = self.level_carried_over(
            schedule, max(target_mwh, battery.initial_mwh), battery.capacity_mwh
        )
        return {"initial_mwh": carried["initial_mwh"]}  # Its end level is free, and stays so.


def _highest(limit: Floats, rise: Floats, fall: Floats) -> Floats:
    """Under every earlier limit plus what it can gain since, and every later one plus what it can shed."""
    from_before = rise + np.minimum.accumulate(limit - rise)
    from_after = fall + np.minimum.accumulate((limit - fall)[::-1])[::-1]
    highest: Floats = np.minimum(from_before, from_after)
    return highest
