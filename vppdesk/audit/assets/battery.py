"""A battery's powers, levels and cycles."""

from typing import final

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.audit.assets.rules import (
    AssetRules,
    Evidence,
    Held,
    Leftover,
    Spare,
    at_day_end,
    levels_from,
    rules_of,
)
from vppdesk.audit.inputs import Inputs, grid_limits
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class BatteryRules(AssetRules[Battery], of=Battery):
    owns = ("charge_mw", "discharge_mw", "level_mwh", "battery_reserve_mw")

    def power(self, dispatch: Dispatch) -> Floats:
        return dispatch.discharge_mw[self.name] - dispatch.charge_mw[self.name]

    def reach(self, inputs: Inputs) -> tuple[Floats, Floats]:
        share = inputs.values(self.asset.availability)
        return share * self.asset.charge_mw, share * self.asset.discharge_mw

    def check(self, seen: Evidence) -> None:
        battery, name, check, values = self.asset, self.name, seen.check, seen.inputs.values
        charge, discharge = seen.dispatch.charge_mw[name], seen.dispatch.discharge_mw[name]
        level, (most_in, most_out) = seen.dispatch.level_mwh[name], self.reach(seen.inputs)
        check.within("battery-power", charge, 0, most_in, f"{name}'s charge")
        check.within("battery-power", discharge, 0, most_out, f"{name}'s discharge")
        check.forbid(
            "battery-both-ways", np.minimum(charge, discharge), f"{name} both charges and discharges"
        )
        due = self._levels(seen.inputs, charge, discharge)
        check.equal("battery-balance", level, due, f"{name}'s level is off its charge and discharge", "MWh")
        lowest, highest = self.allowed_levels(seen.inputs)
        check.within("battery-level", level, lowest, highest, f"{name}'s level", "MWh")

        target = battery.initial_mwh if battery.final_mwh is None else battery.final_mwh
        target_mwh = np.clip(target, values(battery.min_mwh), values(battery.highest_mwh))
        miss = (
            np.abs(level - target_mwh)
            if battery.end_value_per_mwh is None
            else (battery.final_mwh or 0) - level
        )
        miss -= seen.end_leeway * battery.capacity_mwh
        check.forbid("battery-end", at_day_end(miss), f"{name} misses its end level", "MWh")
        if battery.cycles_per_day is not None:
            drawn = self.day.step_h * discharge.cumsum(axis=1) / battery.discharge_efficiency
            excess = at_day_end(drawn - battery.cycles_per_day * battery.capacity_mwh)
            check.forbid("battery-cycles", excess, f"{name} goes beyond its cycles", "MWh")
        green = (
            [other.name for other in self.case.batteries if not other.grid_charging]
            if not battery.grid_charging
            else []
        )
        if green[:1] == [name]:
            given = sum(seen.dispatch.output_mw[plant.name] for plant in self.case.renewables)
            excess = np.sum([seen.dispatch.charge_mw[other] for other in green], axis=0) - given
            check.forbid(
                "green-charging",
                excess,
                f"{' and '.join(green[:3])}: charging exceeds the renewables' output",
            )

    def room(self, seen: Evidence) -> tuple[Spare, Spare]:
        (most_in, most_out), power = self.reach(seen.inputs), self.power(seen.dispatch)
        return Spare(most_out - power, store=self.name), Spare(most_in + power, store=self.name)

    def stored(self, seen: Evidence) -> tuple[Floats, Floats]:
        battery = self.asset
        level = np.insert(seen.dispatch.level_mwh[self.name], 0, battery.initial_mwh, axis=1)
        lowest, highest = (np.c_[limit[:, :1], limit] for limit in self.allowed_levels(seen.inputs))
        return (level - lowest) * battery.discharge_efficiency, (highest - level) / battery.charge_efficiency

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        self.check_as_planned(seen, held.plan, "charge_mw", "discharge_mw")
        due = np.where(seen.inputs.works(self.name), held.plan.level_mwh[self.name], self.asset.initial_mwh)
        seen.check.equal(
            "battery-balance", seen.dispatch.level_mwh[self.name], due, f"{self.name}'s level is off", "MWh"
        )
        return Leftover()

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats:
        battery, name = self.asset, self.name
        gained_mw = at_day_end(plan.level_mwh[name] - battery.initial_mwh) / self.day.step_h
        wear = ledger.value(battery.wear_per_mwh, plan.charge_mw[name] + plan.discharge_mw[name])
        return ledger.value(battery.end_value_per_mwh or 0, gained_mw) - wear

    def allowed_levels(self, inputs: Inputs) -> tuple[Floats, Floats]:
        """From a start outside them, they are those of the fastest way back, until it is back."""
        battery, start = self.asset, self.asset.initial_mwh
        lowest, highest = inputs.values(battery.min_mwh), inputs.values(battery.highest_mwh)
        if lowest[:, 0].max() <= start <= highest[:, 0].min():
            return lowest, highest
        others = [rules for rules in rules_of(self.case) if rules.name != self.name]
        (most_in, most_out), (floor, ceiling) = self.reach(inputs), grid_limits(inputs)
        ranges = [rules.export_range(inputs) for rules in others]
        supply, demand = sum(high for _, high in ranges) - floor, ceiling - sum(low for low, _ in ranges)
        if not battery.grid_charging:
            supply = np.minimum(
                supply, sum(r.brought(inputs) for r in others if r.asset in self.case.renewables)
            )
        rising = self._levels(inputs, supply.clip(0, most_in), 0 * most_out)
        falling = self._levels(inputs, 0 * most_in, demand.clip(0, most_out))
        still_low = (start < lowest[:, :1]) & ((rising >= lowest).cumsum(axis=1) == 0)
        still_high = (start > highest[:, :1]) & ((falling <= highest).cumsum(axis=1) == 0)
        return np.where(still_low, np.maximum(rising, 0), lowest), np.where(still_high, falling, highest)

    def _levels(self, inputs: Inputs, charge: Floats, discharge: Floats) -> Floats:
        battery, step_h = self.asset, self.day.step_h
        stored = battery.charge_efficiency * charge - discharge / battery.discharge_efficiency
        kept = (1 - battery.self_discharge_per_day) ** (step_h / 24)
        return levels_from(battery.initial_mwh, kept, step_h * (stored - inputs.values(battery.use_mw)))
