"""Robust: the reserve blocks, and the dispatch in the worst case that the schedule names."""

from typing import final

import numpy as np

from vppdesk.audit.assets.battery import BatteryRules
from vppdesk.audit.assets.rules import off_or_at_least, stretches
from vppdesk.audit.inputs import Inputs, contract
from vppdesk.audit.inspector import TOLERANCE, Inspector
from vppdesk.audit.money import Ledger
from vppdesk.audit.plant import check_dispatch, margin, net_export
from vppdesk.audit.position import check_constant
from vppdesk.audit.strategies.rules import KeptFree, StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule


@final
class RobustRules(StrategyRules[RobustSchedule], of=RobustOptions):
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        case, schedule = self.case, self.schedule
        options, inputs = case.options(RobustOptions), Inputs.of_forecast(case, schedule.forecast_mw)
        reserve, position = schedule.reserve_mw, schedule.position_mw
        sell, buy = np.maximum(position, 0), np.maximum(-position, 0)
        _check_pick(check, inputs, options, schedule)
        check_dispatch(check, inputs, schedule, schedule.dispatch)
        check_constant(check, position)
        if options.plan is None:
            _check_blocks(check, options, reserve)
        else:
            fault = f"The reserve differs from the plan '{options.plan}'"
            check.equal("contract", reserve, contract(case, options.plan)[0], fault)
        exported = net_export(case, schedule.dispatch)
        check.equal("power-balance", exported, reserve + position, "Net export misses reserve plus position")
        check.forbid("one-way-trade", np.minimum(buy, reserve), "The plant buys while it delivers reserve")
        _check_sources(check, inputs, options, schedule, sell)
        return (
            margin(ledger, inputs, schedule.dispatch)
            + ledger.value(inputs.values(options.reserve_price), reserve)
            + ledger.value(inputs.values(options.sell_price), sell)
            - ledger.value(inputs.values(case.market.price), buy)
        )

    def planned_inputs(self) -> Inputs:
        return Inputs.of_forecast(self.case, self.schedule.forecast_mw)

    def kept_free(self) -> KeptFree:
        reserve = self.schedule.reserve_mw
        least = np.where(reserve > TOLERANCE * reserve.max(), 0, -np.inf)
        return KeptFree(beside=reserve, least=least, most=np.maximum(self.schedule.position_mw, 0))


def _check_pick(check: Inspector, inputs: Inputs, options: RobustOptions, schedule: RobustSchedule) -> None:
    case, day = check.case, check.case.delivery
    in_error = np.zeros(day.periods, dtype=bool)
    for asset in case.forecast_assets:
        forecast, share = (
            inputs.values(asset.forecast)[0],
            options.renewable_error if asset.gives else options.demand_error,
        )
        error = np.abs(schedule.forecast_mw[asset.name] - forecast)
        fault = f"{asset.name}'s worst case lies beyond its forecast error"
        check.forbid("worst-case", error - share * np.abs(forecast), fault)
        in_error |= error > check.tolerance_mw
    if options.budget_h is not None and in_error.sum() > day.periods_in(options.budget_h):
        hours = in_error.sum() * day.step_h
        message = f"The worst case errs for {hours:g} h ({day.spans(in_error)}), above the budget."
        check.breach("worst-case", message)


def _check_blocks(check: Inspector, options: RobustOptions, reserve: Floats) -> None:
    day = check.case.delivery
    check.forbid("reserve-size", off_or_at_least(reserve, options.min_reserve_mw), "The reserve is too small")
    if options.min_reserve_mw <= 2 * check.tolerance_mw:
        return  # A block may then hold no reserve, so the whole day counts as one.
    for held, start, end in stretches(reserve > options.min_reserve_mw / 2):
        is_pause = start > 0 and end < day.periods
        least = day.periods_in(options.min_on_h if held else options.min_off_h * is_pause)
        if end - start < least:
            what = "reserve block" if held else "pause between reserve blocks"
            lack = (least - (end - start)) * day.step_h
            check.breach("reserve-block", f"The {what} from {day.labels[start]} is {lack:g} h too short.")


def _check_sources(
    check: Inspector, inputs: Inputs, options: RobustOptions, schedule: RobustSchedule, sell: Floats
) -> None:
    day, dispatch = check.case.delivery, schedule.dispatch
    block_ends = np.minimum(np.arange(day.periods) + day.periods_in(options.min_on_h), day.periods)
    for battery in check.case.batteries:
        name, part = battery.name, schedule.battery_reserve_mw[battery.name]
        check.within("reserve-source", part, 0, dispatch.discharge_mw[name], f"{name}'s part of the reserve")
        given = np.concatenate([[0.0], part.cumsum()]) * day.step_h / battery.discharge_efficiency
        lowest = BatteryRules(battery, check.case).allowed_levels(inputs)[0][0]
        stored = np.r_[max(battery.initial_mwh - lowest[0], 0), (dispatch.level_mwh[name][0] - lowest)[:-1]]
        lack = given[block_ends] - given[:-1] - stored
        check.forbid("reserve-energy", lack, f"{name} is short of energy for the coming block", "MWh")
    rest = schedule.reserve_mw - sum(schedule.battery_reserve_mw.values())
    check.forbid("reserve-source", -rest, "The batteries' parts exceed the reserve")
    uncovered = rest + sell * (not options.battery_may_sell) - sum(dispatch.output_mw.values())
    check.forbid("reserve-source", uncovered, "Renewables and generators fall short of their part")
