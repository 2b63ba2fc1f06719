"""The position x comes first. Each scenario then has a plan, which delivers x, and an activated day.

maximise  capacity payment − commitment costs
          + E[Σ Δ·p·x + (1 − q)·margin(plan) + q·(margin(activated) + Σ Δ·(up price·U − down price·W))]
"""

from typing import final

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.core.arrays import Floats
from vppdesk.market.contracts import capacity_payment, contracted_mw
from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.two_stage import Preference
from vppdesk.strategies.balancing.offers import Offers, plain_offers, tight_offers
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule
from vppdesk.strategies.contract import contract_limit
from vppdesk.strategies.formulation import Formulation, Task, common_fields, turnover_of
from vppdesk.strategies.imbalance import Imbalance, down_price, up_price
from vppdesk.strategies.model import StrategyModel
from vppdesk.strategies.position import day_ahead_position, deliver


def formulate(task: Task) -> Formulation:
    case, scenarios, options = task.case, task.scenarios, task.case.options(BalancingOptions)
    step_h, chance = case.delivery.step_h, options.activation_probability
    price, contract_mw = scenarios.values(case.market.price), contracted_mw(case, options.plan)
    program, plant = task.start()
    position = day_ahead_position(program, task)
    stage = program.in_each_scenario(*scenarios.shape)

    is_called, plan_stage, conditions = chance > 0 or contract_mw.any(), stage, task.conditions
    if is_shared := not is_called and _one_plan_serves_all(task):
        plan_stage = program.day_ahead(1, scenarios.periods)
        conditions = Conditions.of(case, scenarios.take(np.array([scenarios.likeliest])))
    plan = plant.dispatch(plan_stage.of("plan"), conditions)
    either_way: dict[ProfitSource, Expr] = {"day_ahead": step_h * (price * position).sum()}
    either_way |= plant.commitment_profit
    if options.plan:
        either_way["capacity"] = Expr.of(capacity_payment(case, options.plan))
    if options.imbalance_premium is None or is_shared:
        imbalance = Imbalance()
        remedy = "Set an imbalance premium, so that a miss is paid for instead of forbidden."
        deliver(task, plan, position, remedy, ("strategies", "balancing", "imbalance_premium"))
    else:
        imbalance = Imbalance.between(task, plan, position)
        premium = options.imbalance_premium
        either_way["imbalance"] = step_h * imbalance.settlement_per_h(task, premium, premium).sum()

    # Offers that are never called and never promised need no second dispatch.
    activated, offers = plan, Offers.none(stage)
    if is_called:
        activated = plant.dispatch(
            stage.of("activated"), task.conditions, end_relaxation=options.end_relaxation
        )
        is_promised = contract_mw > 0
        if task.plain:
            offers = plain_offers(plan, activated, is_promised)
        else:
            offers = tight_offers(plan, activated, is_promised, position, imbalance)
        stage.require(
            "contract", offers.up >= contract_mw, contract_limit(case, options.plan or ""), where=is_promised
        )
    earned = up_price(price, scenarios.values(options.up_premium)) * offers.up
    paid = down_price(price, scenarios.values(options.down_discount)) * offers.down
    balancing = step_h * (earned - paid).sum()

    profit: dict[ProfitSource, Expr] = {**either_way, "balancing": chance * balancing}
    for source, margin in plan.margin.items():
        profit[source] = (1 - chance) * margin + chance * activated.margin[source]

    def read(values: Floats) -> BalancingSchedule:
        def by_scenario(*parts: Expr) -> Floats:
            return total([*either_way.values(), *parts]).value(values)

        return BalancingSchedule(
            **common_fields(task, plant, profit, values),
            position_mw=position.value(values),
            dispatch=plan.read(values, scenarios.shape),
            activated=activated.read(values, scenarios.shape),
            up_mw=offers.up.value(values),
            down_mw=offers.down.value(values),
            contract_mw=contract_mw,
            day_ahead_profit=by_scenario(*plan.margin.values()),
            activated_profit=by_scenario(*activated.margin.values(), balancing),
        )

    return Formulation(
        program=program,
        profit=profit,
        preference=Preference(scenarios.probability),
        turnover=turnover_of(position, price, scenarios.probability, step_h),
        read=read,
        tie_breaks=(imbalance.mwh(task), plan.throughput_mwh + activated.throughput_mwh),
        excess_mwh=imbalance.excess_mwh,
    )


def _one_plan_serves_all(task: Task) -> bool:
    """The scenarios differ only in the prices of what is bid, and none may miss the position."""
    case = task.case
    if case.options(BalancingOptions).imbalance_premium is not None and (
        task.allowance_mw is None or np.any(task.allowance_mw) or task.excess_mwh or task.fixed.volumes
    ):
        return False
    felt = (value for _, column, value in case.profiles() if column.key != "price")
    is_deaf = all(asset.ignores_the_price for asset in case.portfolio.values())
    return is_deaf and task.scenarios.count > 1 and not task.plain and not task.varied(felt)


@final
class BalancingModel(StrategyModel, of=BalancingOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)
