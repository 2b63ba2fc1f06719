"""A retailer that buys B on the spot market or feeds its surplus in. One dispatch serves all price scenarios.

day-ahead   profit = margin − commitment costs + Σ Δ·(feed-in price·surplus − p·B)
real time   the purchase costs Δ·(p·b + r·(B − b) + clawback), with b and p as cleared, and
            clawback = max(r − p, 0)·max(0, b − (1 + k)·B) + max(p − r, 0)·max(0, (1 − k)·B − b)
"""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.limit import Limit, Miss
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Floats
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule.result import Cause
from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.two_stage import Preference
from vppdesk.strategies.formulation import Formulation, Task, common_fields, turnover_of
from vppdesk.strategies.model import StrategyModel
from vppdesk.strategies.position import bid_intervals, bid_volume, deliver, position_range
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule


def formulate(task: Task) -> Formulation:
    case, scenarios, options = task.case, task.scenarios, task.case.options(SpotOptions)
    step_h, cleared = case.delivery.step_h, case.cleared
    on_forecast = replace(task, scenarios=newest_forecast(case))
    program, plant = on_forecast.start()
    stage = program.day_ahead(1, scenarios.periods)
    dispatch = plant.dispatch(stage, on_forecast.conditions)
    if kept := task.kept(SpotSchedule):
        dispatch.pin(kept.dispatch)
    if options.backup_mw is not None:
        _hold_backup(on_forecast, dispatch)

    least, most = position_range(on_forecast)
    position = bid_volume(
        program, task, "position_mw", least, 0 * most, None if cleared else bid_intervals(case)
    )
    bought, is_buying = -position, stage.binary("is_buying")
    fed_in = stage.variable("feed_in", upper=most * (stage.lowest(bought) <= 1e-7 * program.size_mw))
    deliver(task, dispatch, fed_in - bought)
    stage.require("only_buying", bought <= stage.highest(bought) * is_buying)
    if not (task.plain or task.elastic):
        stage.require("only_feeding_in", fed_in <= dispatch.export_while(1 - is_buying))
    stage.require("only_feeding_in", fed_in <= most * (1 - is_buying))

    profit: dict[ProfitSource, Expr] = {**dispatch.margin, **plant.commitment_profit}
    profit["feed_in"] = step_h * (scenarios.values(options.feed_in_price) * fed_in).sum()
    if cleared is None:
        price = scenarios.values(case.market.price)
        profit["day_ahead"] = -step_h * (price * bought).sum()
    else:
        price = scenarios.values(options.real_time_price)
        profit |= _real_time_settlement(task, dispatch, bought)
    risk_weight = options.real_time_risk_weight if cleared else options.risk_weight

    def read(values: Floats) -> SpotSchedule:
        settled = profit
        if cleared:  # Worked out again: where no likely scenario pays a clawback, nothing presses it down.
            settled = profit | _real_time_settlement(task, dispatch, bought.value(values))
        return SpotSchedule(
            **common_fields(task, plant, settled, values),
            position_mw=position.value(values),
            dispatch=dispatch.read(values),
            risk_weight=risk_weight,
            confidence=options.confidence,
            feed_in_mw=fed_in.value(values)[0],
            real_time=cleared is not None,
        )

    return Formulation(
        program=program,
        profit=profit,
        preference=Preference(scenarios.probability, risk_weight, options.confidence),
        turnover=turnover_of(position, price, scenarios.probability, step_h),
        read=read,
        tie_breaks=(dispatch.throughput_mwh,),
    )


def _hold_backup(task: Task, dispatch: DispatchModel) -> None:
    """Running generators' headroom + Σ (backup share·D − cut) − their headroom sold ≥ backup."""
    options, values, ready = task.case.options(SpotOptions), task.scenarios.values, []
    for name, own in dispatch.operations.items():
        if "cut_mw" in own.quantities:
            ready.append(
                values(options.backup_share) * own.quantities["demand_mw"] - own.quantities["cut_mw"]
            )
        elif "output_mw" in own.quantities and name in dispatch.scene.commitments:
            ready += [flow.room("up") for flow in own.flows]
        else:
            continue
        ready.append(-dispatch.reserve.taken(name, "up"))

    def explain(miss: Miss) -> Cause:
        message = f"The backup is up to {figure(miss.amount)} MW short, {miss.when}."
        remedy = "Lower it by that much, or raise the loads' backup share."
        return Cause(message, remedy, ("strategies", "spot", "backup_mw"))

    dispatch.stage.require("backup", total(ready) >= values(options.backup_mw), Limit("backup", "", explain))


def _real_time_settlement(
    task: Task, dispatch: DispatchModel, bought: Expr | Floats
) -> dict[ProfitSource, Expr]:
    options, cleared, step_h = task.case.options(SpotOptions), task.case.cleared, dispatch.step_h
    assert cleared is not None and options.allowed_deviation is not None  # The case's checks see to it.
    price, bid, band = (
        np.array(cleared.price),
        np.maximum(-np.array(cleared.position_mw), 0),
        options.allowed_deviation,
    )
    real_time_price = task.scenarios.values(options.real_time_price)
    overbid = dispatch.stage.positive_part("overbid", bid - (1 + band) * bought)
    underbid = dispatch.stage.positive_part("underbid", (1 - band) * bought - bid)
    clawback = (
        np.maximum(real_time_price - price, 0) * overbid + np.maximum(price - real_time_price, 0) * underbid
    )
    return {
        "day_ahead": Expr.of(-step_h * price @ bid),
        "deviation": -step_h * Expr.of(real_time_price * (bought - bid)).sum(),
        "clawback": -step_h * clawback.sum(),
    }


@final
class SpotModel(StrategyModel, of=SpotOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)

    def warnings(self, task: Task) -> list[str]:
        prices = ("price", "real_time_price", "feed_in_price")
        used = (value for _, column, value in task.case.profiles() if column.key not in prices)
        return [
            f"Spot's scenarios vary only the market's prices. The dispatch uses the forecast of '{name}'."
            for name in task.varied(used)
        ]
