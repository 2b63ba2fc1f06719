"""The sizes between which the solver chooses for each reserve product."""

import numpy as np

from vppdesk.bids.bids import Bids, ReserveOffer
from vppdesk.bids.lots import NOISE_MW, away_from_zero, smallest_mw, toward_zero
from vppdesk.bids.products import by_period, mean_over, period_counts
from vppdesk.core.arrays import Floats
from vppdesk.market.rules import ReserveRules
from vppdesk.schedule.fixed import Either, Volume
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of


def reserve_choices(bids: Bids, schedule: Schedule, *, may_drop: bool) -> dict[Volume, Either]:
    if bids.reserve_rules is None:
        return {}
    stretches, choices = bids.reserve_products, {}
    blocks = np.repeat(np.arange(len(stretches)), period_counts(stretches))
    for offer, sale in zip(bids.reserve, trader_of(bids.case).reserve(), strict=True):
        mean_mw = mean_over(getattr(schedule, offer.volume), stretches)
        lower, upper = _around(offer, mean_mw, sale.least_mw, bids.reserve_rules)
        if may_drop:
            lower, upper = np.zeros_like(lower), lower
        choices[offer.volume] = Either(by_period(lower, stretches), by_period(upper, stretches), blocks)
    return choices


def _around(
    offer: ReserveOffer, mean_mw: Floats, least_mw: float, rules: ReserveRules
) -> tuple[Floats, Floats]:
    """What is held through the whole product, and a larger size if the schedule holds more at times."""
    lower = toward_zero(offer.mw, rules)
    lower = np.where(lower < least_mw - NOISE_MW, 0.0, lower)
    next_size = np.maximum(lower + (rules.lot_mw or 0.0), max(least_mw, smallest_mw(rules)))
    upper = away_from_zero(np.maximum(toward_zero(mean_mw, rules), next_size), rules)
    return lower, np.where(mean_mw > lower + NOISE_MW, upper, lower)
