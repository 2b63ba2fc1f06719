"""One outcome of the auction: a position with its own commitment, and a dispatch in each scenario.

profit = Σ Δ·p·x + margin + Σ Δ·(down price·surplus − up price·shortfall) − commitment costs
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.core.arrays import Floats
from vppdesk.schedule.schedule import ProfitSource, Schedule
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.blocks.spec import BlocksOptions
from vppdesk.strategies.formulation import Formulation, Task, common_fields, turnover_of
from vppdesk.strategies.imbalance import Imbalance
from vppdesk.strategies.model import Solved, solve_formulation
from vppdesk.strategies.position import day_ahead_position, position_range

_EXACT_GAP = 1e-5


@dataclass(frozen=True, eq=False, kw_only=True)
class OutcomeModel(Formulation):
    position: Expr
    running: Mapping[str, Expr]
    dispatch: DispatchModel


def formulate(task: Task, part_of: Task | None = None) -> OutcomeModel:
    """The commitment, and the range of the position, suit the scenarios of `part_of` too."""
    case, scenarios, options = task.case, task.scenarios, task.case.options(BlocksOptions)
    step_h, price = case.delivery.step_h, scenarios.values(case.market.price)
    program, plant = task.start(part_of.scenarios) if part_of else task.start()
    position = day_ahead_position(program, part_of or task)
    stage = program.in_each_scenario(*scenarios.shape)
    dispatch = plant.dispatch(stage, task.conditions)
    imbalance = Imbalance.between(task, dispatch, position)
    settlement = imbalance.settlement_per_h(task, options.up_premium, options.down_discount)
    profit: dict[ProfitSource, Expr] = {
        "day_ahead": step_h * (price * position).sum(),
        "imbalance": step_h * settlement.sum(),
        **dispatch.margin,
        **plant.commitment_profit,
    }

    def read(values: Floats) -> Schedule:
        common = common_fields(task, plant, profit, values)
        return Schedule(**common, position_mw=position.value(values), dispatch=dispatch.read(values))

    return OutcomeModel(
        program=program,
        profit=profit,
        preference=Preference(scenarios.probability),
        turnover=turnover_of(position, price, scenarios.probability, step_h),
        read=read,
        tie_breaks=[imbalance.mwh(task), dispatch.throughput_mwh],
        excess_mwh=imbalance.excess_mwh,
        position=position,
        running={name: commitment.running for name, commitment in plant.commitments.items()},
        dispatch=dispatch,
    )


def with_foresight(task: Task, goal: Goal) -> tuple[dict[str, Floats] | None, float]:
    """The reserve products' MW if each scenario had its own position, and a bound on that profit."""
    program, plant = task.start()
    dispatch = plant.dispatch(program.in_each_scenario(*task.scenarios.shape), task.conditions)
    traded = plant.step_h * (task.scenarios.values(task.case.market.price) * dispatch.net_export).sum()
    profit = total([traded, *dispatch.margin.values(), *plant.commitment_profit.values()])
    best = optimise(TwoStage.of(program, profit, Preference(task.scenarios.probability)), goal)
    # Its scenarios share a commitment, which profiles do not.
    return None if best.values is None else plant.product_mw(
        best.values
    ), math.inf if plant.commitments else best.bound


def base_of(task: Task, goal: Goal) -> Solved:
    """The deliverable position that moves the least energy through batteries and generators."""

    def moved_mwh(model: OutcomeModel) -> Expr:
        dispatch = model.dispatch
        generated = total(dispatch.operations[unit.name].power for unit in task.case.generators)
        return dispatch.throughput_mwh + dispatch.step_h * generated.broadcast(task.scenarios.shape).sum()

    return _least_then_best(task, goal, moved_mwh)


def nearest_to(position_mw: Floats, task: Task, goal: Goal) -> Solved:
    """This position if it can be delivered in every scenario, or else the nearest that can."""
    position_mw = position_mw.clip(*position_range(task))

    def distance(model: OutcomeModel) -> Expr:
        stage, apart = model.program.day_ahead(len(position_mw)), model.position - position_mw
        return (stage.positive_part("above", apart) + stage.positive_part("below", -apart)).sum()[None]

    held = replace(
        task, fixed=replace(task.fixed, volumes={**task.fixed.volumes, "position_mw": position_mw})
    )
    solved = solve_formulation(formulate(held), goal)
    return _least_then_best(task, goal, distance) if solved.status == "infeasible" else solved


def _least_then_best(task: Task, goal: Goal, amount_in: Callable[[OutcomeModel], Expr]) -> Solved:
    model = formulate(task)
    amount = amount_in(model)
    problem = TwoStage.of(model.program, -amount, model.preference)
    least = optimise(problem, replace(goal, gap=min(goal.gap, _EXACT_GAP)))
    if least.values is None:
        return Solved(least.status, None, least.bound)
    model.program.day_ahead().require("least", amount <= amount.value(least.values))
    best = solve_formulation(model, goal)
    return best if best.schedule else Solved("feasible", model.read(least.values), best.bound)
