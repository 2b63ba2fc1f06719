"""From a schedule to bids that the market takes and the plant can still deliver.

Rounding each volume by itself would leave a battery short of its end level. So the solver chooses, for all
volumes at once, between the allowed one below and the one above.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from vppdesk.audit import audit
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import NOISE_MW, allowed_around, toward_zero
from vppdesk.bids.products import by_period
from vppdesk.bids.rounding.breakpoints import bands, with_market_breakpoints
from vppdesk.bids.rounding.choices import attempts
from vppdesk.bids.rounding.reserve_lots import reserve_choices
from vppdesk.bids.rounding.size import with_word_on_size
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.bids.validation.delivery import audit_faults, deliver, energy_volume, judged
from vppdesk.bids.validation.faults import Cell, fault_at
from vppdesk.bids.validation.verdict import BidError, CheckedBids
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.monitor import Monitor
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule.fixed import Either, Volume
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.price_curve.spec import PriceCurveSchedule


def prepare_bids(result: Result, *, monitor: Monitor = Monitor()) -> CheckedBids:
    """A result's bids under its market's rules. It solves again only if something has to be rounded.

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
    if _needs_no_solve(exact, wanted, schedule):
        checked = judged(result, on_lots(wanted), _with_breakpoints(result, schedule, wanted))
    else:
        checked = _round_by_solving(result, schedule, wanted, monitor)
    return with_word_on_size(checked, exact)


def _needs_no_solve(exact: Bids, wanted: Bids, schedule: Schedule) -> bool:
    rounded = on_lots(wanted)
    pairs: list[tuple[Floats, Floats | Ints]] = [
        (by_period(offer.mw, rounded.reserve_products), getattr(schedule, offer.volume))
        for offer in rounded.reserve
    ]
    if exact.price.shape != wanted.price.shape:
        return False
    if energy_volume(exact):
        pairs.append((rounded.volume_mw, exact.volume_mw))
    for days in (schedule.scenarios, forecast_alone(exact.case)) if exact.form == "curve" else ():
        pairs.append((bands(exact, days).astype(float), bands(wanted, days)))
    return all(np.allclose(ours, theirs, rtol=1e-9, atol=10 * NOISE_MW) for ours, theirs in pairs)


def _with_breakpoints(result: Result, schedule: Schedule, bids: Bids) -> Result:
    if not isinstance(schedule, PriceCurveSchedule):
        return result
    moved = replace(schedule, breakpoints=by_period(bids.price, bids.intervals))
    return replace(result, schedule=moved, audit=audit(result.case, moved))


def on_lots(bids: Bids) -> Bids:
    """Each volume by itself on an allowed value: the nearest, or toward zero where more would be a risk."""
    lower, upper = allowed_around(bids.volume_mw, bids.rules)
    volume_mw = np.where(upper - bids.volume_mw < bids.volume_mw - lower, upper, lower)
    if bids.case.strategy in ("robust", "price-maker"):
        volume_mw = toward_zero(bids.volume_mw, bids.rules)
    rules = bids.reserve_rules
    reserve = (
        tuple(replace(offer, mw=toward_zero(offer.mw, rules)) for offer in bids.reserve) if rules else None
    )
    return replace(bids, volume_mw=volume_mw, reserve=reserve or bids.reserve)


def _round_by_solving(optimum: Result, schedule: Schedule, wanted: Bids, monitor: Monitor) -> CheckedBids:
    tried: list[Result] = []
    for choices, keeps_commitment in attempts(wanted, schedule, tried):
        running = schedule.running if keeps_commitment else None
        tried.append(
            deliver(optimum, wanted, choices, monitor, running=running, explain=not keeps_commitment)
        )
        if tried[-1].schedule:
            break
    delivery = tried[-1]
    if delivery.schedule is None and _may_leave_a_remainder(wanted):
        if not (choices := reserve_choices(wanted, schedule, may_drop=True)):
            return judged(optimum, on_lots(wanted), optimum)
        delivery = deliver(optimum, wanted, choices, monitor, explain=True)
    if (found := delivery.schedule) is None:
        return _with_places(judged(optimum, on_lots(wanted), delivery), wanted)
    taken: dict[str, Any] = {name: _side_taken(found, name, choice) for name, choice in choices.items()}
    return judged(optimum, on_lots(unrounded_bids(optimum.case, replace(found, **taken))), delivery)


def _may_leave_a_remainder(bids: Bids) -> bool:
    """A curve's model prices its own imbalance, so it needs no such leave."""
    return bids.form != "curve" and bids.case.submission is not None and bids.case.submission.allow_remainder


def _with_places(failed: CheckedBids, wanted: Bids) -> CheckedBids:
    """If the solver could not say which volumes are at fault, they are among those that had to move."""
    if any(fault.cell for fault in failed.faults) or energy_volume(wanted) is None:
        return failed
    moved = np.argwhere(np.abs(failed.bids.volume_mw - wanted.volume_mw) > 10 * NOISE_MW).tolist()
    places = (
        fault_at(
            wanted, Cell("volume_mw", row, band), f"the schedule needs {wanted.volume_mw[row, band]:.6g} MW."
        )
        for row, band in moved
    )
    return replace(failed, faults=(*failed.faults, *places))


def _side_taken(schedule: Schedule, name: Volume, choice: Either) -> Floats:
    """The very value that the solver chose, without its noise."""
    mw = getattr(schedule, name)
    side = np.where(np.abs(mw - choice.upper) < np.abs(mw - choice.lower), choice.upper, choice.lower)
    return (
        side
        if choice.between is None
        else np.where(choice.between, mw.clip(choice.lower, choice.upper), side)
    )
