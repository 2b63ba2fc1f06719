"""The risk strategy in sweeps and in the pricing of contracts."""

from collections.abc import Iterator
from typing import final

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.report.headline import Headline
from vppdesk.schedule.fixed import Fixed
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule
from vppdesk.studies.contracts.terms import Direction, ReserveTerms
from vppdesk.studies.rules import StudyRules


@final
class RiskStudies(StudyRules, of=RiskOptions):
    def measures(self, schedule: RiskSchedule) -> Iterator[Headline]:
        yield self.energy("up_held_mwh", "Up reserve held", schedule, *schedule.held_up_mw.values())
        yield self.energy("down_held_mwh", "Down reserve held", schedule, *schedule.held_down_mw.values())
        yield self.energy("up_bought_mwh", "Up reserve bought", schedule, schedule.bought_up_mw)
        yield self.energy("down_bought_mwh", "Down reserve bought", schedule, schedule.bought_down_mw)
        yield self.energy("up_mwh", "Up reserve sold", schedule, schedule.sold_up_mw)
        yield self.energy("down_mwh", "Down reserve sold", schedule, schedule.sold_down_mw)


@final
class RiskTerms(ReserveTerms, of=RiskOptions):
    directions = ("up", "down")

    def holding(self, direction: Direction, mw: Floats) -> tuple[Case, Fixed]:
        up, down = (mw * (direction == side) for side in self.directions)
        unpaid = with_options(self.case, sell_up_price=0.0, sell_down_price=0.0)
        return unpaid, Fixed(volumes={"sold_up_mw": up, "sold_down_mw": down})
