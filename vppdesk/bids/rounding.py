"""From a schedule to bids that the market takes and the plant can still deliver.

Rounding each volume by itself would leave a battery short of its end level. So the solver chooses, for all
volumes at once, between the allowed one below and the one above.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vppdesk.arrays import Floats
from vppdesk.audit import audit
from vppdesk.bids.bids import Bids, ReserveOffer
from vppdesk.bids.breakpoints import bands, with_market_breakpoints
from vppdesk.bids.checked import BidError, CheckedBids
from vppdesk.bids.delivering import as_scheduled, audit_faults, deliver, energy_volume, judged
from vppdesk.bids.lots import NOISE_MW, allowed_around, away_from_zero, toward_zero
from vppdesk.bids.products import by_period, mean_over, period_counts
from vppdesk.bids.size import with_word_on_size
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.case.options import RobustOptions
from vppdesk.fixed import Either, Volume
from vppdesk.monitor import Monitor
from vppdesk.result import Result
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule import PriceCurveSchedule, Schedule, SpotSchedule

Choices = dict[Volume, Floats | Either]


def prepare_bids(result: Result, *, monitor: Monitor = Monitor()) -> CheckedBids:
    """A result's bids under its market's rules. It solves again only if something has to be rounded.

    Bids that may not be exported come back with their `faults`. Raises `BidError` if there are none at all.
    """
    schedule = result.schedule
    if schedule is None:
        raise BidError(f"There are no bids: the solve ended as {result.status}.")
    if isinstance(schedule, SpotSchedule) and schedule.real_time:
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
    pairs = [
        (by_period(offer.mw, rounded.reserve_products), getattr(schedule, offer.volume))
        for offer in rounded.reserve
    ]
    if exact.price.shape != wanted.price.shape:
        return False
    if energy_volume(exact):
        pairs.append((rounded.volume_mw, exact.volume_mw))
    for days in (schedule.scenarios, forecast_alone(exact.case)) if exact.form == "curve" else ():
        pairs.append((bands(exact, days) * 1.0, bands(wanted, days)))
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
    attempts = list(_attempts(wanted, schedule))
    for count, (choices, keeps_commitment) in enumerate(attempts, start=1):
        running = schedule.running if keeps_commitment else None
        delivery = deliver(optimum, wanted, choices, monitor, running=running, explain=count == len(attempts))
        if delivery.schedule or monitor.should_stop():
            break
    submission = optimum.case.submission
    if delivery.schedule is None and submission and submission.allow_remainder and not monitor.should_stop():
        reserve = _reserve_choices(wanted, schedule, may_drop=True) if wanted.reserve_rules else {}
        delivery = deliver(optimum, wanted, reserve, monitor, explain=True) if reserve else optimum
    found = unrounded_bids(optimum.case, delivery.schedule) if delivery.schedule else wanted
    return judged(optimum, on_lots(found), delivery)


def _attempts(bids: Bids, schedule: Schedule) -> Iterator[tuple[Choices, bool]]:
    """The narrow choice with the commitment kept is quick, and nearly always enough."""
    volume, reserve = energy_volume(bids), _reserve_choices(bids, schedule, may_drop=False)
    lower, upper = allowed_around(bids.volume_mw, bids.rules)
    if bids.form == "limit":
        lower = upper = toward_zero(bids.volume_mw, bids.rules)
    # A volume that is allowed as it stands may have to give way, so that the others can be delivered.
    inner = toward_zero(lower - np.sign(lower) * (bids.rules.lot_mw or 0.0), bids.rules)
    other = np.where(lower == upper, inner, upper) if bids.form != "curve" else upper

    def energy(one: Floats, another: Floats) -> Choices:
        low, high = (as_scheduled(bids, end(one, another)) for end in (np.minimum, np.maximum))
        return {volume: Either(low, high)} if volume else {}

    yield energy(lower, upper) | reserve, volume is not None
    if volume:
        yield energy(lower, other) | reserve, False
    if bids.reserve_rules and bids.reserve:
        yield energy(lower, other) | _reserve_choices(bids, schedule, may_drop=True), False


def _reserve_choices(bids: Bids, schedule: Schedule, *, may_drop: bool) -> Choices:
    """Without a product's rules, reserve is left free to follow the rounded energy."""
    if bids.reserve_rules is None:
        return {}
    stretches = bids.reserve_products
    blocks = np.repeat(np.arange(len(stretches)), period_counts(stretches))
    choices: Choices = {}
    for offer in bids.reserve:
        lower, upper = _reserve_around(bids, offer, mean_over(getattr(schedule, offer.volume), stretches))
        if may_drop:
            lower, upper = np.zeros_like(lower), lower
        choices[offer.volume] = Either(by_period(lower, stretches), by_period(upper, stretches), blocks)
    return choices


def _reserve_around(bids: Bids, offer: ReserveOffer, mean_mw: Floats) -> tuple[Floats, Floats]:
    """What is held through the whole product, and the next size up if the schedule holds more at times."""
    rules = bids.reserve_rules
    assert rules
    least = bids.case.options(RobustOptions).min_reserve_mw if offer.volume == "reserve_mw" else 0.0
    lower = toward_zero(offer.mw, rules)
    lower = np.where(lower < least - NOISE_MW, 0.0, lower)
    more = np.maximum(toward_zero(mean_mw, rules), np.maximum(lower + (rules.lot_mw or 0.0), least))
    return lower, np.where(
        mean_mw > lower + NOISE_MW, away_from_zero(np.maximum(more, NOISE_MW * 2), rules), lower
    )
