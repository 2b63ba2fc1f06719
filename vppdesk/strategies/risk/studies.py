"""The risk strategy in the studies."""

from collections.abc import Collection, Iterator
from typing import final

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.headline import Headline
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

    def with_foresight(
        self, known: Case, worth: Floats, actual: Collection[str]
    ) -> list[tuple[Case, Floats]]:
        """Its position is a plan on the forecast, and a wrong one can pay."""
        return [(known, worth), (self.case, worth)]


@final
class RiskTerms(ReserveTerms, of=RiskOptions):
    directions = ("up", "down")

    def holding(self, direction: Direction, mw: Floats) -> tuple[Case, Fixed]:
        up, down = (mw * (direction == side) for side in self.directions)
        unpaid = with_options(self.case, sell_up_price=0.0, sell_down_price=0.0)
        return unpaid, Fixed(volumes={"sold_up_mw": up, "sold_down_mw": down})
