"""The profiles on offer, and which of them each scenario accepts."""

from dataclasses import replace
from typing import final

from vppdesk.core.wording import counted
from vppdesk.report import operation
from vppdesk.report.blocks import profiles_figure, profiles_table
from vppdesk.report.elements.colours import INK
from vppdesk.report.elements.figure import Figure, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table
from vppdesk.report.strategy import Report
from vppdesk.report.view import View
from vppdesk.strategies.blocks.spec import BlocksOptions, BlocksSchedule

_ENOUGH_SCENARIOS = 100


@final
class BlocksReport(Report[BlocksSchedule], of=BlocksOptions):
    def __init__(self, view: View[BlocksSchedule]) -> None:
        self.profile = int(view.schedule.accepted[view.scenario])
        self.accepted = view.schedule.outcomes[self.profile]
        super().__init__(replace(view, schedule=replace(view.schedule, running=self.accepted.running)))

    def headlines(self) -> list[Headline]:
        return [
            Headline("profiles", "Profiles", len({block.profile for block in self.schedule.blocks})),
            Headline("acceptance", "Chance that one is accepted", 100 * self.schedule.chances[1:].sum(), "%"),
        ]

    def figures(self) -> list[Figure]:
        view, schedule = self.view, self.schedule
        cleared = Steps(f"Profile {self.profile}" if self.profile else "Base", self.accepted.position_mw, INK)
        return [
            operation.price_figure(view),
            profiles_figure(view.day, schedule.position_mw, schedule.blocks, self.profile),
            operation.dispatch_figure(view, f"Dispatch{view.in_scenario}", schedule.dispatch, cleared),
            *self.storage_figures(),
            *operation.imbalance_figures(view, schedule.cleared_mw),
            *self.response_figures(),
        ]

    def tables(self) -> list[Table]:
        return [*super().tables(), profiles_table(self.case, self.schedule.blocks, self.schedule.scenarios)]

    def notices(self) -> list[str]:
        count = self.view.scenarios.count
        if count >= _ENOUGH_SCENARIOS or not self.schedule.blocks:
            return []
        return [
            f"The profiles are fitted to {counted(count, 'scenario')}, so this profit flatters. "
            f"With {_ENOUGH_SCENARIOS} or more they suit real prices better."
        ]

    def bid_sentence(self, period: int) -> str:
        return f"{self.trade(period)} if no profile is accepted."

    def dispatch_clauses(self, period: int) -> tuple[str, list[str]]:
        lead, clauses = super().dispatch_clauses(period)
        return lead, [f"{f'profile {self.profile}' if self.profile else 'no profile'} is accepted", *clauses]
