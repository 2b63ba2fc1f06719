"""The reserve and the commitment, against a list of nature's picks. The plant then dispatches and trades.

net export = R + sell − buy;  it never buys while it sells or holds reserve
Σ parts ≤ R,  0 ≤ part ≤ its battery's discharge,  R − Σ parts + sell ≤ renewables' and generators' output
level at a period's start − min_mwh ≥ Δ·Σ (its parts over the next min_on_h) / η_d
maximise  Σ Δ·reserve price·R − commitment costs + min over the picks of (margin + sales − purchases)
"""

from dataclasses import dataclass

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.dispatch import DispatchModel, connection_limit
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.plant import Plant
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule.result import Cause
from vppdesk.schedule.schedule import Dispatch, ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.strategies.contract import contract_limit
from vppdesk.strategies.formulation import Formulation, Task, turnover_of
from vppdesk.strategies.position import bid_intervals, first_periods, forecast_connection
from vppdesk.strategies.robust.nature import Nature
from vppdesk.strategies.robust.reserve import ReserveBlocks, choose_reserve
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule


@dataclass(frozen=True, eq=False)
class _Response:
    dispatch: DispatchModel
    position: Expr
    battery_parts: dict[str, Expr]
    profit: dict[ProfitSource, Expr]


def formulate(task: Task, picks: list[Bools] | None = None) -> Formulation:
    """With no picks given, against nature's starting one."""
    nature = Nature.of(task.case, task.scenarios)
    picks = picks or [np.zeros(nature.can_move.sum(), bool)]
    conditions = nature.conditions(picks)
    program, plant = task.start()
    reserve = choose_reserve(program, task, conditions.export_range[1].min(axis=0))
    response = _respond(task, program, plant, reserve, conditions)

    def read(values: Floats) -> RobustSchedule:
        by_source = {
            source: part.broadcast((len(picks),)).value(values) for source, part in response.profit.items()
        }
        worst = int(np.argmin(sum(by_source.values())))
        every = vars(response.dispatch.read(values))
        return RobustSchedule(
            scenarios=task.scenarios,
            running=plant.running(values),
            product_mw=plant.product_mw(values),
            profit_by_source={source: profit[[worst]] for source, profit in by_source.items()},
            position_mw=response.position.value(values)[worst],
            dispatch=Dispatch(
                **{key: {name: mw[[worst]] for name, mw in of.items()} for key, of in every.items()}
            ),
            reserve_mw=reserve.mw.value(values),
            battery_reserve_mw={
                name: part.value(values)[worst] for name, part in response.battery_parts.items()
            },
            forecast_mw={name: mw[worst] for name, mw in nature.forecast_mw(picks).items()},
            worst_case_proven=not nature.can_move.any(),
        )

    price = conditions.scenarios.values(task.case.market.price)
    return Formulation(
        program=program,
        profit=response.profit,
        preference=Preference.worst_of(len(picks)),
        turnover=turnover_of(response.position, price, conditions.scenarios.probability, plant.step_h),
        read=read,
        tie_breaks=(response.dispatch.throughput_mwh,),
    )


def natures_problem(task: Task, schedule: RobustSchedule) -> TwoStage:
    """The response to any pick, given this reserve and commitment. Its first columns are the moves."""
    program = Program(task.conditions.size_mw)
    conditions = Nature.of(task.case, task.scenarios).open_conditions(program)
    plant = Plant(program, task.conditions, schedule.running, product_mw=schedule.product_mw)
    reserve = ReserveBlocks.given(schedule.reserve_mw, program)
    profit = _respond(task, program, plant, reserve, conditions).profit
    problem = TwoStage.of(program, total(profit.values()), Preference(np.ones(1)))
    problem.add_all_limits()
    return problem


def _respond(
    task: Task, program: Program, plant: Plant, reserve: ReserveBlocks, conditions: Conditions
) -> _Response:
    case, options, scenarios = task.case, task.case.options(RobustOptions), conditions.scenarios
    stage, step_h = program.in_each_scenario(*scenarios.shape), plant.step_h
    dispatch = plant.dispatch(stage, conditions)
    buy_price, sell_price = scenarios.values(case.market.price), scenarios.values(options.sell_price)

    interval = bid_intervals(case)
    first = first_periods(interval)
    most_sold = np.maximum(stage.highest(dispatch.net_export), 0)[:, first]
    most_bought = np.maximum(-stage.lowest(dispatch.net_export), 0)[:, first]
    sell, buy = (
        stage[first].variable("sell", upper=most_sold),
        stage[first].variable("buy", upper=most_bought),
    )
    # Buying and selling at once tempts only where selling pays as much. Elsewhere it needs no binary.
    tempts = np.bincount(interval, (sell_price - buy_price)[0]) >= 0
    is_buying = stage[first].binary("is_buying", upper=tempts)
    stage.require("only_buying", buy <= most_bought * is_buying, where=tempts)
    stage.require("only_selling", sell <= most_sold * (1 - is_buying), where=tempts)
    sell, buy = sell[:, interval], buy[:, interval]
    contract = (
        contract_limit(case, options.plan)
        if options.plan
        else Limit("contract", "", _out_of_balance, "reserve_mw")
    )
    stage.require("no_buying_in_blocks", buy <= most_bought[:, interval] * (1 - reserve.is_held), contract)
    if reserve.is_held.variables.size and not (task.plain or task.elastic):
        stage.require("reserve_is_exported", reserve.mw <= dispatch.export_while(reserve.is_held))
    stage.require("balance", dispatch.net_export == reserve.mw + sell - buy, contract)
    stage.require(
        "export_limit",
        (reserve.mw + sell).between(-np.inf, forecast_connection(case)[1]),
        connection_limit(case, "export"),
    )

    parts, ahead = {}, range(case.delivery.periods_in(options.min_on_h))
    for name, own in dispatch.operations.items():
        if "discharge_mw" in own.quantities:
            parts[name] = stage.of(name).bounded("reserve_part", own.quantities["discharge_mw"])
            stage.of(name).require(
                "block_energy", own.deliverable_mwh >= step_h * parts[name].window_sum(ahead)
            )
    made = total(own.quantities.get("output_mw", 0.0) for own in dispatch.operations.values())
    rest = reserve.mw - total(parts.values())
    stage.require("reserve_parts", rest >= 0)
    stage.require("reserve_source", rest + (not options.battery_may_sell) * sell <= made, contract)

    profit: dict[ProfitSource, Expr] = {
        "reserve_sold": step_h * (scenarios.values(options.reserve_price) * reserve.mw).sum(),
        "day_ahead": step_h * (sell_price * sell - buy_price * buy).sum(),
    }
    return _Response(dispatch, sell - buy, parts, profit | dispatch.margin | plant.commitment_profit)


def _out_of_balance(miss: Miss) -> Cause:
    message = (
        f"On some days within the errors, the plant is {figure(miss.amount)} MW out of balance, {miss.when}."
    )
    return Cause(message, "Let batteries sell, or lower the forecast errors.", ("strategies", "robust"))
