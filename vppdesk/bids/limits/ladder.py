"""The steps on one side of the planned volumes: the assets' moves in merit order, on lots and ticks.

Within this module the side's direction is positive, so a ladder always climbs.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.curve import Curve
from vppdesk.bids.limits.room import Room, room
from vppdesk.bids.limits.steps import LimitStep
from vppdesk.bids.lots import down_to, smallest_mw, tidy, up_to
from vppdesk.bids.products import by_period, first_periods, mean_over, period_counts
from vppdesk.bids.unrounded import expected_price
from vppdesk.core.arrays import Floats, Ints
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule import Schedule
from vppdesk.schedule.result import Result
from vppdesk.strategies.trader import trader_of

_NOISE_SHARE = 1e-6
_MOST_RAISED_PRICES = 30


class Rung(NamedTuple):
    cost: float
    volume_mw: float
    """How far the moves up to this one take the volume."""
    least_mw: float
    """Its lumps leave the volume no nearer to the plan than this."""


def ladders(bids: Bids, delivery: Result, sign: int) -> list[list[LimitStep]]:
    """By bid interval, from the planned volume outward: downward if `sign` is −1, and upward if it is 1."""
    schedule, curves = delivery.schedule, [bids.planned_curve(row) for row in range(len(bids.intervals))]
    assert schedule
    outer_mw = np.array([curve.volumes_mw[0 if sign < 0 else -1] for curve in curves])
    noise_mw = _NOISE_SHARE * max(np.abs(mw).max() for mw in [outer_mw, *schedule.planned.power_mw.values()])
    free = room(delivery, _best_fitting(bids, schedule, outer_mw), sign, noise_mw)
    if free is None:
        return [[] for _ in curves]
    expected = mean_over(expected_price(bids.case, schedule), bids.intervals)
    market, forecast = bids.case.market, forecast_alone(bids.case)
    export_fee, import_fee = (
        mean_over(forecast.values(fee)[0], bids.intervals)
        for fee in (market.export_fee_per_mwh, market.import_fee_per_mwh)
    )
    found = []
    for row, rungs in enumerate(_rungs(bids, free, sign, expected, noise_mw)):
        fees = (export_fee[row], -import_fee[row])[::-sign]
        levels = list(_levels(bids, sign * outer_mw[row], rungs, fees, noise_mw))
        prices = _on_ticks(bids, np.array([cost for cost, _ in levels]), curves[row], sign, expected, row)
        by_price = dict(zip(prices.tolist(), (mw for _, mw in levels), strict=True))
        sizes = tidy(sign * np.diff([sign * outer_mw[row], *by_price.values()])).tolist()
        found.append(
            [LimitStep(*step) for step in zip(by_price, sizes, strict=True) if not math.isnan(step[0])]
        )
    return found


def _best_fitting(bids: Bids, schedule: Schedule, outer_mw: Floats) -> Ints:
    """By period, the scenario whose dispatch stands behind the outer volume.

    Of those that clear that volume, it misses its bids least over the day. A tie goes to the likeliest.
    """
    net_mw = schedule.planned.net_export_mw - trader_of(bids.case).pledged(schedule).beside_mw
    if len(net_mw) == 1:
        return np.zeros(bids.case.delivery.periods, dtype=int)
    missed_mw = np.abs(net_mw - schedule.cleared_mw).sum(axis=1).round(6)
    order = np.lexsort((-schedule.scenarios.probability, missed_mw))
    off_mw = mean_over(np.abs(schedule.cleared_mw - by_period(outer_mw, bids.intervals)), bids.intervals)
    return np.repeat(order[off_mw[order].round(6).argmin(axis=0)], period_counts(bids.intervals))


def _rungs(bids: Bids, free: Room, sign: int, expected: Floats, noise_mw: float) -> list[list[Rung]]:
    """By bid interval. A volume has to be within reach in each of the interval's periods."""
    firsts, counts, periods = first_periods(bids.intervals), period_counts(bids.intervals), len(free.start_mw)
    costs, rungs = mean_over(free.cost, bids.intervals), [list[Rung]() for _ in firsts]
    far_mw, lumps_mw = free.start_mw, np.zeros(periods)
    for move in np.argsort(sign * costs, axis=0, kind="stable"):
        at, cost = (np.repeat(move, counts), np.arange(periods)), costs[move, np.arange(len(firsts))]
        needed_mw = lumps_mw + free.lump_mw[at]
        is_within = (free.lump_mw[at] <= 0) | (free.start_mw + needed_mw <= free.bound_mw + noise_mw)
        fits = np.logical_and.reduceat(is_within, firsts)
        far_mw = far_mw + free.move_mw[at] * np.repeat(fits, counts)
        lumps_mw = np.where(np.repeat(fits, counts), needed_mw, lumps_mw)
        reached = np.minimum.reduceat(np.minimum(far_mw, free.bound_mw), firsts)
        least = np.maximum.reduceat(np.where(lumps_mw > 0, free.start_mw + lumps_mw, -np.inf), firsts)
        # An asset that this scenario has turned off may still be sold in the bid, and then has to go too.
        is_sold_anyway = (
            np.logical_or.reduceat(free.is_variable[at], firsts) & (cost <= expected) & (sign < 0)
        )
        moves = np.logical_or.reduceat(free.move_mw[at] > noise_mw, firsts)
        for row in np.flatnonzero(fits & (moves | is_sold_anyway)).tolist():
            rungs[row].append(Rung(cost[row], reached[row], least[row]))
    return rungs


