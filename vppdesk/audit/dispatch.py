"""The rules that each asset keeps in one dispatch."""

import numpy as np

from vppdesk.audit.commitment import was_on
from vppdesk.audit.inputs import Inputs, grid_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.case import Case
from vppdesk.case.assets import Battery, GasStore, Generator, Load, Renewable
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule.schedule import Dispatch, Schedule


def powers(case: Case, dispatch: Dispatch) -> dict[str, Floats]:
    """Each asset's power, positive when it exports."""
    power = dict(dispatch.output_mw)
    for battery in case.batteries:
        power[battery.name] = dispatch.discharge_mw[battery.name] - dispatch.charge_mw[battery.name]
    for load in case.loads:
        power[load.name] = -billed(load, dispatch) - dispatch.extra_mw.get(load.name, 0.0)
    return power


def billed(load: Load, dispatch: Dispatch) -> Floats:
    """The demand left after cutting and shedding."""
    return dispatch.demand_mw[load.name] - dispatch.cut_mw[load.name] - dispatch.shed_mw.get(load.name, 0.0)


def net_export(case: Case, dispatch: Dispatch) -> Floats:
    return np.asarray(sum(powers(case, dispatch).values()))


def check_dispatch(
    check: Inspector, inputs: Inputs, schedule: Schedule, dispatch: Dispatch, end_leeway: float = 0.0
) -> None:
    """Every asset's own rules, and the grid connection."""
    case = check.case
    for plant in case.renewables:
        _check_renewable(check, inputs, plant, dispatch.output_mw[plant.name])
    for battery in case.batteries:
        _check_battery(check, battery, dispatch, end_leeway)
    for load in case.loads:
        check_load(check, inputs, load, dispatch)
        flexible = inputs.values(load.flexible_share) * inputs.demand(load)
        check.forbid("load-cut", dispatch.cut_mw[load.name] - flexible, f"{load.name}'s cut is too large")
        for flows in (dispatch.shed_mw, dispatch.extra_mw):
            check.equal("load-shed", flows.get(load.name, 0.0), 0, f"{load.name} is shed or added to")
    check_fuel_and_grid(check, inputs, schedule, dispatch)


def check_fuel_and_grid(check: Inspector, inputs: Inputs, schedule: Schedule, dispatch: Dispatch) -> None:
    """Generators, gas stores and the grid connection, whose rules are the same in every dispatch."""
    case = check.case
    for unit in case.generators:
        _check_generator(
            check, unit, schedule.running[unit.name].astype(bool), inputs.works(unit.name), dispatch
        )
    for store in case.gas_stores:
        _check_gas_store(check, inputs, store, dispatch)
    check.within("grid-limit", net_export(case, dispatch), *grid_limits(case), "For the grid, net export")


def check_load(check: Inspector, inputs: Inputs, load: Load, dispatch: Dispatch) -> None:
    """Its demand, and the least that it may cut. The most depends on the dispatch."""
    name, cut = load.name, dispatch.cut_mw[load.name]
    demand = inputs.demand(load) * inputs.works(name)
    check.equal("load-demand", dispatch.demand_mw[name], demand, f"{name}'s demand is off its forecast")
    check.forbid("load-cut", off_or_at_least(cut, load.min_cut_mw), f"{name}'s cut is too small")


def off_or_at_least(value: Floats, least: Floats | float) -> Floats:
    """How far a value is from being either zero or at least `least`."""
    return np.minimum(np.abs(value), least - value)


def at_day_end(excess: Floats) -> Floats:
    """Only the last period's values."""
    return np.where(np.arange(excess.shape[1]) == excess.shape[1] - 1, excess, 0.0)


def _check_renewable(check: Inspector, inputs: Inputs, plant: Renewable, output: Floats) -> None:
    available = inputs.available(plant)
    check.forbid("renewable-output", output - available, f"{plant.name} gives more than is available")
    lack = (
        off_or_at_least(output, plant.min_mw)
        if plant.can_stop
        else np.minimum(plant.min_mw, available) - output
    )
    check.forbid("renewable-output", lack, f"{plant.name} runs below its minimum")


def _check_battery(check: Inspector, battery: Battery, dispatch: Dispatch, end_leeway: float) -> None:
    name = battery.name
    charge, discharge, level = dispatch.charge_mw[name], dispatch.discharge_mw[name], dispatch.level_mwh[name]
    check.within("battery-power", charge, 0, battery.charge_mw, f"{name}'s charge")
    check.within("battery-power", discharge, 0, battery.discharge_mw, f"{name}'s discharge")
    check.forbid("battery-both-ways", np.minimum(charge, discharge), f"{name} both charges and discharges")
    stored = battery.charge_efficiency * charge - discharge / battery.discharge_efficiency
    due = battery.initial_mwh + check.case.delivery.step_h * stored.cumsum(axis=1)
    check.equal("battery-balance", level, due, f"{name}'s level is off its charge and discharge", "MWh")
    highest = battery.capacity_mwh if battery.max_mwh is None else battery.max_mwh
    check.within("battery-level", level, battery.min_mwh, highest, f"{name}'s level", "MWh")
    target = battery.initial_mwh if battery.final_mwh is None else battery.final_mwh
    miss = np.abs(level - target) - end_leeway * battery.capacity_mwh
    check.forbid("battery-end", at_day_end(miss), f"{name} misses its end level", "MWh")


def _check_generator(check: Inspector, unit: Generator, on: Bools, works: Bools, dispatch: Dispatch) -> None:
    name, output, running = unit.name, dispatch.output_mw[unit.name], on & works
    check.within("generator-output", output, unit.min_mw * running, unit.max_mw * running, f"{name}'s output")
    if name in dispatch.reactive_mvar:
        excess = np.abs(dispatch.reactive_mvar[name]) - unit.max_mvar * running
        check.forbid("reactive-power", excess, f"{name}'s reactive power is too large", "Mvar")
    if unit.ramp_mw_per_h is not None:
        step = unit.ramp_mw_per_h * check.case.delivery.step_h
        allowed = np.where(on == was_on(unit, on), step, max(step, unit.min_mw))
        move = np.abs(np.diff(output, axis=1, prepend=unit.initial_mw))
        check.forbid("generator-ramp", (move - allowed) * works, f"{name} moves faster than its ramp")


def _check_gas_store(check: Inspector, inputs: Inputs, store: GasStore, dispatch: Dispatch) -> None:
    case, name = check.case, store.name
    inflow, flare, level = inputs.values(store.inflow_mw), dispatch.flare_mw[name], dispatch.level_mwh[name]
    burnt = sum(dispatch.output_mw[unit.name] for unit in case.generators if unit.gas_store == name)
    check.within("gas-flare", flare, 0, inflow, f"{name}'s flare")
    due = store.initial_mwh + case.delivery.step_h * (inflow - burnt - flare).cumsum(axis=1)
    check.equal("gas-balance", level, due, f"{name}'s level is off its inflow and use", "MWh")
    check.within("gas-level", level, 0, store.capacity_mwh, f"{name}'s level", "MWh")
    target = store.initial_mwh if store.final_mwh is None else store.final_mwh
    check.forbid("gas-end", at_day_end(target - level), f"{name} ends below its end level", "MWh")
