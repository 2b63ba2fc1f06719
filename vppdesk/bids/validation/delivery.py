"""Dispatching again on given bids, and saying what comes of it."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from vppdesk.audit import audit
from vppdesk.bids.bids import Bids
from vppdesk.bids.products import by_period, mean_over
from vppdesk.bids.validation.faults import Cell, Fault, fault_at, rule_faults
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.case import Case
from vppdesk.case.validation.rules import case_fits_the_market, case_fits_the_reserve_product
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.core.wording import amount
from vppdesk.engine.solve import solve
from vppdesk.market.clearing import staircases
from vppdesk.schedule.fixed import Either, Fixed, Volume
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.backend.worker import Stopped
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule

_SECONDS_TO_FIND, _SECONDS_TO_IMPROVE = 5.0, 20.0
_WHAT_IS_BID = {
    "robust": "The energy bids are the worst case's trade. A better day leaves more to sell or less to buy.",
    "spot": "Feed-in is paid as metered, so it is not bid.",
}


def energy_volume(bids: Bids) -> Volume | None:
    """The schedule's name for the energy bids. Robust trades once the weather is known, so it has none."""
    return None if bids.case.strategy == "robust" else "curve_mw" if bids.form == "curve" else "position_mw"


def as_scheduled(bids: Bids, volume_mw: Floats) -> Floats:
    """Volumes by bid interval and band, in the shape that the schedule has them."""
    return by_period(volume_mw if bids.form == "curve" else volume_mw[:, 0], bids.intervals)


def deliver(
    optimum: Result,
    bids: Bids,
    volumes: Mapping[Volume, Floats | Either],
    monitor: Monitor,
    *,
    running: Mapping[str, Bools] | None = None,
    explain: bool = False,
) -> Result:
    assert optimum.schedule
    breakpoints = by_period(bids.price, bids.intervals) if bids.form == "curve" else None
    delivery = solve(
        optimum.case,
        replace(optimum.settings, time_limit=None, prove=False, explain=explain),
        scenarios=optimum.schedule.scenarios,
        fixed=Fixed(volumes=volumes, breakpoints=breakpoints, running=running or {}),
        monitor=_impatient(monitor, optimum),
    )
    if delivery.schedule is None and monitor.should_stop():
        raise Stopped("Stopped before the bids were checked.")
    return delivery


def _impatient(monitor: Monitor, optimum: Result) -> Monitor:
    """Proving that no lots fit can take hours, so this ends even if the first solve had no limit."""
    started: float | None = None
    seconds = max(_SECONDS_TO_FIND, 3 * optimum.seconds)

    def on_progress(progress: Progress) -> None:
        nonlocal started, seconds
        started = time.monotonic() - progress.seconds
        if progress.best is not None:
            seconds = max(seconds, _SECONDS_TO_IMPROVE)
        monitor.on_progress(progress)

    def should_stop() -> bool:
        return monitor.should_stop() or (started is not None and time.monotonic() > started + seconds)

    return Monitor(on_progress, should_stop)


def judged(optimum: Result, bids: Bids, delivery: Result, *, edited: bool = False) -> CheckedBids:
    """The verdict on bids for which a dispatch has been sought."""
    checked = CheckedBids(bids=bids, optimum=optimum, delivery=None, edited=edited)
    schedule = delivery.schedule
    if schedule is None:
        return replace(checked, faults=tuple(_undelivered(bids, delivery, edited)))
    if isinstance(schedule, PriceMakerSchedule):
        cleared_again = audit(bids.case, schedule, tick=bids.rules.price_tick, lot_mw=bids.rules.lot_mw or 0)
        delivery = replace(delivery, audit=cleared_again)
    checked = replace(checked, delivery=delivery)
    faults = (
        *audit_faults(delivery),
        *rule_faults(bids),
        *_reserve_not_held(bids, schedule),
        *_limits_not_met(bids, schedule),
    )
    return replace(checked, faults=faults, notes=tuple(_notes(checked, delivery)))


def audit_faults(result: Result) -> Iterator[Fault]:
    for breach in result.audit.breaches if result.audit else ():
        yield Fault(str(breach), place="The audit refuses the schedule")


def stale_inputs(case: Case) -> list[str]:
    """A sentence on the inputs that were made for another day, if there are any."""
    newer = case.cleared.series if case.cleared else {}
    stale = [name for name in case.series if case.is_stale(name) and name not in newer]
    stale += [table.replace("_", " ") for table, day in case.table_days.items() if day != case.day]
    return [f"These inputs still hold another day's values: {', '.join(stale)}."] if stale else []


