"""Balancing calls that come period by period, where the model has them all day or not at all.

A called period follows the activated dispatch and any other the plan, as far as the batteries' levels, the
gas and the ramps then allow. Nothing is rescheduled, so this is what the offers are worth as they stand.
"""

from dataclasses import dataclass

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.assets.generator.spec import Generator
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.scenarios import Scenarios
from vppdesk.strategies.balancing.spec import BalancingSchedule


@dataclass(frozen=True, eq=False)
class Answers:
    """In MW, by sequence of calls and period."""

    called_mw: Floats
    undelivered_mw: Floats
    missed_contract_mw: Floats


def answer_calls(case: Case, schedule: BalancingSchedule, called: Bools) -> Answers:
    """`schedule` has one scenario, and `called` is by sequence and period."""
    planned, activated = schedule.dispatch.power_mw, schedule.activated.power_mw
    wanted = {name: np.where(called, activated[name], planned[name]) for name in planned}
    given = {
        battery.name: _battery(battery, wanted[battery.name], case.delivery.step_h)
        for battery in case.batteries
    }
    given |= _generators(case, schedule.scenarios, {unit.name: wanted[unit.name] for unit in case.generators})
    short = sum((wanted[name] - power for name, power in given.items()), np.zeros(called.shape))
    short[np.abs(short) <= 1e-5 * max(float(np.abs(power).max()) for power in wanted.values())] = 0.0
    up, down = called * schedule.up_mw, called * schedule.down_mw
    short_up = np.clip(short, 0, np.maximum(up, 0))
    spare = np.maximum(up - schedule.contract_mw, 0)
    return Answers(
        up + down, short_up + np.clip(-short, 0, np.maximum(down, 0)), np.maximum(short_up - spare, 0)
    )


def _battery(battery: Battery, wanted: Floats, step_h: float) -> Floats:
    given, level = np.empty_like(wanted), np.full(len(wanted), battery.initial_mwh)
    stored, drawn = step_h * battery.charge_efficiency, step_h / battery.discharge_efficiency
    for period, power in enumerate(wanted.T):
        power = np.clip(power, (level - battery.highest_mwh) / stored, (level - battery.min_mwh) / drawn)
        level = level - power * np.where(power > 0, drawn, stored)
        given[:, period] = power
    return given


def _generators(case: Case, day: Scenarios, wanted: dict[str, Floats]) -> dict[str, Floats]:
    step_h, given = case.delivery.step_h, {name: np.empty_like(power) for name, power in wanted.items()}
    gas: dict[str | None, Floats] = {store.name: np.array(store.initial_mwh) for store in case.gas_stores}
    for period in range(day.periods):
        for store in case.gas_stores:
            gas[store.name] = gas[store.name] + step_h * day.values(store.inflow_mw)[0, period]
        for unit in case.generators:
            before = given[unit.name][:, period - 1] if period else np.array(unit.initial_mw)
            power = _within_ramp(unit, wanted[unit.name][:, period], before, step_h)
            if unit.gas_store:
                power = np.minimum(power, gas[unit.gas_store] / step_h)
                gas[unit.gas_store] = gas[unit.gas_store] - step_h * power
            given[unit.name][:, period] = power
        for store in case.gas_stores:
            gas[store.name] = np.minimum(gas[store.name], store.capacity_mwh)
    return given


def _within_ramp(unit: Generator, wanted: Floats, before: Floats, step_h: float) -> Floats:
    if unit.ramp_mw_per_h is None:
        return wanted
    starts_or_stops = np.minimum(wanted, before) < unit.min_mw / 2
    most = np.maximum(unit.ramp_mw_per_h * step_h, starts_or_stops * unit.min_mw)
    return np.clip(wanted, before - most, before + most)
