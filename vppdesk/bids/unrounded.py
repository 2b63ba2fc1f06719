"""A schedule's day-ahead decisions as bids, with their prices on the tick and their volumes as they are."""

import numpy as np

from vppdesk.bids.bids import Bids, ReserveOffer, offer_rules, reserve_products
from vppdesk.bids.lots import NOISE_MW, down_to, nearest, tidy, up_to
from vppdesk.bids.products import first_periods, least_over, mean_over, products
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.market.rulebook import market_rules
from vppdesk.market.rules import MarketRules, ReserveRules
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of


def unrounded_bids(case: Case, schedule: Schedule) -> Bids:
    trader, rules = trader_of(case), market_rules(case)
    firsts = first_periods(products(case.delivery, case.bid_minutes))
    offered_under = None if any(sale.is_signed for sale in trader.reserve()) else offer_rules(case)
    is_limited = trader.form == "limit"
    return Bids(
        case=case,
        rules=rules,
        reserve_rules=offered_under,
        form=trader.form,
        volume_mw=_without_noise(trader.volumes_mw(schedule)[firsts]),
        price=_limits(case, schedule, rules)[:, None] if is_limited else trader.breakpoints(schedule)[firsts],
        reserve=_reserve_offers(case, schedule, offered_under),
    )


def expected_price(case: Case, schedule: Schedule) -> Floats:
    """By period: the forecast, or the price that the plant's own position brings about."""
    price: Floats = trader_of(case).prices(schedule, forecast_alone(case))[0]
    return price


def _without_noise(volume_mw: Floats) -> Floats:
    return tidy(np.where(np.abs(volume_mw) < NOISE_MW / 10, 0.0, volume_mw))


def _limits(case: Case, schedule: Schedule, rules: MarketRules) -> Floats:
    """One tick inside the chosen price, so that the bid does not rest on winning a tie."""
    intervals, tick = products(case.delivery, case.bid_minutes), rules.price_tick
    price = expected_price(case, schedule)
    to_sell = down_to(least_over(price, intervals) - tick, tick)
    to_buy = up_to(-least_over(-price, intervals) + tick, tick)
    limit = np.where(schedule.position_mw[first_periods(intervals)] < -NOISE_MW, to_buy, to_sell)
    return np.clip(limit, rules.price_floor, rules.price_cap)


def _reserve_offers(case: Case, schedule: Schedule, rules: ReserveRules | None) -> tuple[ReserveOffer, ...]:
    blocks, tick = reserve_products(case, rules), rules.price_tick if rules else 0.01
    return tuple(
        ReserveOffer(
            volume=sale.volume,
            direction=sale.direction,
            mw=_without_noise(least_over(getattr(schedule, sale.volume), blocks)),
            price=nearest(mean_over(forecast_alone(case).values(sale.price)[0], blocks), tick),
            price_unit=f"{case.market.currency}/{sale.per}",
            contracted=sale.is_signed,
        )
        for sale in trader_of(case).reserve()
    )
