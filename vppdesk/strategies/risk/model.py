"""A plan on the forecast sets the position x and the reserve. Each scenario then deploys what is held.

profit = Σ Δ·p·x + margin + imbalance settlement + reserve sold − reserve bought and held
         − lost load·Σ Δ·(shed + unbacked reserve + imbalance beyond the reserve bought) − commitment costs
maximise  E[profit] + β·CVaR
"""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.core.arrays import Floats
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Near
from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.two_stage import Preference
from vppdesk.strategies.formulation import Formulation, Task, common_fields, turnover_of
from vppdesk.strategies.imbalance import Imbalance
from vppdesk.strategies.model import StrategyModel
from vppdesk.strategies.position import day_ahead_position, deliver, near_volume
from vppdesk.strategies.risk.deployment import deploy
from vppdesk.strategies.risk.reserve import HeldReserve, hold
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule


def formulate(task: Task) -> Formulation:
    case, scenarios, options = task.case, task.scenarios, task.case.options(RiskOptions)
    step_h, price = case.delivery.step_h, scenarios.values(case.market.price)
    on_forecast = replace(task, scenarios=forecast_alone(case))
    program, plant = task.start(on_forecast.scenarios)

    given = task.fixed.volumes.get("position_mw")
    sold = given if task.fixed.is_cleared and isinstance(given, Near) else None
    position = Expr.of(sold.mw) if sold else day_ahead_position(program, on_forecast)
    plan = plant.dispatch(
        program.day_ahead(1, scenarios.periods).of("plan"), on_forecast.conditions, may_cut=False
    )
    if kept := task.kept(RiskSchedule):
        plan.pin(kept.plan)
    if sold is None:
        deliver(task, plan, position)
    up, down = (hold(task, plan, position, direction) for direction in ("up", "down"))

    deployed = deploy(task, plan, up, down)
    stage = deployed.dispatch.stage
    unbacked = stage.positive_part("unbacked_up", up.sold - deployed.backing_up)
    unbacked += stage.positive_part("unbacked_down", down.sold - deployed.backing_down)
    if sold:
        delivered = _keep_to(task, sold, deployed.dispatch, unbacked)
        position = delivered if sold.is_loose else position
    imbalance = Imbalance.between(task, deployed.dispatch, position)
    settlement = imbalance.settlement_per_h(task, options.up_premium, options.down_discount)
    uncovered = stage.positive_part("uncovered_shortfall", imbalance.shortfall - up.bought)
    uncovered += stage.positive_part("uncovered_surplus", imbalance.surplus - down.bought)
    penalised = deployed.unserved + unbacked + uncovered

    per_h: dict[ProfitSource, Expr] = {
        "day_ahead": price * position,
        "imbalance": settlement,
        "reserve_sold": up.income_per_h + down.income_per_h,
        "reserve_bought": -up.buying_cost_per_h - down.buying_cost_per_h,
        "reserve_held": -up.holding_cost_per_h - down.holding_cost_per_h,
        "penalties": -options.lost_load_per_mwh * penalised,
    }
    profit = {source: step_h * rate.sum() for source, rate in per_h.items()}
    profit |= deployed.dispatch.margin | plant.commitment_profit

    def read(values: Floats) -> RiskSchedule:
        dispatch, position_mw = deployed.dispatch.read(values), position.value(values)
        surplus_mw = dispatch.net_export_mw - position_mw
        return RiskSchedule(
            **common_fields(task, plant, profit, values),
            position_mw=position_mw,
            dispatch=dispatch,
            risk_weight=options.risk_weight,
            confidence=options.confidence,
            plan=plan.read(values),
            held_up_mw={name: held.value(values) for name, held in up.held.items()},
            held_down_mw={name: held.value(values) for name, held in down.held.items()},
            bought_up_mw=_bought_mw(up, values, -surplus_mw),
            bought_down_mw=_bought_mw(down, values, surplus_mw),
            sold_up_mw=up.sold.value(values),
            sold_down_mw=down.sold.value(values),
        )

    return Formulation(
        program=program,
        profit=profit,
        preference=Preference(scenarios.probability, options.risk_weight, options.confidence),
        turnover=turnover_of(position, price, scenarios.probability, step_h),
        read=read,
        tie_breaks=(imbalance.mwh(task), plan.throughput_mwh),
        excess_mwh=imbalance.excess_mwh,
    )


def _keep_to(task: Task, sold: Near, dispatch: DispatchModel, unbacked: Expr) -> Expr:
    """On one day. Nobody is shed for it, and no reserve that was sold is used up."""
    stage, operations = dispatch.stage, dispatch.operations.values()
    shed = total(own.quantities.get("shed_mw", 0.0) for own in operations)
    flow = (dispatch.net_export - shed)[0]
    least, most = stage.lowest(flow), stage.highest(flow)
    volume = near_volume(stage.program, task, sold, least, most, np.arange(len(least)), unbacked.sum())
    stage.require("position_delivered", dispatch.net_export - shed == volume)
    surplus = stage.over_positive_part(volume - sold.mw)
    stage.require("shed_only_if_short", dispatch.net_export - sold.mw <= surplus)
    dispatch.limit_batteries("charge_mw", volume)
    dispatch.limit_batteries("discharge_mw", volume + shed)
    return volume


def _bought_mw(reserve: HeldReserve, values: Floats, needed_mw: Floats) -> Floats:
    """Where it is free, only as much as some scenario needs."""
    bought = reserve.bought.value(values)
    return np.where(reserve.is_free, needed_mw.max(axis=0).clip(0, bought), bought)


@final
class RiskModel(StrategyModel, of=RiskOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)

    def warnings(self, task: Task) -> list[str]:
        return [
            f"{model.name} follows its plan, which goes by the forecast of '{name}' and not by the scenarios."
            for model in task.conditions.models
            for name in task.varied(getattr(model.asset, key) for key in model.fixed_by_plan)
        ]
