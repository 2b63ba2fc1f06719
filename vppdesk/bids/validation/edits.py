"""Checking bids that the operator has changed by hand."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.position import volume_range
from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import NOISE_MW
from vppdesk.bids.products import by_period, first_periods
from vppdesk.bids.rounding.whole_lots import on_lots
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.bids.validation.delivery import as_scheduled, audit_faults, deliver, energy_volume, judged
from vppdesk.bids.validation.faults import Cell, Fault, fault_at, rule_faults
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import Monitor
from vppdesk.core.wording import amount
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.result import Result
from vppdesk.strategies.balancing.spec import BalancingSchedule
from vppdesk.strategies.price_curve.spec import PriceCurveSchedule


def check_bids(prepared: CheckedBids, bids: Bids, *, monitor: Monitor = Monitor()) -> CheckedBids:
    """Fix a changed copy of `prepared.bids`, dispatch again and audit. Nothing is rounded."""
    optimum, volume = prepared.optimum, energy_volume(bids)
    faults = (*audit_faults(optimum), *rule_faults(bids))
    faults = faults or tuple(_beyond_the_plant(optimum, bids))
    if volume is None and not np.array_equal(bids.volume_mw, prepared.bids.volume_mw):
        faults += (Fault("The robust strategy's energy bids follow from its reserve. Change that instead."),)
    if faults:
        return CheckedBids(bids=bids, optimum=optimum, delivery=None, faults=faults, edited=True)
    volumes: dict[Volume, Floats] = {
        offer.volume: by_period(offer.mw, bids.reserve_products) for offer in bids.reserve
    }
    if volume:
        # A remainder that was allowed stays where the bid has not been touched.
        remainder_mw = prepared.remainder_mw[:, None] * (bids.volume_mw == prepared.bids.volume_mw)
        volumes[volume] = as_scheduled(bids, bids.volume_mw + remainder_mw)
    delivery = deliver(optimum, bids, volumes, monitor, explain=True)
    if volume is None and delivery.schedule:
        bids = replace(bids, volume_mw=on_lots(unrounded_bids(bids.case, delivery.schedule)).volume_mw)
    return judged(optimum, bids, delivery, edited=True)


def _beyond_the_plant(optimum: Result, bids: Bids) -> Iterator[Fault]:
    """Where an imbalance is only priced, no failed dispatch would point to such a volume."""
    if not isinstance(optimum.schedule, BalancingSchedule | PriceCurveSchedule):
        return
    sides = volume_range(optimum.case, Inputs.of_scenarios(optimum.case, optimum.schedule))
    least, most = (side[first_periods(bids.intervals), None] for side in sides)
    nearest = bids.volume_mw.clip(least, most)
    for row, column in np.argwhere(np.abs(bids.volume_mw - nearest) > 10 * NOISE_MW).tolist():
        message = f"is beyond what the assets together can deliver, {amount(nearest[row, column], 'MW')}."
        yield fault_at(bids, Cell("volume_mw", row, column), message)
