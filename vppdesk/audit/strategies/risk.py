"""Risk: the plan with its reserve, then each scenario's use of it."""

import numpy as np

from vppdesk.audit.dispatch import billed, check_dispatch, check_fuel_and_grid, check_load, net_export, powers
from vppdesk.audit.imbalance import check_imbalance
from vppdesk.audit.inputs import Inputs, grid_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, premium_prices
from vppdesk.audit.position import check_constant
from vppdesk.case.assets import Generator, Load
from vppdesk.core.arrays import Floats
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule


def check_risk(check: Inspector, ledger: Ledger, schedule: RiskSchedule) -> Floats:
    case = check.case
    options, inputs = case.options(RiskOptions), Inputs.of_scenarios(case, schedule)
    _check_plan(check.looking_at("the plan"), options, schedule)
    _check_trades(check, options, schedule)
    _check_scenarios(check, inputs, schedule)
    _check_loads(check, inputs, schedule)
    surplus = net_export(case, schedule.dispatch) - schedule.position_mw
    check_imbalance(check, inputs, schedule, surplus)
    return (
        ledger.value(inputs.values(case.market.price), schedule.position_mw)
        + ledger.margin(inputs, schedule.dispatch, wearing=schedule.plan)
        + ledger.imbalance(surplus, *premium_prices(inputs, options.up_premium, options.down_discount))
        + _reserve_money(ledger, inputs, options, schedule)
        - ledger.value(options.lost_load_per_mwh, _penalised(inputs, options, schedule, surplus))
    )


def _held(schedule: RiskSchedule, name: str) -> tuple[Floats, Floats]:
    none = np.zeros_like(schedule.position_mw)
    return schedule.held_up_mw.get(name, none), schedule.held_down_mw.get(name, none)


def _check_plan(check: Inspector, options: RiskOptions, schedule: RiskSchedule) -> None:
    case, plan, forecast = check.case, schedule.plan, Inputs.of_forecast(check.case)
    check_dispatch(check, forecast, schedule, plan)
    check.equal(
        "power-balance", net_export(case, plan), schedule.position_mw, "Net export misses the position"
    )
    room: dict[str, tuple[Floats, Floats]] = {}
    for unit in case.generators:
        on, output = schedule.running[unit.name], plan.output_mw[unit.name]
        in_time = np.inf if unit.ramp_mw_per_h is None else unit.ramp_mw_per_h * options.delivery_minutes / 60
        room[unit.name] = (
            np.minimum(unit.max_mw * on - output, in_time),
            np.minimum(output - unit.min_mw * on, in_time),
        )
    for load in case.loads:
        check.forbid("load-cut", plan.cut_mw[load.name], f"{load.name} is cut")
        flexible = forecast.values(load.flexible_share) * forecast.demand(load)
        room[load.name] = flexible, flexible
    for name, limits in room.items():
        for direction, held, most in zip(("up", "down"), _held(schedule, name), limits, strict=True):
            check.within("reserve-held", held, 0, most, f"{name}'s {direction} reserve")


def _check_trades(check: Inspector, options: RiskOptions, schedule: RiskSchedule) -> None:
    check_constant(check, schedule.position_mw)
    limit = np.inf if options.buy_limit_mw is None else options.buy_limit_mw
    lowest, highest = grid_limits(check.case)
    for direction, room in (("up", highest - schedule.position_mw), ("down", schedule.position_mw - lowest)):
        bought, sold = (getattr(schedule, f"{trade}_{direction}_mw") for trade in ("bought", "sold"))
        has_buyer = getattr(options, f"sell_{direction}_price") is not None
        held = sum(getattr(schedule, f"held_{direction}_mw").values()) if has_buyer else 0
        check.within("reserve-traded", bought, 0, limit, f"The {direction} reserve bought")
        check.within("reserve-traded", sold, 0, np.minimum(held, room), f"The {direction} reserve sold")


