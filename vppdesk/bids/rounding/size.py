"""Telling a plant that is too small for its market's lot, so that it never gets a silent sheet of zeros."""

from dataclasses import replace

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.position import volume_range
from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import NOISE_MW, smallest_mw
from vppdesk.bids.validation.faults import Fault
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.core.wording import amount


def with_word_on_size(checked: CheckedBids, exact: Bids) -> CheckedBids:
    """It is a fault if nothing is left to bid, and a note if either energy or reserve is."""
    bids, words = checked.bids, [*_energy_lost(checked, exact), *_reserve_lost(checked)]
    if not (words and checked.delivery):
        return checked
    offers_reserve = any(offer.mw.max() >= max(smallest_mw(bids.rules), NOISE_MW) for offer in bids.reserve)
    if offers_reserve or bids.blocks or bids.volume_mw.any():
        return replace(checked, notes=(*words, *checked.notes))
    return replace(checked, faults=(*map(Fault, words), *checked.faults), notes=())


def _energy_lost(checked: CheckedBids, exact: Bids) -> list[str]:
    rules, largest_mw = exact.rules, float(np.abs(exact.volume_mw).max())
    if largest_mw <= 10 * NOISE_MW or checked.bids.volume_mw.any():
        return []
    if np.abs(volume_range(exact.case, Inputs.of_forecast(exact.case))).max() >= smallest_mw(rules):
        return []
    return [
        f"The plant is too small for {rules.title}: its largest volume is {amount(largest_mw, 'MW')}, and "
        f"the least that can be bid is {amount(smallest_mw(rules), 'MW')}. Pool it with others, or choose "
        "the generic rules."
    ]


def _reserve_lost(checked: CheckedBids) -> list[str]:
    bids, schedule = checked.bids, checked.optimum.schedule
    largest_mw = max((float(getattr(schedule, offer.volume).max()) for offer in bids.reserve), default=0)
    if not bids.reserve_rules or largest_mw <= 10 * NOISE_MW or any(offer.mw.any() for offer in bids.reserve):
        return []
    return [
        f"The plant is too small for {bids.reserve_rules.title}: its reserve, up to "
        f"{amount(largest_mw, 'MW')}, fills no whole product, so none is offered."
    ]
