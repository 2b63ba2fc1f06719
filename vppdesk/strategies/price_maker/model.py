"""A plant large enough to move the price. In each period it picks one step of the residual demand.

    Σ_k picked_k = 1        net export = Σ_k (least_k·picked_k + fill_k)        fill_k ≤ width_k·picked_k
    maximise  margin − commitment costs + Σ Δ·Σ_k price_k·(least_k·picked_k + fill_k)

This has the optimum of the bi-level problem with the market's KKT conditions, and needs no big-M.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import final

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.plant import Plant
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools, Floats
from vppdesk.market.clearing import ResidualDemand, staircases
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Cause
from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import marginal_costs, optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.search.whole import after_a_dive
from vppdesk.strategies.formulation import Formulation, Task, common_fields
from vppdesk.strategies.model import OnSchedule, Solved, StrategyModel, solve_formulation
from vppdesk.strategies.position import day_ahead_position, deliver, position_range
from vppdesk.strategies.price_maker.spec import PriceMakerOptions, PriceMakerSchedule

_MANY_STEPS = 10
"""A period, as on a real exchange's curves."""


@dataclass(frozen=True, eq=False)
class _Steps:
    """The steps within the plant's reach, by period and step; `exists` is false on the padding."""

    price: Floats
    least_mw: Floats
    width_mw: Floats
    exists: Bools

    @staticmethod
    def of(markets: Sequence[ResidualDemand], least_mw: Floats, most_mw: Floats) -> "_Steps":
        reach = [market.within(*mw) for market, *mw in zip(markets, least_mw, most_mw, strict=True)]
        counts = np.array([len(steps.price) for steps in reach])
        exists = np.arange(counts.max()) < counts[:, None]
        price, least, most = np.zeros((3, *exists.shape))
        for padded, field in ((price, "price"), (least, "least_mw"), (most, "most_mw")):
            padded[exists] = np.concatenate([getattr(steps, field) for steps in reach])
        return _Steps(price, least, most - least, exists)


@dataclass(frozen=True, eq=False)
class AtCost:
    position_mw: Floats
    price: Floats
    profit: float


def formulate(task: Task, at_cost: AtCost | None = None) -> Formulation:
    step_h, markets = task.case.delivery.step_h, staircases(task.case)
    program, plant, dispatch, position = _plant(task)
    steps = _Steps.of(markets, *_reach(task, dispatch, position))

    stage = program.day_ahead(*steps.exists.shape)
    picked = stage.binary("step", upper=steps.exists)
    volume = steps.least_mw * picked + stage.bounded("within_step", steps.width_mw * picked)
    stage.require("one_step", picked.sum() == 1)
    program.day_ahead(len(markets)).require(
        "market_clears", position == volume.sum(), Limit("market", "", _too_shallow)
    )
    revenue = step_h * (steps.price * volume).sum()
    profit: dict[ProfitSource, Expr] = {
        "day_ahead": revenue.sum(),
        **dispatch.margin,
        **plant.commitment_profit,
    }

    def read(values: Floats) -> PriceMakerSchedule:
        position_mw, rounding = position.value(values), 1e-7 * program.size_mw
        price = np.array([m.clearing_price(mw, rounding) for m, mw in zip(markets, position_mw, strict=True)])
        settled: dict[ProfitSource, Expr] = {**profit, "day_ahead": Expr.of(step_h * price @ position_mw)}
        yardstick = at_cost or AtCost(np.full(len(price), np.nan), np.full(len(price), np.nan), np.nan)
        return PriceMakerSchedule(
            **common_fields(task, plant, settled, values),
            position_mw=position_mw,
            dispatch=dispatch.read(values),
            price=price,
            price_without_plant=np.array([market.clearing_price() for market in markets]),
            at_cost_position_mw=yardstick.position_mw,
            at_cost_price=yardstick.price,
            at_cost_profit=yardstick.profit,
        )

    is_mostly_steps = steps.exists.sum() > max(_MANY_STEPS * len(markets), program.count / 4)
    return Formulation(
        program=program,
        profit=profit,
        preference=Preference(np.ones(1)),
        turnover=lambda values: float(np.abs(revenue.value(values)).sum()),
        read=read,
        tie_breaks=(dispatch.throughput_mwh,),
        method=after_a_dive if is_mostly_steps else None,
    )


def _bid_at_cost(task: Task, goal: Goal) -> AtCost | None:
    """What the auction gives a plant that bids its true costs: the dispatch of most welfare."""
    task = replace(task, fixed=Fixed())
    step_h, markets = task.case.delivery.step_h, staircases(task.case)
    program, plant, dispatch, position = _plant(task)
    steps = _Steps.of(markets, *_reach(task, dispatch, position))
    taken = program.day_ahead(*steps.exists.shape).variable("taken", upper=steps.width_mw)
    program.day_ahead().require("market_clears", position == steps.least_mw[:, 0] + taken.sum())
    margin = total([*dispatch.margin.values(), *plant.commitment_profit.values()])
    problem = TwoStage.of(
        program, margin + step_h * (steps.price * taken).sum().sum(), Preference(np.ones(1))
    )
    values = optimise(problem, goal).values
    if values is None:
        return None

    # Between two of the rivals' steps, the plant's own marginal cost sets the price.
    widest = taken[np.arange(len(markets)), steps.width_mw.argmax(axis=1)]
    own_cost = widest.value(marginal_costs(problem, values)) / step_h
    position_mw, rounding = position.value(values), 1e-7 * program.size_mw
    lowest, highest = np.array(
        [m.price_range(mw, rounding) for m, mw in zip(markets, position_mw, strict=True)]
    ).T
    price = own_cost.clip(lowest, highest)
    return AtCost(position_mw, price, float(margin.value(values).sum() + step_h * price @ position_mw))


def _too_shallow(miss: Miss) -> Cause:
    message = (
        f"The rivals' curves are up to {figure(miss.amount)} MW too shallow for what the plant has to "
        f"trade, {miss.when}."
    )
    return Cause(message, "Add the missing offers or bids.", ("rival_curves",))


def _plant(task: Task) -> tuple[Program, Plant, DispatchModel, Expr]:
    program, plant = task.start()
    stage = program.day_ahead(*task.scenarios.shape)
    dispatch, position = plant.dispatch(stage, task.conditions), day_ahead_position(program, task)
    deliver(task, dispatch, position)
    return program, plant, dispatch, position


def _reach(task: Task, dispatch: DispatchModel, position: Expr) -> tuple[Floats, Floats]:
    least, most = position_range(task)
    return np.minimum(least, dispatch.stage.lowest(position)), np.maximum(
        most, dispatch.stage.highest(position)
    )


@final
class PriceMakerModel(StrategyModel, of=PriceMakerOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)

    def solve(self, task: Task, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
        goal.on_progress("Clearing the market with bids at cost", None, None)
        at_cost = _bid_at_cost(task, replace(goal.silent(), gap=goal.gap / 100))
        return solve_formulation(formulate(task, at_cost), goal, on_schedule)
