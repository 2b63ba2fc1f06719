"""Before the scenario: the reserve that generators and loads hold, and what is bought and sold."""

from dataclasses import dataclass

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.dispatch import DispatchModel, connection_limit
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.operation import Direction
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr, total
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.position import bid_volume, forecast_connection
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule


@dataclass(frozen=True, eq=False)
class HeldReserve:
    """In one direction, by period."""

    held: dict[str, Expr]
    bought: Expr
    sold: Expr
    is_free: Bools
    """Where buying costs nothing, so that as much is bought as may be."""
    holding_cost_per_h: Expr
    buying_cost_per_h: Expr
    income_per_h: Expr


def hold(task: Task, plan: DispatchModel, position: Expr, direction: Direction) -> HeldReserve:
    case, options, program = task.case, task.case.options(RiskOptions), plan.stage.program
    stage, kept = (
        program.day_ahead(task.scenarios.periods).of(f"{direction}_reserve"),
        task.kept(RiskSchedule),
    )
    forecast, held, costs = plan.scene.conditions, {}, []
    for model in forecast.models:
        name, within_h = model.name, options.delivery_minutes / 60
        taken = plan.reserve.taken(name, direction)
        if holding := model.hold(stage.of(name), plan.scene.operations[name], direction, within_h, taken):
            held[name] = Expr.of(getattr(kept, f"held_{direction}_mw")[name]) if kept else holding.mw
            if kept and case.reserve_products:
                stage.of(name).require("held_as_kept", holding.mw >= held[name])
            costs.append(holding.cost_per_mw_h * held[name])

    buy_price = task.scenarios.values(options.buy_up_price if direction == "up" else options.buy_down_price)
    is_free: Bools = np.count_nonzero(buy_price, axis=0) == 0
    limit = _widest_imbalance(task, forecast) if options.buy_limit_mw is None else options.buy_limit_mw
    bought = stage.variable("bought", np.where(is_free, limit, 0.0), upper=limit)
    if kept:
        program.pin(bought, getattr(kept, f"bought_{direction}_mw"))

    sell_price = options.sell_up_price if direction == "up" else options.sell_down_price
    all_held = total(held.values()).broadcast(stage.shape)
    volume: Volume = "sold_up_mw" if direction == "up" else "sold_down_mw"
    sold = bid_volume(
        program, task, volume, np.zeros(stage.shape), stage.highest(all_held) * (sell_price is not None)
    )

    def explain(miss: Miss) -> Cause:
        message = (
            f"The {direction} reserve sold is up to {figure(miss.amount)} MW more than can be held, "
            f"{miss.when}."
        )
        return Cause(message, "Sell less.")

    stage.require("sold_is_held", sold <= all_held, Limit("reserve", direction, explain, volume))
    least, most = forecast_connection(case)
    called = sold + plan.reserve.mw(direction).broadcast(plan.stage.shape)[0]
    if direction == "up":
        stage.require(
            "export_limit", (position + called).between(-np.inf, most), connection_limit(case, "export")
        )
    else:
        stage.require(
            "import_limit", (position - called).between(least, np.inf), connection_limit(case, "import")
        )
    income = task.scenarios.values(sell_price) * sold
    return HeldReserve(
        held, bought, sold, is_free, total(costs).broadcast(stage.shape), buy_price * bought, income
    )


def _widest_imbalance(task: Task, forecast: Conditions) -> float:
    """More than any imbalance: all that the plant could give and take, in the plan and on the day."""
    sides = (side for of in (forecast, task.conditions) for sides in of.ranges.values() for side in sides)
    return 2 * float(sum(np.abs(side).max() for side in sides))
