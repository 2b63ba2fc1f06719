"""The robust strategy in the studies."""

import math
from collections.abc import Iterator
from typing import final

import numpy as np

from vppdesk.report.elements.headline import Headline
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule
from vppdesk.studies.contracts.terms import ReserveTerms
from vppdesk.studies.rules import Preset, StudyRules


@final
class RobustStudies(StudyRules, of=RobustOptions):
    presets = (
        Preset(
            "battery-ratings",
            "Battery power and capacity, each halved",
            "the robust strategy and a battery",
            lambda _: {"battery_power_scale": (1, 0.5), "battery_energy_scale": (1, 0.5)},
            lambda case: case.batteries,
        ),
    )

    def measures(self, schedule: RobustSchedule) -> Iterator[Headline]:
        holds = schedule.reserve_mw > 1e-6 * schedule.reserve_mw.max()
        yield self.energy("up_mwh", "Up reserve sold", schedule, schedule.reserve_mw)
        yield Headline("reserve_blocks", "Reserve blocks", (np.diff(holds.astype(int), prepend=0) == 1).sum())

    def error_bands(self) -> dict[str, float]:
        options = self.case.options(RobustOptions)
        bands = {plant.forecast: options.renewable_error for plant in self.case.renewables}
        bands |= {load.forecast: options.demand_error for load in self.case.loads}
        return {name: band for name, band in bands.items() if isinstance(name, str) and band > 0}


@final
class RobustTerms(ReserveTerms, of=RobustOptions):
    least_cost = -math.inf  # A plan is free of the rules for blocks, and so may gain.