def undelivered_rows(bids: Bids, failure: Result) -> Bools:
    """The bid intervals whose energy volume a failed solve names."""
    cells = (_cell_at(bids, cause.location) for cause in failure.causes)
    return np.isin(
        range(len(bids.intervals)), [cell.row for cell in cells if cell and cell.field != "reserve"]
    )


def _undelivered(bids: Bids, failure: Result, edited: bool) -> Iterator[Fault]:
    what = "these volumes" if edited else "whole lots near its schedule"
    outcome = "can deliver" if failure.status == "infeasible" else "was found in time that delivers"
    yield Fault(f"No dispatch of the plant {outcome} {what}. {_remedy(bids, edited)}")
    marked = set()
    for cause in failure.causes:
        cell = _cell_at(bids, cause.location)
        if cell is None:
            yield Fault(str(cause))
        elif cell not in marked:
            marked.add(cell)
            yield fault_at(bids, cell, str(cause))


def _remedy(bids: Bids, edited: bool) -> str:
    case = bids.case
    remedies = ["change the volumes named" if edited else "allow a remainder [submission.allow_remainder]"]
    if case.strategy == "balancing" and case.options(BalancingOptions).imbalance_premium is None:
        remedies.append("give an imbalance premium, so that a small miss is priced and not forbidden")
    if case.batteries and not edited:
        remedies.append("change a battery's end level")
    return f"To mend it, {', or '.join(remedies)}."


def _cell_at(bids: Bids, location: tuple[str | int, ...]) -> Cell | None:
    if len(location) < 3 or location[0] != "fixed":
        return None
    offers, period = [offer.volume for offer in bids.reserve], location[2]
    stretches = bids.reserve_products if location[1] in offers else bids.intervals
    row = next(row for row, stretch in enumerate(stretches) if period in stretch.periods)
    if location[1] in offers:
        return Cell("reserve", row, offers.index(location[1]))
    return Cell("volume_mw", row, int(location[3]) if len(location) > 3 else 0)


def _reserve_not_held(bids: Bids, schedule: Schedule) -> Iterator[Fault]:
    for column, offer in enumerate(bids.reserve):
        miss_mw = np.abs(getattr(schedule, offer.volume) - by_period(offer.mw, bids.reserve_products))
        for row in np.flatnonzero(mean_over(miss_mw, bids.reserve_products) > 1e-5 * max(offer.mw.max(), 1)):
            yield fault_at(bids, Cell("reserve", int(row), column), "the dispatch holds another amount.")


def _limits_not_met(bids: Bids, schedule: Schedule) -> Iterator[Fault]:
    """A price-maker's limit that shuts out its own volume would leave the dispatch without a buyer."""
    if not isinstance(schedule, PriceMakerSchedule):
        return
    markets, tick = staircases(bids.case), bids.rules.price_tick
    for row, interval in enumerate(bids.intervals):
        volume, limit = float(bids.volume_mw[row, 0]), float(bids.price[row, 0])
        prices = [markets[period].clearing_price(volume, 1e-6 * abs(volume)) for period in interval.periods]
        if missed := [price for price in prices if np.sign(volume) * (limit - price) > tick / 1000]:
            message = f"the rivals take this volume at {missed[0]:g}, so at this limit it would not clear."
            yield fault_at(bids, Cell("price", row), message)


def _notes(checked: CheckedBids, delivery: Result) -> Iterator[str]:
    bids, case = checked.bids, checked.bids.case
    if not bids.volume_mw.any():
        yield "Every energy volume is zero: there is nothing to bid in the day-ahead auction."
    if case.strategy in _WHAT_IS_BID:
        yield _WHAT_IS_BID[case.strategy]
    if (left := checked.remainder_mw).any():
        yield (
            f"The dispatch differs from the bids by up to {amount(np.abs(left).max(), 'MW')}, in "
            f"{case.delivery.spans(by_period(left, bids.intervals) != 0)}. The profit counts this "
            "remainder at the price of the rest, without any imbalance premium."
        )
    if bids.form == "limit" and checked.optimum.schedule and not checked.edited:
        beyond = (
            np.abs(as_scheduled(bids, bids.volume_mw)) > np.abs(checked.optimum.schedule.position_mw) + 1e-6
        )
        if beyond.any():
            yield f"In {case.delivery.spans(beyond)} the volume is rounded up, as less cannot be delivered."
    if delivery.audit and (clearing := delivery.audit.clearing) and not checked.edited:
        yield (
            "Cleared again one tick inside the chosen prices, with every tie lost, the bids earn "
            f"{amount(clearing.profit, case.market.currency)}."
        )
    yield from stale_inputs(case)
    yield from delivery.audit.warnings if delivery.audit else ()
    for problem in (*case_fits_the_market(case), *case_fits_the_reserve_product(case)):
        yield problem.message[:1].upper() + problem.message[1:]
