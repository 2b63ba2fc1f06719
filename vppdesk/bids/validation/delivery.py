"""Dispatching again on given bids, and saying what comes of it."""

import time
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.blocks import block_faults, block_notes, with_blocks
from vppdesk.bids.limits.prices import with_limit_prices
from vppdesk.bids.offers.offer import awaited_awards
from vppdesk.bids.products import by_period, mean_over
from vppdesk.bids.validation.faults import Cell, Fault, fault_at, rule_faults
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.case import Case
from vppdesk.case.validation.checks.rules import case_fits_the_market, case_fits_the_reserve_product
from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.core.wording import amount
from vppdesk.engine.redispatch import redispatch, settled
from vppdesk.market.clearing import staircases
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.backend.worker import Stopped
from vppdesk.strategies.trader import ASSUMED_PREMIUM, Terms, trader_of

_SECONDS_TO_FIND, _SECONDS_TO_IMPROVE = 5.0, 20.0


def dispatch_on(
    optimum: Result,
    bids: Bids,
    fixed: Fixed,
    monitor: Monitor,
    *,
    leeway_mw: Floats | float = 0.0,
    explain: bool = True,
) -> Result:
    """In the scenarios that the bids were made for."""
    assert optimum.schedule
    fixed = replace(fixed, product_mw=optimum.schedule.product_mw)
    if bids.form == "curve":
        fixed = replace(fixed, breakpoints=by_period(bids.price, bids.intervals))
    settings = replace(optimum.settings, time_limit=None, prove=False, explain=explain)
    terms = Terms(bids.case, fixed, optimum.schedule.scenarios)
    delivery = redispatch(terms, leeway_mw, settings, _impatient(monitor, optimum))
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


def judged(
    optimum: Result, bids: Bids, delivery: Result, *, edited: bool = False, changed_rows: Collection[int] = ()
) -> CheckedBids:
    """The verdict on bids for which a dispatch has been sought, with their limit prices."""
    checked = CheckedBids(bids=bids, optimum=optimum, delivery=None, edited=edited)
    schedule = delivery.schedule
    if schedule is None:
        return replace(checked, faults=tuple(_undelivered(bids, delivery)))
    delivery = with_blocks(optimum, bids, delivery)
    delivery = settled(delivery, *(by_period(rows, bids.intervals) for rows in (bids.volume_mw, bids.price)))
    checked = replace(checked, delivery=delivery)
    faults = (
        *audit_faults(delivery),
        *rule_faults(bids),
        *block_faults(bids),
        *reserve_not_held(bids, schedule),
        *_limits_not_met(bids),
    )
    checked = with_limit_prices(replace(checked, faults=faults), changed_rows)
    return replace(checked, notes=tuple(_notes(checked, delivery)))


def audit_faults(result: Result) -> Iterator[Fault]:
    for breach in result.audit.breaches if result.audit else ():
        yield Fault(str(breach), place="The audit refuses the schedule")


def stale_inputs(case: Case) -> list[str]:
    """A sentence on the inputs that were made for another day, if there are any."""
    newer = case.cleared.series if case.cleared else {}
    stale = [name for name in case.series if case.is_stale(name) and name not in newer]
    stale += [table.replace("_", " ") for table, day in case.table_days.items() if day != case.day]
    return [f"These inputs still hold another day's values: {', '.join(stale)}."] if stale else []


def _undelivered(bids: Bids, failure: Result) -> Iterator[Fault]:
    outcome = "can deliver" if failure.status == "infeasible" else "was found in time that delivers"
    yield Fault(f"No dispatch of the plant {outcome} these bids.")
    columns: dict[object, int] = {offer.volume: column for column, offer in enumerate(bids.reserve)}
    found: dict[Cell | str, Fault] = {}
    for cause in failure.causes:
        match cause.location:
            case ("fixed", volume, period) if volume in columns:
                row = next(row for row, each in enumerate(bids.reserve_products) if period in each.periods)
                cell = Cell("reserve", row, columns[volume])
                found.setdefault(cell, fault_at(bids, cell, str(cause)))
            case _:
                found[str(cause)] = Fault(str(cause))
    yield from found.values()


def reserve_not_held(bids: Bids, schedule: Schedule) -> Iterator[Fault]:
    for column, offer in enumerate(bids.reserve):
        miss_mw = np.abs(getattr(schedule, offer.volume) - by_period(offer.mw, bids.reserve_products))
        for row in np.flatnonzero(mean_over(miss_mw, bids.reserve_products) > 1e-6 * max(offer.mw.max(), 1)):
            yield fault_at(bids, Cell("reserve", int(row), column), "the dispatch holds another amount.")


def _limits_not_met(bids: Bids) -> Iterator[Fault]:
    """A limit that shuts out its own volume would leave the dispatch without a buyer."""
    if "rival_curves" not in bids.case.traits.uses:
        return
    markets, tick = staircases(bids.case), bids.rules.price_tick
    for row, interval in enumerate(bids.intervals):
        volume, limit = float(bids.volume_mw[row, 0]), float(bids.price[row, 0])
        prices = [markets[period].clearing_price(volume, 1e-6 * abs(volume)) for period in interval.periods]
        if missed := [price for price in prices if np.sign(volume) * (limit - price) > tick / 1000]:
            message = f"the rivals take this volume at {missed[0]:g}, so at this limit it would not clear."
            yield fault_at(bids, Cell("price", row), message)


def _notes(checked: CheckedBids, delivery: Result) -> Iterator[str]:
    bids, case, trader = checked.bids, checked.bids.case, trader_of(checked.bids.case)
    if bids.is_empty:
        yield "Every energy volume is zero: there is nothing to bid in the day-ahead auction."
    yield from block_notes(checked, delivery)
    if trader.note:
        yield trader.note
    if (left := checked.remainder_mw).any():
        premiums = "the case's premiums" if trader.premiums() else f"a premium of {100 * ASSUMED_PREMIUM:g} %"
        yield (
            f"The dispatch differs from the bids by up to {amount(np.abs(left).max(), 'MW')}, in "
            f"{case.delivery.spans(by_period(left, bids.intervals) != 0)}. The profit counts this "
            f"remainder of less than a lot as imbalance, at {premiums}."
        )
    if delivery.audit and (clearing := delivery.audit.clearing) and not checked.edited:
        yield (
            "Cleared again one tick inside the chosen prices, with every tie lost, the bids earn "
            f"{amount(clearing.profit, case.market.currency)}."
        )
    yield from awaited_awards(case)
    yield from stale_inputs(case)
    yield from delivery.audit.warnings if delivery.audit else ()
    for problem in (*case_fits_the_market(case), *case_fits_the_reserve_product(case)):
        yield problem.message[:1].upper() + problem.message[1:]
