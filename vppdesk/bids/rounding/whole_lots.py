"""From a schedule to bids that the market takes and the plant can still deliver.

Each energy volume goes to the nearest lot and the dispatch stays, so the remainder is a small imbalance.
Reserve has to be held exactly, so there the model is solved again, and chooses between two sizes.
"""

from dataclasses import replace

import numpy as np

from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.bids import Bids
from vppdesk.bids.blocks import blocks_on_lots
from vppdesk.bids.lots import NOISE_MW, allowed_around, smallest_mw, toward_zero
from vppdesk.bids.offers.prices import price_offers
from vppdesk.bids.rounding.breakpoints import bands, with_market_breakpoints
from vppdesk.bids.rounding.reserve_lots import reserve_choices
from vppdesk.bids.rounding.size import with_word_on_size
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.bids.validation.delivery import audit_faults, dispatch_on, judged, reserve_not_held
from vppdesk.bids.validation.faults import connection_mw
from vppdesk.bids.validation.verdict import BidError, CheckedBids
from vppdesk.core.monitor import Monitor
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule


def prepare_bids(result: Result, *, monitor: Monitor = Monitor()) -> CheckedBids:
    """A result's bids under its market's rules. It solves again only if reserve or bands have to move.

    Bids that may not be exported come back with their `faults`. Raises `BidError` if there are none at all.
    """
    schedule = result.schedule
    if schedule is None:
        raise BidError(f"There are no bids: the solve ended as {result.status}.")
    if is_real_time(result):
        raise BidError("There are no bids: the auction has cleared, and this is the real-time dispatch.")
    exact = unrounded_bids(result.case, schedule)
    wanted = with_market_breakpoints(exact, schedule.scenarios) if exact.form == "curve" else exact
    if not result.is_sound:
        faults = tuple(audit_faults(result))
        return CheckedBids(bids=on_lots(wanted), optimum=result, delivery=None, faults=faults)
    delivery = result
    if _moves_bands(exact, wanted, schedule) or any(reserve_not_held(on_lots(wanted), schedule)):
        delivery = _solved_again(result, schedule, wanted, monitor)
        if delivery.schedule:
            wanted = unrounded_bids(result.case, delivery.schedule)
    bids = on_lots(replace(wanted, offers=price_offers(result, monitor=monitor)))
    bids = replace(bids, blocks=blocks_on_lots(bids, schedule, schedule))
    return with_word_on_size(judged(result, bids, delivery), exact)


def on_lots(bids: Bids) -> Bids:
    """Each volume by itself on an allowed value: the nearest, or toward zero where more would be a risk."""
    wanted_mw, (lower, upper) = bids.volume_mw, allowed_around(bids.volume_mw, bids.rules)
    volume_mw = np.where(upper - wanted_mw < wanted_mw - lower, upper, lower)
    lowest, highest = connection_mw(bids)
    volume_mw = np.where(volume_mw > highest + 10 * NOISE_MW, lower, volume_mw)
    volume_mw = np.where(volume_mw < lowest - 10 * NOISE_MW, upper, volume_mw)
    # More than the volume that a limit was chosen for might tip the price.
    if bids.form == "limit" or np.abs(wanted_mw).max() < smallest_mw(bids.rules):
        volume_mw = toward_zero(wanted_mw, bids.rules)
    rules = bids.reserve_rules
    reserve = (replace(offer, mw=toward_zero(offer.mw, rules)) if rules else offer for offer in bids.reserve)
    return replace(bids, volume_mw=volume_mw, reserve=tuple(reserve))


def _moves_bands(exact: Bids, wanted: Bids, schedule: Schedule) -> bool:
    days = (schedule.scenarios, forecast_alone(exact.case)) if exact.form == "curve" else ()
    is_thinned = exact.price.shape != wanted.price.shape
    return is_thinned or any((bands(exact, each) != bands(wanted, each)).any() for each in days)


def _solved_again(optimum: Result, schedule: Schedule, wanted: Bids, monitor: Monitor) -> Result:
    """The first attempt is quick and mostly enough."""
    for running, may_drop in ((schedule.running, False), ({}, False), ({}, True)):
        fixed = Fixed(volumes=reserve_choices(wanted, schedule, may_drop=may_drop), running=running)
        delivery = dispatch_on(optimum, wanted, fixed, monitor, explain=may_drop)
        if delivery.schedule:
            break
    return delivery
