"""The balancing strategy bids a position, holds its contract, and offers balancing energy nearer the time."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_strategy
from vppdesk.core.arrays import Floats
from vppdesk.market.contracts import contracted_mw
from vppdesk.market.spec import Cleared
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule
from vppdesk.strategies.trader import BalancingOffers, Commitments, Pledged, Terms, Trader


@final
class BalancingTrader(Trader, of=BalancingOptions):
    def pledged(self, schedule: BalancingSchedule) -> Pledged:
        """Selling more would use up the offer that the contract promises."""
        return Pledged(most_mw=np.where(schedule.contract_mw > 0, schedule.position_mw, np.inf))

    def balancing_offers(self, schedule: BalancingSchedule) -> BalancingOffers | None:
        """Plain day-ahead bidding makes none."""
        options, promised_mw = self.case.options(BalancingOptions), schedule.contract_mw
        if not (options.activation_probability or promised_mw.any()):
            return None
        return BalancingOffers(
            schedule.up_mw, schedule.down_mw, promised_mw, options.up_premium, options.down_discount
        )

    def always_called(self) -> Case:
        given = self.case.strategies.balancing
        premiums = (
            given.model_dump(include={"up_premium", "down_discount"}, exclude_unset=True) if given else {}
        )
        return with_strategy(self.case, BalancingOptions(activation_probability=1, **premiums))

    def premiums(self) -> tuple[float | str, float | str] | None:
        premium = self.case.options(BalancingOptions).imbalance_premium
        return None if premium is None else (premium, premium)

    def promised_mw(self, cleared: Cleared) -> Floats:
        return contracted_mw(self.case, self.case.options(BalancingOptions).plan)

    def terms(self, commitments: Commitments) -> Terms:
        terms, share = super().terms(commitments), commitments.reserve_share
        rows = tuple(row.model_copy(update={"mw": share * row.mw}) for row in self.case.contract_plans)
        return replace(terms, case=terms.case.model_copy(update={"contract_plans": rows}))
