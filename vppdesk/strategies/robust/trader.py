"""The robust strategy sells reserve day-ahead, and trades energy once the day is known."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.market.contracts import contracted_mw
from vppdesk.market.spec import Cleared
from vppdesk.schedule.fixed import Either
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule
from vppdesk.strategies.trader import Commitments, Pledged, ReserveSale, Terms, Trader


@final
class RobustTrader(Trader, of=RobustOptions):
    energy = None
    note = "The energy bids are the worst case's trade. A better day leaves more to sell or less to buy."

    def pledged(self, schedule: RobustSchedule) -> Pledged:
        """It never buys while it delivers reserve, and a sale earns its own price, not the auction's."""
        reserve_mw = schedule.reserve_mw
        least_mw = np.where(reserve_mw > 1e-6 * reserve_mw.max(), 0.0, -np.inf)
        return Pledged(beside_mw=reserve_mw, least_mw=least_mw, most_mw=schedule.position_mw.clip(0))

    def reserve(self) -> list[ReserveSale]:
        options = self.case.options(RobustOptions)
        is_signed = options.plan is not None
        return [
            ReserveSale("reserve_mw", "up", options.reserve_price, "MWh", options.min_reserve_mw, is_signed)
        ]

    def metered_mw(self, schedule: RobustSchedule) -> Floats:
        return schedule.as_planned().position_mw[None]

    def promised_mw(self, cleared: Cleared) -> Floats:
        plan = self.case.options(RobustOptions).plan
        return contracted_mw(self.case, plan) if plan else super().promised_mw(cleared)

    def certain(self) -> Case:
        return with_options(super().certain(), renewable_error=0.0, demand_error=0.0, budget_h=None)

    def terms(self, commitments: Commitments) -> Terms:
        terms, share = super().terms(commitments), commitments.reserve_share
        trade = (
            "The robust strategy trades freely at its own prices, so a deviation is what is left to trade."
        )
        terms = replace(terms, notes=(trade, *terms.notes))
        if share == 1:
            return terms
        mw = self.promised_mw(commitments.cleared)
        eased = with_options(terms.case, plan=None, min_reserve_mw=0.0, min_off_h=0.0)
        if share or commitments.plan:
            return replace(terms, case=eased, fixed=replace(terms.fixed, volumes={"reserve_mw": share * mw}))
        where_it_can = replace(terms.fixed, volumes={"reserve_mw": Either(np.zeros_like(mw), mw)})
        return replace(terms, case=with_options(eased, min_on_h=0.0), fixed=where_it_can)
