"""The balancing strategy in the studies."""

from collections.abc import Collection, Iterator
from typing import final

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Bools, Floats
from vppdesk.market.contracts import contracted_mw
from vppdesk.report.elements.headline import Headline
from vppdesk.schedule.calls import Calls
from vppdesk.strategies.balancing.calls import answer_calls
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule
from vppdesk.studies.contracts.terms import ReserveTerms
from vppdesk.studies.rules import Preset, StudyRules


def _has_calls(case: Case) -> bool:
    options = case.options(BalancingOptions)
    return bool(options.plan or options.activation_probability)


@final
class BalancingStudies(StudyRules, of=BalancingOptions):
    presets = (
        Preset(
            "activation",
            "Chance of activation",
            "the balancing strategy",
            lambda _: {"activation_probability": (0.01, 0.02, 0.05, 0.1)},
            is_telling=_has_calls,
        ),
        Preset(
            "end-relaxation",
            "End level leeway",
            "the balancing strategy and a battery",
            lambda _: {"end_relaxation": (0, 0.05, 0.1, 0.15, 0.2)},
            lambda case: case.batteries,
            is_telling=_has_calls,
        ),
    )

    def measures(self, schedule: BalancingSchedule) -> Iterator[Headline]:
        yield self.money("day_ahead_profit", "Profit if not activated", schedule, schedule.day_ahead_profit)
        yield self.money("activated_profit", "Profit if activated", schedule, schedule.activated_profit)
        yield self.energy("up_mwh", "Up reserve offered", schedule, schedule.up_mw)
        yield self.energy("down_mwh", "Down reserve offered", schedule, schedule.down_mw)

    def call_probability(self) -> float:
        return self.case.options(BalancingOptions).activation_probability

    def calls(self, schedule: BalancingSchedule, called: Bools) -> Calls:
        return answer_calls(self.case, schedule, called)

    def in_history(self, actual: Collection[str]) -> tuple[Case, list[str]]:
        options, notes = self.case.options(BalancingOptions), []
        if options.plan:
            notes.append("The contract is held and paid.")
        if _has_calls(self.case):
            notes.append("The history has no calls, so no balancing energy is earned.")
        return with_options(self.case, activation_probability=0.0), notes


@final
class BalancingTerms(ReserveTerms, of=BalancingOptions):
    directions = ("up",)

    def signed_mw(self) -> Floats:
        return contracted_mw(self.case, self.case.options(BalancingOptions).plan)

    def quickest_to_size(self) -> Case:
        return with_options(self.case, activation_probability=0.0)
