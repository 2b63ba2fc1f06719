"""The risk strategy bids a position and reserve. On the day it deploys only what its plan has held."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case.edit.variants import with_market
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Near
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule
from vppdesk.strategies.trader import Commitments, Pledged, ReserveSale, Terms, Trader


@final
class RiskTrader(Trader, of=RiskOptions):
    def pledged(self, schedule: RiskSchedule) -> Pledged:
        return Pledged(
            up_mw=schedule.held_up_mw,
            down_mw=schedule.held_down_mw,
            connection_up_mw=schedule.sold_up_mw,
            connection_down_mw=schedule.sold_down_mw,
        )

    def reserve(self) -> list[ReserveSale]:
        options = self.case.options(RiskOptions)
        up, down = options.sell_up_price, options.sell_down_price
        return [
            *([] if up is None else [ReserveSale("sold_up_mw", "up", up, "MW/h")]),
            *([] if down is None else [ReserveSale("sold_down_mw", "down", down, "MW/h")]),
        ]

    def terms(self, commitments: Commitments) -> Terms:
        terms, plan = super().terms(commitments), commitments.plan and commitments.plan.as_planned()
        case, sold_mw = terms.case, np.array(commitments.cleared.position_mw)
        if plan:
            case = with_market(self.certain(), bid_minutes=None, rules=None)
            # A remainder is no reason for the penalty on imbalance that no reserve covers.
            sold_mw = np.where(
                np.abs(sold_mw - plan.position_mw) <= self.leeway_mw, plan.position_mw, sold_mw
            )
        fixed = replace(
            terms.fixed,
            volumes={**terms.fixed.volumes, "position_mw": Near(sold_mw)},
            schedule=plan,
            is_cleared=True,
        )
        day = replace(forecast_alone(terms.case), outages=(commitments.outage,))
        # It is the position that holds the imbalance down, and not the forecasts' errors.
        return Terms(with_market(case, imbalance_by_choice=True), fixed, day, terms.notes)
