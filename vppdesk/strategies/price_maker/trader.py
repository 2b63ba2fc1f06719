"""The price-maker bids a volume with a limit. Once the price is made, it is a plant like any other."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case.edit.variants import with_strategy
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.strategies.price_maker.spec import PriceMakerOptions, PriceMakerSchedule
from vppdesk.strategies.trader import Commitments, Terms, Trader


@final
class PriceMakerTrader(Trader, of=PriceMakerOptions):
    form = "limit"

    def prices(self, schedule: PriceMakerSchedule, days: Scenarios) -> Floats:
        """The rivals bid as expected, so the price holds."""
        return np.broadcast_to(schedule.price, days.shape)

    def terms(self, commitments: Commitments) -> Terms:
        terms = super().terms(commitments)
        return replace(terms, case=with_strategy(terms.case, BalancingOptions(activation_probability=0)))
