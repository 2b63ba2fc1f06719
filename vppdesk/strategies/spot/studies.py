"""The spot strategy in sweeps."""

from collections.abc import Iterator
from typing import final

from vppdesk.report.headline import Headline
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule
from vppdesk.studies.rules import Preset, StudyRules
from vppdesk.studies.sweeps.real_time import clearing, has_real_time


@final
class SpotStudies(StudyRules, of=SpotOptions):
    presets = (
        Preset(
            "deviation-band",
            "Deviation band, through day-ahead, clearing and real time",
            "the spot strategy with a real-time price and an allowed deviation",
            lambda _: {"allowed_deviation": (0, 0.05, 0.1, 0.2, 0.5)},
            has_real_time,
            through_real_time=True,
        ),
    )

    def measures(self, schedule: SpotSchedule) -> Iterator[Headline]:
        sources = schedule.profit_by_source
        if schedule.real_time:
            yield self.money("clawback", "Clawback", schedule, -sources["clawback"])
            return
        paid = self.case.delivery.step_h * schedule.position_mw @ clearing(self.case, schedule).price
        label = f"Day-ahead profit at the {'cleared' if self.case.cleared else 'forecast'} price"
        yield self.money("cleared_profit", label, schedule, schedule.profit - sources["day_ahead"] + paid)
