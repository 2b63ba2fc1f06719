"""What a battery does and which limit it stands at, and the level that it starts from tomorrow."""

from collections.abc import Mapping
from typing import Any, final

from vppdesk.assets.battery.spec import Battery
from vppdesk.report.asset import AssetView, Day, State, is_at
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule import Schedule


@final
class BatteryView(AssetView[Battery], of=Battery):
    hue = "green"

    @property
    def start_mwh(self) -> float:
        return self.asset.initial_mwh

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

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        battery = self.asset
        target_mwh = float(battery.end_mwh(forecast_alone(self.case))[0])
        if battery.end_value_per_mwh is None:
            return self.level_carried_over(schedule, target_mwh, battery.capacity_mwh)
        carried = self.level_carried_over(
            schedule, max(target_mwh, battery.initial_mwh), battery.capacity_mwh
        )
        return {"initial_mwh": carried["initial_mwh"]}  # Its end level is free, and stays so.
