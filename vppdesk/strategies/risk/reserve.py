"""Before the scenario: the reserve that generators and loads hold, and what is bought and sold."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.operation import Limit
from vppdesk.assets.plant import DispatchModel, connection_range
from vppdesk.case.assets import Generator, Load
from vppdesk.core.arrays import Bools
from vppdesk.schedule.fixed import Volume
from vppdesk.solver.model.expression import Expr, total
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.position import bid_volume
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule

Direction = Literal["up", "down"]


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


def hold(
    task: Task, plan: DispatchModel, forecast: Conditions, position: Expr, direction: Direction
) -> HeldReserve:
    case, options, program = task.case, task.case.options(RiskOptions), plan.stage.program
    stage, kept = program.day_ahead(task.scenarios.periods), task.kept(RiskSchedule)
    held = {}
    for unit in case.generators:
        flow = plan.operations[unit.name].flows[0]
        reach = np.inf if unit.ramp_mw_per_h is None else unit.ramp_mw_per_h * options.delivery_minutes / 60
        held[unit.name] = stage.variable(upper=min(reach, unit.max_mw - unit.min_mw))
        stage.require(
            held[unit.name] <= (flow.most - flow.power if direction == "up" else flow.power - flow.least)
        )
    for load in case.loads:
        flexible = forecast.scenarios.values(load.flexible_share) * forecast.demand_mw[load.name].constant
        held[load.name] = stage.variable(upper=flexible[0])
    if kept:
        held = {name: Expr.of(mw) for name, mw in getattr(kept, f"held_{direction}_mw").items()}
    providers: tuple[Generator | Load, ...] = (*case.generators, *case.loads)
    holding_cost = total(
        getattr(asset, f"reserve_{direction}_cost") * held[asset.name] for asset in providers
    )

    buy_price = task.scenarios.values(options.buy_up_price if direction == "up" else options.buy_down_price)
    is_free: Bools = np.count_nonzero(buy_price, axis=0) == 0
    limit = _widest_imbalance(task, forecast) if options.buy_limit_mw is None else options.buy_limit_mw
    bought = stage.variable(np.where(is_free, limit, 0.0), upper=limit)
    if kept:
        program.pin(bought, getattr(kept, f"bought_{direction}_mw"))

    sell_price = options.sell_up_price if direction == "up" else options.sell_down_price
    all_held = total(held.values()).broadcast(stage.shape)
    name: Volume = "sold_up_mw" if direction == "up" else "sold_down_mw"
    sold = bid_volume(
        program, task, name, np.zeros(stage.shape), stage.highest(all_held) * (sell_price is not None)
    )
    stage.require(sold <= all_held, Limit("reserve", direction))
    least, most = connection_range(case)
    if direction == "up":
        stage.require((position + sold).between(-np.inf, most), Limit("export"))
    else:
        stage.require((position - sold).between(least, np.inf), Limit("import"))
    income = task.scenarios.values(sell_price) * sold
    return HeldReserve(
        held, bought, sold, is_free, holding_cost.broadcast(stage.shape), buy_price * bought, income
    )


def _widest_imbalance(task: Task, forecast: Conditions) -> float:
    """More than any imbalance: all that the plant could give and take, in the plan and on the day."""
    case = task.case
    rated = [plant.rated_mw for plant in case.renewables] + [unit.max_mw for unit in case.generators]
    rated += [battery.charge_mw + battery.discharge_mw for battery in case.batteries]
    demands = (*forecast.demand_mw.values(), *task.conditions.demand_mw.values())
    return float(sum(rated) + 2 * sum(demand.constant.max() for demand in demands))
