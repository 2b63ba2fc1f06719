"""The price-curve strategy bids a volume for each price band."""

from typing import final

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.strategies.price_curve.spec import PriceCurveOptions, PriceCurveSchedule
from vppdesk.strategies.trader import Trader


@final
class PriceCurveTrader(Trader, of=PriceCurveOptions):
    energy = "curve_mw"
    form = "curve"

    def volumes_mw(self, schedule: PriceCurveSchedule) -> Floats:
        return np.maximum.accumulate(schedule.curve_mw, axis=1)

    def breakpoints(self, schedule: PriceCurveSchedule) -> Floats:
        return schedule.breakpoints
