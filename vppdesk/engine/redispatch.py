"""Given these commitments and this day, what does the plant do, and what does it earn?

Rounding, edited bids, the dispatch after the auction, the stress test and the backtest all ask here. The
strategy's own model comes as near to the volumes as it can, and `settled` prices whatever it misses.
"""

from dataclasses import dataclass, replace

import numpy as np

from vppdesk.audit import audit
from vppdesk.case import Case
from vppdesk.case.edit.awards import Award, awarded
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.market.reserve.products import products_of
from vppdesk.market.rulebook import market_rules
from vppdesk.schedule.fixed import Fixed, Near
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import ASSUMED_PREMIUM, Commitments, Terms, trader_of

_NOISE_SHARE = 1e-5
_HALVINGS = 5


@dataclass(frozen=True, eq=False)
class Delivery:
    result: Result
    """Its case is derived from the operator's, and its profit is that of the commitments."""
    notes: tuple[str, ...] = ()
    missed_reserve_mwh: float = 0.0
    """By so much the reserve promised would have to shrink. The dispatch then gives it up."""


def deliver(
    case: Case, commitments: Commitments, settings: Settings, monitor: Monitor = Monitor()
) -> Delivery:
    """One day that is known. It has to be run whatever was sold, so reserve gives way if it must."""
    trader, cleared = trader_of(case), commitments.cleared
    sold_mw = _products_sold(case, commitments.plan)
    promised_mwh = case.delivery.step_h * float(sum(sold_mw.values(), trader.promised_mw(cleared)).sum())

    def holding(share: float) -> Terms:
        held = awarded(case, {name: Award(share * mw) for name, mw in sold_mw.items()})
        return trader_of(held).terms(replace(commitments, reserve_share=share))

    def can_hold(share: float) -> bool:
        rough = replace(settings, gap=0.5, explain=False)
        return _solve(holding(share), rough, monitor).schedule is not None

    terms, held = holding(1.0), 1.0
    explain = settings.explain and not promised_mwh
    result = redispatch(terms, trader.leeway_mw, replace(settings, explain=explain), monitor)
    if result.status == "infeasible" and promised_mwh:
        terms, held = holding(0.0), 0.5
        result = redispatch(terms, trader.leeway_mw, settings, monitor)
        for halving in range(_HALVINGS if result.schedule else 0):
            held += (1 if can_hold(held) else -1) / 2 ** (halving + 2)
    if not trader_of(result.case).settles_itself:
        result = settled(result, np.array(cleared.position_mw)[:, None], np.empty((len(cleared.price), 0)))
    notes = [
        f"No awards of {row.name} have been entered, so its MW is chosen anew. Enter them, or 0 for none."
        for row in case.reserve_products
        if row.name not in sold_mw
    ]
    return Delivery(result, (*terms.notes, *notes), (1 - held) * promised_mwh)


def _products_sold(case: Case, plan: Schedule | None) -> dict[str, Floats]:
    """The awards, and for a product that has none yet, what the plan offers."""
    awards = {one.name: one.awarded_mw for one in products_of(case) if one.awarded_mw is not None}
    return {**(plan.product_mw if plan else {}), **awards}


def redispatch(terms: Terms, leeway: Floats | float, settings: Settings, monitor: Monitor) -> Result:
    """No unit is started and no customer is cut to make up a remainder, which is a miss within the leeway."""

    def keeping(fixed: Fixed, is_loose: bool = False) -> Result:
        volumes = {
            name: replace(mw, leeway_mw=leeway, is_loose=is_loose) if isinstance(mw, Near) else mw
            for name, mw in fixed.volumes.items()
        }
        return _solve(replace(terms, fixed=replace(fixed, volumes=volumes)), settings, monitor)

    fixed, closest = terms.fixed, keeping(terms.fixed)
    has_remainder = np.any(leeway) and any(isinstance(mw, Near) for mw in fixed.volumes.values())
    if not (has_remainder and closest.schedule and (efforts := _efforts(closest.schedule, fixed)).any()):
        return closest
    # What is still started or cut when a remainder costs nothing has a better reason.
    needed = keeping(fixed, is_loose=True).schedule
    if needed is None or (efforts <= (justified := _efforts(needed, fixed))).all():
        return closest
    return keeping(replace(fixed, running=needed.running, may_cut=justified[0]))


def settled(result: Result, volumes_mw: Floats, breakpoints: Floats) -> Result:
    """With these volumes, by period and price band, in place of its own, and the difference as imbalance."""
    if (planned := result.schedule) is None:
        return result
    case, trader, days = result.case, trader_of(result.case), planned.scenarios
    bid = planned.as_bid(volumes_mw, breakpoints)
    differs = without_noise(volumes_mw - trader.volumes_mw(planned), planned).any() or (
        trader.has_blocks and without_noise(bid.cleared_mw - planned.cleared_mw, planned).any()
    )
    if not differs and (trader.form != "curve" or np.array_equal(breakpoints, trader.breakpoints(planned))):
        return result
    size, fee = np.abs(trader.prices(planned, days)), case.market.imbalance_fee_per_mwh
    short, long = (size * days.values(share) + fee for share in trader.premiums() or 2 * (ASSUMED_PREMIUM,))

    def cost(of: Schedule) -> Floats:
        surplus = trader.metered_mw(planned) - of.cleared_mw
        by_scenario: Floats = np.where(surplus > 0, long * surplus, -short * surplus).sum(axis=1)
        return case.delivery.step_h * by_scenario

    if differs:
        bid = replace(bid, profit_by_source={**bid.profit_by_source, "remainder": cost(planned) - cost(bid)})
    rules = market_rules(case)
    findings = audit(case, bid, tick=rules.price_tick, lot_mw=rules.lot_mw or 0.0)
    return replace(result, schedule=bid, audit=findings)


def without_noise(miss_mw: Floats, schedule: Schedule) -> Floats:
    size_mw = max(float(np.abs(mw).max()) for mw in (miss_mw, *schedule.dispatch.power_mw.values()))
    return np.where(np.abs(miss_mw) > max(_NOISE_SHARE * size_mw, 1e-7), miss_mw, 0.0)


def _solve(terms: Terms, settings: Settings, monitor: Monitor) -> Result:
    return solve(terms.case, settings, scenarios=terms.scenarios, fixed=terms.fixed, monitor=monitor)


def _efforts(schedule: Schedule, fixed: Fixed) -> Bools:
    """By period: whether any customer is moved, and then whether each unit runs that did not have to."""
    moves = (*schedule.dispatch.cut_mw.values(), *schedule.dispatch.extra_mw.values())
    cut_mw = sum(moves, np.zeros(schedule.scenarios.shape)).max(axis=0)
    runs = (running for name, running in schedule.running.items() if name not in fixed.running)
    return np.array([without_noise(cut_mw, schedule) > 0, *runs])
