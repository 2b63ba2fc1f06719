"""Checking bids that the operator has changed by hand."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.blocks import blocks_on_lots
from vppdesk.bids.products import by_period
from vppdesk.bids.rounding.whole_lots import on_lots
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.bids.validation.delivery import audit_faults, dispatch_on, judged
from vppdesk.bids.validation.faults import Cell, Fault, fault_at, rule_faults
from vppdesk.bids.validation.verdict import CheckedBids, shortfall_mw
from vppdesk.case.edit.variants import with_market
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.monitor import Monitor
from vppdesk.core.wording import amount
from vppdesk.schedule.fixed import Fixed, Near, Volume
from vppdesk.schedule.result import Result
from vppdesk.strategies.trader import trader_of

_UNTOUCHED_WEIGHT = 3.0
"""So that a miss is laid at the door of an edit, wherever it can be."""
_NOISE_SHARE = 1e-3


def check_bids(prepared: CheckedBids, bids: Bids, *, monitor: Monitor = Monitor()) -> CheckedBids:
    """Fix a changed copy of `prepared.bids`, dispatch again and audit. Nothing is rounded."""
    optimum, case, trader = prepared.optimum, bids.case, trader_of(bids.case)
    faults = (*audit_faults(optimum), *rule_faults(bids))
    if trader.energy is None and not np.array_equal(bids.volume_mw, prepared.bids.volume_mw):
        faults += (Fault(f"The {case.strategy} strategy's energy follows from its reserve. Change that."),)
    if not faults and trader.has_blocks and np.array_equal(bids.volume_mw, prepared.bids.volume_mw):
        return judged(optimum, bids, optimum, edited=True)
    if not faults:
        edit = _Edit(prepared, bids, monitor)
        delivery = edit.nearest(bids, trader.leeway_mw)
        faults = tuple(edit.faults(delivery))
    if faults:
        return CheckedBids(bids=bids, optimum=optimum, delivery=None, faults=faults, edited=True)
    if delivery.schedule and optimum.schedule and bids.blocks:
        kept = {block.profile for block in bids.blocks}
        bids = replace(bids, blocks=blocks_on_lots(bids, optimum.schedule, delivery.schedule, kept))
    if delivery.schedule and trader.energy is None:
        bids = replace(bids, volume_mw=on_lots(unrounded_bids(case, delivery.schedule)).volume_mw)
    changed_rows = np.flatnonzero(edit.is_touched).tolist()
    return judged(optimum, bids, delivery, edited=True, changed_rows=changed_rows)


class _Edit:
    def __init__(self, prepared: CheckedBids, bids: Bids, monitor: Monitor) -> None:
        self.prepared, self.bids, self.monitor, self.trader = prepared, bids, monitor, trader_of(bids.case)
        changed = np.c_[bids.volume_mw != prepared.bids.volume_mw, bids.price != prepared.bids.price]
        self.is_touched = changed.any(axis=1, keepdims=True)
        self.rounded_off_mw = _shortfall_mw(prepared.bids, prepared.delivery)

    def nearest(self, bids: Bids, leeway_mw: float = 0.0) -> Result:
        """A bid that has not been touched keeps its remainder, and one that has may leave any."""

        def as_scheduled(by_row: Floats) -> Floats:
            values = np.broadcast_to(by_row, bids.volume_mw.shape)
            return by_period(values if bids.form == "curve" else values[:, 0], bids.intervals)

        volumes: dict[Volume, Floats | Near] = {
            offer.volume: by_period(offer.mw, bids.reserve_products) for offer in bids.reserve
        }
        if self.trader.energy:
            aim_mw = bids.volume_mw - ~self.is_touched * self.rounded_off_mw
            weight = np.where(self.is_touched, 1.0, _UNTOUCHED_WEIGHT)
            volumes[self.trader.energy] = Near(as_scheduled(aim_mw), weight=as_scheduled(weight))
        leeway = as_scheduled(np.where(self.is_touched, leeway_mw, 0.0))
        return dispatch_on(
            self.prepared.optimum, bids, Fixed(volumes=volumes), self.monitor, leeway_mw=leeway
        )

    def faults(self, delivery: Result) -> Iterator[Fault]:
        """With imbalance by choice a miss is only priced. The optimum may plan one; no edit may add to it."""
        bids, case, leeway_mw = self.bids, self.bids.case, self.trader.leeway_mw
        if delivery.schedule is None or self.trader.energy is None:
            return
        strict = replace(bids, case=with_market(case, imbalance_by_choice=False))
        by_choice = case.market.imbalance_by_choice and self.trader.premiums() and self.is_touched.any()
        if by_choice:
            delivery = self.nearest(strict, leeway_mw)
        if delivery.schedule is None:
            yield Fault("No dispatch was found in time that tells whether these bids can be delivered.")
        if not (is_missed := self._is_missed(delivery)).any():
            return
        if leeway_mw:  # So that none of the miss is hidden in remainders.
            exact = self.nearest(strict)
            if self._is_missed(exact).any():
                delivery, is_missed = exact, self._is_missed(exact)
        missed_mwh, before = _missed_mwh(bids, delivery), replace(self.prepared.bids, case=strict.case)
        if by_choice and missed_mwh <= (1 + _NOISE_SHARE) * _missed_mwh(before, self.nearest(before)):
            return
        when = case.delivery.spans(by_period(is_missed.sum(axis=1), bids.intervals) > 0)
        yield Fault(f"The plant cannot deliver {amount(missed_mwh, 'MWh')} of these bids, in {when}.")
        nearest_mw = (bids.volume_mw - _shortfall_mw(bids, delivery)).round(4)
        for row, band in np.argwhere(is_missed).tolist():
            nearest = amount(nearest_mw[row, band], "MW")
            message = f"cannot be delivered. With the other bids, the nearest is {nearest}."
            yield fault_at(bids, Cell("volume_mw", row, band), message)

    def _is_missed(self, delivery: Result) -> Bools:
        leeway_mw = np.maximum(self.trader.leeway_mw, np.abs(self.rounded_off_mw))
        return np.abs(_shortfall_mw(self.bids, delivery)) > (1 + _NOISE_SHARE) * leeway_mw


def _shortfall_mw(bids: Bids, delivery: Result | None) -> Floats:
    return shortfall_mw(bids, delivery.schedule) if delivery and delivery.schedule else 0 * bids.volume_mw


def _missed_mwh(bids: Bids, delivery: Result) -> float:
    return float(np.abs(_shortfall_mw(bids, delivery)).max(axis=1) @ [each.hours for each in bids.intervals])
