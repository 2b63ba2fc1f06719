"""A schedule's day-ahead decisions as bids, with their prices on the tick and their volumes as they are."""

from typing import Literal

import numpy as np

from vppdesk.bids.bids import Bids, Form, ReserveOffer, offer_rules, reserve_products
from vppdesk.bids.lots import NOISE_MW, down_to, nearest, tidy, up_to
from vppdesk.bids.products import first_periods, least_over, mean_over, products
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.market.rulebook import market_rules
from vppdesk.market.rules import MarketRules, ReserveRules
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.price_curve.spec import PriceCurveSchedule
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule


def unrounded_bids(case: Case, schedule: Schedule) -> Bids:
    rules, firsts = market_rules(case), first_periods(products(case.delivery, case.bid_minutes))
    form: Form = "volume"
    volume_mw, price = schedule.position_mw[firsts, None], np.empty((len(firsts), 0))
    if isinstance(schedule, PriceCurveSchedule):
        form, price = "curve", schedule.breakpoints[firsts]
        volume_mw = np.maximum.accumulate(schedule.curve_mw[firsts], axis=1)
    elif isinstance(schedule, PriceMakerSchedule):
        form, price = "limit", _limit_prices(case, schedule, rules)[:, None]
    signed = isinstance(schedule, RobustSchedule) and case.options(RobustOptions).plan is not None
    offered_under = None if signed else offer_rules(case)
    return Bids(
        case=case,
        rules=rules,
        reserve_rules=offered_under,
        form=form,
        volume_mw=_without_noise(volume_mw),
        price=price,
        reserve=_reserve_offers(case, schedule, offered_under, signed),
    )


def expected_price(case: Case, schedule: Schedule) -> Floats:
    """By period: the forecast, or the price that a price-maker's own position brings about."""
    if isinstance(schedule, PriceMakerSchedule):
        return schedule.price
    price: Floats = forecast_alone(case).values(case.market.price)[0]
    return price


def _without_noise(volume_mw: Floats) -> Floats:
    return tidy(np.where(np.abs(volume_mw) < NOISE_MW / 10, 0.0, volume_mw))


def _limit_prices(case: Case, schedule: PriceMakerSchedule, rules: MarketRules) -> Floats:
    """One tick inside the chosen price, so that the bid does not rest on winning a tie."""
    intervals, tick = products(case.delivery, case.bid_minutes), rules.price_tick
    to_sell = down_to(least_over(schedule.price, intervals) - tick, tick)
    to_buy = up_to(-least_over(-schedule.price, intervals) + tick, tick)
    limit = np.where(schedule.position_mw[first_periods(intervals)] < -NOISE_MW, to_buy, to_sell)
    return np.clip(limit, rules.price_floor, rules.price_cap)


def _reserve_offers(
    case: Case, schedule: Schedule, rules: ReserveRules | None, signed: bool
) -> tuple[ReserveOffer, ...]:
    sold: list[tuple[Volume, Literal["up", "down"], float | str | None, str]] = []
    if isinstance(schedule, RobustSchedule):
        sold = [("reserve_mw", "up", case.options(RobustOptions).reserve_price, "MWh")]
    elif isinstance(schedule, RiskSchedule):
        options = case.options(RiskOptions)
        sold = [
            ("sold_up_mw", "up", options.sell_up_price, "MW/h"),
            ("sold_down_mw", "down", options.sell_down_price, "MW/h"),
        ]
    blocks, forecast, tick = (
        reserve_products(case, rules),
        forecast_alone(case),
        rules.price_tick if rules else 0.01,
    )
    return tuple(
        ReserveOffer(
            volume=volume,
            direction=direction,
            mw=_without_noise(least_over(getattr(schedule, volume), blocks)),
            price=nearest(mean_over(forecast.values(price)[0], blocks), tick),
            price_unit=f"{case.market.currency}/{per}",
            contracted=signed,
        )
        for volume, direction, price, per in sold
        if price is not None
    )