def _levels(
    bids: Bids, planned_mw: float, rungs: list[Rung], fees: tuple[float, ...], noise_mw: float
) -> Iterator[tuple[float, float]]:
    """Each step's cost and the volume after it. `fees` add to the cost, below zero volume and above."""
    lot_mw, smallest = bids.rules.lot_mw, smallest_mw(bids.rules)
    shortest_mw, last_mw = max(smallest - noise_mw, 10 * noise_mw), planned_mw
    for cost, volume_mw, least_mw in rungs:
        volume_mw = float(down_to(np.array(volume_mw + noise_mw), lot_mw) if lot_mw else round(volume_mw, 9))
        if abs(volume_mw) < shortest_mw:
            volume_mw = 0.0 if volume_mw > -10 * noise_mw else -smallest
        least_mw -= (lot_mw or 0.0) + noise_mw
        if volume_mw - last_mw <= shortest_mw or volume_mw < least_mw:
            continue
        if fees[0] != fees[1] and min(-last_mw, volume_mw) > shortest_mw and least_mw <= 0:
            yield cost + fees[0], (last_mw := 0.0)
        below = np.clip(-last_mw / (volume_mw - last_mw), 0, 1)
        yield cost + below * fees[0] + (1 - below) * fees[1], (last_mw := volume_mw)


def _on_ticks(bids: Bids, costs: Floats, planned: Curve, sign: int, expected: Floats, row: int) -> Floats:
    """Beyond the planned curve's own steps. NaN where no price that the market allows would reach a step."""
    rules, tick = bids.rules, bids.rules.price_tick
    floor = -np.inf if rules.price_floor is None else rules.price_floor
    cap = np.inf if rules.price_cap is None else rules.price_cap
    prices = up_to(costs, tick)
    if sign < 0:
        prices = np.minimum.accumulate(prices.clip(None, min([cap, *planned.prices])))
        return np.where(prices > floor, prices, np.nan)
    # The plan has its reasons to keep what would pay at the expected price. Round prices keep a grid narrow.
    unit = 10.0 ** math.ceil(math.log10(max(np.abs(expected).max() / _MOST_RAISED_PRICES, tick)))
    raised = up_to(up_to(expected[row : row + 1] + tick, unit), tick)
    prices = prices.clip(max([floor + tick, *planned.prices]))
    prices = np.where(prices < expected[row] - tick / 2, raised, prices + tick * (prices <= expected[row]))
    prices = tidy(np.maximum.accumulate(prices))
    return np.where(prices <= cap, prices, np.nan)
