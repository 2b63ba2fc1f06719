"""A strategy from outside the package: it trades the forecast through a broker, who takes a commission."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.plant import check_dispatch, margin, net_export
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.case.extension import register_strategy
from vppdesk.core.fields import NonNegative, describe
from vppdesk.report import operation
from vppdesk.report.strategy import Report
from vppdesk.schedule import Schedule
from vppdesk.solver.model.two_stage import Preference
from vppdesk.strategies.formulation import Formulation, common_fields, turnover_of
from vppdesk.strategies.model import StrategyModel
from vppdesk.strategies.position import day_ahead_position, deliver
from vppdesk.strategies.spec import Options, Traits


@dataclass(frozen=True, eq=False, kw_only=True)
class CommissionSchedule(Schedule):
    pass


class CommissionOptions(Options):
    traits: ClassVar[Traits] = Traits(
        schedule=CommissionSchedule, volumes=("position_mw",), scenarios="none", uses=frozenset({"price"})
    )

    per_mwh: NonNegative = describe("Commission", "¤/MWh", "Paid on what is bought or sold.", 0.0)


class CommissionModel(StrategyModel, of=CommissionOptions):
    def formulate(self, task):
        (program, plant), price = task.start(), task.scenarios.values(task.case.market.price)
        stage, position = program.day_ahead(*task.scenarios.shape), day_ahead_position(program, task)
        dispatch = plant.dispatch(stage, task.conditions)
        deliver(task, dispatch, position)
        traded = stage.positive_part("sold", position) + stage.positive_part("bought", -position)
        profit = {
            "day_ahead": plant.step_h * (price * position).sum(),
            "Commission": -plant.step_h * task.case.strategy_options.per_mwh * traded.sum(),
            **dispatch.margin,
            **plant.commitment_profit,
        }
        return Formulation(
            program=program,
            profit=profit,
            preference=Preference(np.ones(1)),
            turnover=turnover_of(position, price, np.ones(1), plant.step_h),
            read=lambda values: CommissionSchedule(
                **common_fields(task, plant, profit, values),
                position_mw=position.value(values),
                dispatch=dispatch.read(values),
            ),
        )


class CommissionReport(Report[CommissionSchedule], of=CommissionOptions):
    def figures(self):
        return [operation.dispatch_figure(self.view, "Dispatch", self.schedule.dispatch)]


class CommissionRules(StrategyRules[CommissionSchedule], of=CommissionOptions):
    def profit(self, check, ledger):
        inputs, dispatch, position = (
            Inputs.of_forecast(self.case),
            self.schedule.dispatch,
            self.schedule.position_mw,
        )
        check_dispatch(check, inputs, self.schedule, dispatch)
        check.equal(
            "power-balance", net_export(self.case, dispatch), position, "Net export misses the position"
        )
        commission = ledger.value(self.case.strategy_options.per_mwh, np.abs(position))
        return (
            margin(ledger, inputs, dispatch)
            + ledger.value(inputs.values(self.case.market.price), position)
            - commission
        )


register_strategy("with-commission", CommissionOptions, "With commission", "Trades through a broker.")
