"""The spot strategy in the studies."""

from collections.abc import Collection, Iterator
from typing import final

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.headline import Headline
from vppdesk.scenarios import forecast_alone
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule
from vppdesk.strategies.trader import ASSUMED_PREMIUM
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
        Preset(
            "risk-weights",
            "Weight on bad days, day-ahead and in real time",
            "the spot strategy with a real-time price and an allowed deviation",
            lambda _: {"risk_weight": (0.4, 1, 2), "real_time_risk_weight": (0.4, 1, 2)},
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

    def in_history(self, actual: Collection[str]) -> tuple[Case, list[str]]:
        if self.case.options(SpotOptions).settles_in_real_time(actual):
            return self.case, []
        note = (
            "Without real-time prices and a deviation band, the plant keeps to its purchase. "
            f"What it misses costs a premium of {100 * ASSUMED_PREMIUM:g} %."
        )
        return with_options(self.case, real_time_price=None), [note]

    def with_foresight(
        self, known: Case, worth: Floats, actual: Collection[str]
    ) -> list[tuple[Case, Floats]]:
        """It bids to the edge of the band, on the side where real time makes that pay."""
        options = self.case.options(SpotOptions)
        band = options.settles_in_real_time(actual) * (options.allowed_deviation or 0.0)
        return [
            (known, worth - band * np.abs(forecast_alone(known).values(options.real_time_price)[0] - worth))
        ]
