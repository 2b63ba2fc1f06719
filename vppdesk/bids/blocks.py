"""Profiles as block orders on the market's lots and ticks, and where such orders break its rules."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from vppdesk.audit import audit
from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import NOISE_MW, allowed_around, is_multiple, nearest, smallest_mw, tidy
from vppdesk.bids.products import by_period, first_periods
from vppdesk.bids.validation.faults import Fault, connection_mw
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount, counted
from vppdesk.engine.redispatch import without_noise
from vppdesk.market.blocks import has_gap
from vppdesk.schedule.block import Block
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of


def blocks_on_lots(
    bids: Bids, optimum: Schedule, base: Schedule, kept: Collection[int] | None = None
) -> tuple[Block, ...]:
    """Each profile as its difference from the base that is bid. One that rounding spoils is left out."""
    trader, rules = trader_of(bids.case), bids.rules
    profiles = {n: mw for n, mw in trader.profiles_mw(optimum).items() if kept is None or n in kept}
    if not profiles:
        return ()
    volumes = {n: _on_lots(bids, mw) for n, mw in profiles.items()}
    blocks = [
        replace(block, price=float(nearest(np.array(block.price), rules.price_tick)))
        for block in trader.blocks(optimum, base, volumes)
    ]
    spoilt = {block.profile for block in blocks if any(_faults_of(block, bids))}
    return tuple(block for block in blocks if block.profile not in spoilt)


def without_profile(bids: Bids, profile: int) -> Bids:
    return replace(bids, blocks=tuple(block for block in bids.blocks if block.profile != profile))


def with_blocks(optimum: Result, bids: Bids, delivery: Result) -> Result:
    """The delivery of the base, with the blocks cleared in every scenario as they are written."""
    trader = trader_of(bids.case)
    if not (trader.has_blocks and delivery.schedule):
        return delivery
    base_mw = by_period(bids.volume_mw[:, 0], bids.intervals)
    schedule = trader.with_blocks(optimum.schedule, delivery.schedule, base_mw, bids.blocks)
    return replace(delivery, schedule=schedule, audit=audit(delivery.case, schedule))


def block_faults(bids: Bids) -> Iterator[Fault]:
    return (Fault(fault, place=block.name) for block in bids.blocks for fault in _faults_of(block, bids))


def block_notes(checked: CheckedBids, delivery: Result) -> Iterator[str]:
    bids, schedule = checked.bids, delivery.schedule
    lost = trader_of(bids.case).profiles_mw(checked.optimum.schedule).keys() - {
        it.profile for it in bids.blocks
    }
    if lost and not checked.edited:
        yield (
            f"{counted(len(lost), 'profile is', 'profiles are')} left out: in the market's lots and ticks, "
            "nothing is left that it would take. Is the plant smaller than a lot?"
        )
    if bids.blocks and schedule:
        left_mw = without_noise(schedule.cleared_mw - schedule.as_planned().cleared_mw, schedule)
        if left_mw.any():
            most = amount(np.abs(left_mw).max(), "MW")
            yield f"In whole lots, a profile is up to {most} off its dispatch. That counts as imbalance."


def _on_lots(bids: Bids, position_mw: Floats) -> Floats:
    """The nearest allowed difference that keeps the position within the grid's limits."""
    wanted = position_mw[first_periods(bids.intervals), None] - bids.volume_mw
    lower, upper = allowed_around(np.where(np.abs(wanted) > 10 * NOISE_MW, wanted, 0.0), bids.rules)
    lowest, highest = (limit - bids.volume_mw for limit in connection_mw(bids))
    is_up = (upper - wanted < wanted - lower) & (upper <= highest + NOISE_MW) | (lower < lowest - NOISE_MW)
    return by_period(tidy(np.where(is_up, upper, lower))[:, 0], bids.intervals)


def _faults_of(block: Block, bids: Bids) -> Iterator[str]:
    rules, price, mw = bids.rules, np.array(block.price), np.abs(block.mw[block.mw != 0])
    if not is_multiple(price, rules.price_tick) or price != np.clip(
        price, rules.price_floor, rules.price_cap
    ):
        yield f"its limit must be a multiple of {rules.price_tick:g} between the price floor and the cap."
    if (rules.lot_mw and not is_multiple(mw, rules.lot_mw).all()) or (
        mw < smallest_mw(rules) - NOISE_MW
    ).any():
        yield f"its volumes must be whole lots of at least {smallest_mw(rules):g} MW."
    if not rules.block_gaps and has_gap(block.mw):
        yield "the market allows no gap in a block."
    if block.parent and not rules.child_carries_parent:
        yield "in this market its parent could be accepted without it."