def _check_scenarios(check: Inspector, inputs: Inputs, schedule: RiskSchedule) -> None:
    case, plan, dispatch = check.case, schedule.plan, schedule.dispatch
    check_fuel_and_grid(check, inputs, schedule, dispatch)
    for name, power in powers(case, dispatch).items():
        check.equal("outage", power * ~inputs.works(name), 0, f"{name} has failed, yet its power is off zero")
    for plant in case.renewables:
        output = dispatch.output_mw[plant.name]
        check.within("renewable-output", output, 0, inputs.available(plant), f"{plant.name}'s output")
    for battery in case.batteries:
        name, works = battery.name, inputs.works(battery.name)
        for flow, planned in (
            (dispatch.charge_mw, plan.charge_mw),
            (dispatch.discharge_mw, plan.discharge_mw),
        ):
            check.equal("reserve-deployed", flow[name], planned[name] * works, f"{name} leaves its plan")
        level = np.where(works, plan.level_mwh[name], battery.initial_mwh)
        check.equal("battery-balance", dispatch.level_mwh[name], level, f"{name}'s level is off", "MWh")
    for unit in case.generators:
        up, down = _held(schedule, unit.name)
        move = (dispatch.output_mw[unit.name] - plan.output_mw[unit.name]) * inputs.works(unit.name)
        check.within("reserve-deployed", move, -down, up, f"For its held reserve, {unit.name}'s output")


def _check_loads(check: Inspector, inputs: Inputs, schedule: RiskSchedule) -> None:
    dispatch = schedule.dispatch
    for load in check.case.loads:
        name, (up, down) = load.name, _held(schedule, load.name)
        check_load(check, inputs, load, dispatch)
        check.forbid("reserve-deployed", dispatch.cut_mw[name] - up, f"{name}'s cut exceeds its held reserve")
        check.within("reserve-deployed", dispatch.extra_mw.get(name, 0.0), 0, down, f"{name}'s extra use")
        check.forbid("load-shed", -dispatch.shed_mw.get(name, 0.0), f"{name}'s shed load is negative")
        check.forbid("load-shed", -billed(load, dispatch), f"{name}'s cut and shed load exceed its demand")


def _reserve_money(ledger: Ledger, inputs: Inputs, options: RiskOptions, schedule: RiskSchedule) -> Floats:
    money = ledger.value(inputs.values(options.sell_up_price), schedule.sold_up_mw)
    money += ledger.value(inputs.values(options.sell_down_price), schedule.sold_down_mw)
    money -= ledger.value(inputs.values(options.buy_up_price), schedule.bought_up_mw)
    money -= ledger.value(inputs.values(options.buy_down_price), schedule.bought_down_mw)
    providers: list[Generator | Load] = [*inputs.case.generators, *inputs.case.loads]
    for provider in providers:
        up, down = _held(schedule, provider.name)
        money -= ledger.value(provider.reserve_up_cost, up) + ledger.value(provider.reserve_down_cost, down)
    return money


def _penalised(inputs: Inputs, options: RiskOptions, schedule: RiskSchedule, surplus: Floats) -> Floats:
    """The MW that cost the value of lost load: shed, unbacked, and beyond the reserve bought."""
    limit = np.inf if options.buy_limit_mw is None else options.buy_limit_mw
    penalised = sum(schedule.dispatch.shed_mw.values(), inputs.values(0))
    for price, bought, missed in (
        (options.buy_up_price, schedule.bought_up_mw, -surplus),
        (options.buy_down_price, schedule.bought_down_mw, surplus),
    ):
        is_free = ~inputs.values(price).any(axis=0)
        penalised = penalised + np.maximum(missed - np.where(is_free, limit, bought), 0)
    for sold, backing in zip(
        (schedule.sold_up_mw, schedule.sold_down_mw), _backing(inputs, schedule), strict=True
    ):
        penalised = penalised + np.maximum(sold - backing, 0)
    return penalised


def _backing(inputs: Inputs, schedule: RiskSchedule) -> tuple[Floats, Floats]:
    """The held reserve that is still undeployed, upward and downward."""
    case, dispatch = inputs.case, schedule.dispatch
    up, down = inputs.values(0).copy(), inputs.values(0).copy()
    by_store = {store.name: np.zeros_like(up) for store in case.gas_stores}
    for unit in case.generators:
        (held_up, held_down), works = _held(schedule, unit.name), inputs.works(unit.name)
        move = dispatch.output_mw[unit.name] - schedule.plan.output_mw[unit.name]
        pool = up if unit.gas_store is None else by_store[unit.gas_store]
        pool += (held_up - np.maximum(move, 0)) * works
        down += (held_down - np.maximum(-move, 0)) * works
    for name, undeployed in by_store.items():
        up += np.minimum(undeployed, dispatch.level_mwh[name] / case.delivery.step_h)
    for load in case.loads:
        (held_up, held_down), works = _held(schedule, load.name), inputs.works(load.name)
        up += np.minimum(held_up - dispatch.cut_mw[load.name], billed(load, dispatch)) * works
        down += (held_down - dispatch.extra_mw.get(load.name, 0.0)) * works
    return up, down
