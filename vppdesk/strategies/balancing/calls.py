"""Balancing calls that come period by period, where the model has them all day or not at all.

A called period follows the activated dispatch and any other the plan, as far as the batteries' levels, the
gas and the ramps then allow. Nothing is rescheduled, so this is what the offers are worth as they stand.
"""

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule.calls import Calls
from vppdesk.strategies.balancing.spec import BalancingSchedule


def answer_calls(case: Case, schedule: BalancingSchedule, called: Bools) -> Calls:
    """`schedule` has one scenario, and `called` is by sequence and period."""
    planned, activated = schedule.dispatch.power_mw, schedule.activated.power_mw
    wanted = {name: np.where(called, activated[name], planned[name]) for name in planned}
    given = {
        battery.name: _battery(case, schedule, battery, wanted[battery.name]) for battery in case.batteries
    }
    given |= _generators(case, schedule, wanted)
    short = sum((wanted[name] - power for name, power in given.items()), np.zeros(called.shape))
    short[np.abs(short) <= 1e-5 * max(float(np.abs(power).max()) for power in wanted.values())] = 0.0
    up, down = called * schedule.up_mw, called * schedule.down_mw
    short_up = np.clip(short, 0, np.maximum(up, 0))
    spare = np.maximum(up - schedule.contract_mw, 0)
    step_h = case.delivery.step_h
    return Calls(
        called_mwh=step_h * float((up + down).sum(axis=1).mean()),
        undelivered_mw=(short_up + np.clip(-short, 0, np.maximum(down, 0))).mean(axis=0),
        missed_mwh=step_h * np.maximum(short_up - spare, 0).sum(axis=1),
        left_out=_left_out(case) if called.any() else "",
    )


def _left_out(case: Case) -> str:
    limits = {
        "the balance of heat": case.heat_networks,
        "the energy of shiftable loads": case.shiftable_loads,
        "the batteries' cycles": any(battery.cycles_per_day is not None for battery in case.batteries),
        "charging from renewables alone": not all(battery.grid_charging for battery in case.batteries),
    }
    names = ", ".join(name for name, is_used in limits.items() if is_used)
    return names and f"Single calls are not held to these limits, so more of them may be missed: {names}."


def _both(schedule: BalancingSchedule, field: str, name: str) -> Floats:
    """In the plan and on the activated day. Each keeps every rule, also where one overrides another."""
    return np.concatenate(
        [getattr(dispatch, field)[name] for dispatch in (schedule.dispatch, schedule.activated)]
    )


def _battery(case: Case, schedule: BalancingSchedule, battery: Battery, wanted: Floats) -> Floats:
    values, step_h = schedule.scenarios.values, case.delivery.step_h
    levels = _both(schedule, "level_mwh", battery.name)
    lowest = np.minimum(values(battery.min_mwh)[0], levels.min(axis=0))
    highest = np.maximum(values(battery.highest_mwh)[0], levels.max(axis=0))
    availability, use_mw = values(battery.availability)[0], values(battery.use_mw)[0]
    stored, drawn = step_h * battery.charge_efficiency, step_h / battery.discharge_efficiency

    def power_for(fall_mwh: Floats) -> Floats:
        return fall_mwh / np.where(fall_mwh > 0, drawn, stored)

    given, level = np.empty_like(wanted), np.full(len(wanted), battery.initial_mwh)
    for period, power in enumerate(wanted.T):
        level = battery.kept_share(case.delivery) * level - step_h * use_mw[period]
        power = power.clip(power_for(level - highest[period]), power_for(level - lowest[period]))
        power = power.clip(
            -battery.charge_mw * availability[period], battery.discharge_mw * availability[period]
        )
        level = (level - power * np.where(power > 0, drawn, stored)).clip(0)
        given[:, period] = power
    return given


def _generators(case: Case, schedule: BalancingSchedule, wanted: dict[str, Floats]) -> dict[str, Floats]:
    step_h, given = case.delivery.step_h, {unit.name: wanted[unit.name].copy() for unit in case.generators}
    outputs = {name: _both(schedule, "output_mw", name) for name in given}
    gas: dict[str | None, Floats] = {store.name: np.array(store.initial_mwh) for store in case.gas_stores}
    for period in range(case.delivery.periods):
        for store in case.gas_stores:
            gas[store.name] = gas[store.name] + step_h * schedule.scenarios.values(store.inflow_mw)[0, period]
        for unit in case.generators:
            power, ends = given[unit.name][:, period], outputs[unit.name][:, period]
            if period:
                before = given[unit.name][:, period - 1]
                power = power.clip(
                    before - step_h * unit.ramp_per_h("down"), before + step_h * unit.ramp_per_h("up")
                )
            power = power.clip(
                ends.min(), ends.max()
            )  # A start, a stop or an outage goes faster than the ramp.
            if unit.gas_store:
                power = np.minimum(power, gas[unit.gas_store] / step_h)
                gas[unit.gas_store] = gas[unit.gas_store] - step_h * power
            given[unit.name][:, period] = power
        for store in case.gas_stores:
            gas[store.name] = np.minimum(gas[store.name], store.capacity_mwh)
    return given
