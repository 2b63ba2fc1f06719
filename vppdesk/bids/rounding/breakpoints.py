"""Fitting a curve's breakpoints to the market: few enough, on the tick, and clear of scenarios' prices."""

from dataclasses import replace

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.curve import most_steps
from vppdesk.bids.lots import tidy, up_to
from vppdesk.bids.products import mean_over
from vppdesk.core.arrays import Floats, Ints
from vppdesk.market.rules import MarketRules
from vppdesk.scenarios import Scenarios
from vppdesk.scenarios.scenarios import forecast_alone

_NEAREST_FIRST = np.array(sorted(range(-50, 51), key=abs))


def with_market_breakpoints(bids: Bids, scenarios: Scenarios) -> Bids:
    most = most_steps(bids.rules)
    if most is not None and bids.price.shape[1] > most:
        bids = _with_largest_steps(bids, most)
    prices = np.concatenate([_prices(bids, scenarios), _prices(bids, forecast_alone(bids.case))])
    moved = [
        [_on_tick(price, seen, bids.rules) for price in row]
        for row, seen in zip(bids.price, np.sort(prices.T), strict=True)
    ]
    return replace(bids, price=np.sort(np.reshape(moved, bids.price.shape)))


def bands(bids: Bids, scenarios: Scenarios) -> Ints:
    """The band that clears, by scenario and bid interval."""
    band: Ints = (bids.price <= _prices(bids, scenarios)[:, :, None]).sum(axis=2)
    return band


def _prices(bids: Bids, scenarios: Scenarios) -> Floats:
    return tidy(mean_over(scenarios.values(bids.case.market.price), bids.intervals))


def _with_largest_steps(bids: Bids, most: int) -> Bids:
    """The volumes are only a guess, until the model is solved again."""
    kept = np.sort(np.argsort(-np.diff(bids.volume_mw), kind="stable")[:, :most])
    volume_mw = np.take_along_axis(bids.volume_mw, np.pad(kept + 1, ((0, 0), (1, 0))), axis=1)
    return replace(bids, price=np.take_along_axis(bids.price, kept, axis=1), volume_mw=volume_mw)


def _on_tick(price: float, seen: Floats, rules: MarketRules) -> float:
    """The nearest tick at which each price in `seen` clears whole, and if possible in the band it had.

    Lines and limit orders leave the tick below a step open: a price in there would clear only in part.
    """
    tick = rules.price_tick
    lowest = None if rules.price_floor is None else rules.price_floor + tick
    ticks = tidy(np.clip(up_to(np.array(price), tick) + _NEAREST_FIRST * tick, lowest, rules.price_cap))
    below = np.searchsorted(seen, ticks)
    splits_one = (np.searchsorted(seen, tidy(ticks - tick), side="right") < below) & (rules.curve != "steps")
    moves_one = below != np.searchsorted(seen, price)
    return float(ticks[np.argmin(2 * splits_one + moves_one)])
