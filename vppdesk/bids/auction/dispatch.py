"""After the auction: the cleared volumes are fixed, and the plant is dispatched on the newest forecasts."""

from dataclasses import replace

from vppdesk.bids.auction.set_points import Redispatch
from vppdesk.bids.lots import NOISE_MW
from vppdesk.bids.validation.delivery import stale_inputs
from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.engine.redispatch import deliver
from vppdesk.engine.solve import solve
from vppdesk.market.spec import Cleared
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.registry import STRATEGIES
from vppdesk.strategies.trader import Commitments, Trader, trader_of


def dispatch_cleared(
    case: Case, settings: Settings = Settings(), *, monitor: Monitor = Monitor()
) -> Redispatch:
    """Set-points and offers for a case with `cleared`. The newest forecasts are its series, then `cleared`'s.

    If the day cannot be run even without its reserve, the `result` has no schedule and gives the causes.
    """
    if case.cleared is None:
        raise InputError(
            "The case has no auction result [cleared]. Give the cleared prices and volumes first."
        )
    monitor = replace(monitor, on_partial=None)
    delivery = deliver(case, Commitments(case.cleared), settings, monitor)
    result = delivery.result
    notes = [*delivery.notes, *(result.audit.warnings if result.audit else ()), *stale_inputs(case)]
    if delivery.missed_reserve_mwh:
        notes.insert(0, "The reserve that was promised cannot all be held any more. Tell its buyer.")
    offers = result if case.traits.is_called else None
    if result.schedule and result.is_sound and not offers:
        if _holds_reserve(trader_of(case), case.cleared, result.schedule):
            notes.append("There are no balancing offers, as the plant's spare power is held as reserve.")
        else:
            offers = _offers_around(
                result.schedule, trader_of(case).known_day(case.cleared), settings, monitor
            )
    return Redispatch(case=case, result=result, offers=offers, notes=tuple(notes))


def _holds_reserve(trader: Trader, cleared: Cleared, schedule: Schedule) -> bool:
    held = (trader.promised_mw(cleared), *(getattr(schedule, sale.volume) for sale in trader.reserve()))
    return any(mw.max() > 10 * NOISE_MW for mw in held)


def _offers_around(schedule: Schedule, day: Case, settings: Settings, monitor: Monitor) -> Result | None:
    """The most that the plant would earn by leaving its set-points if called, with the same commitment."""
    offering = next(options for options in STRATEGIES.values() if options.traits.is_called)
    fixed = Fixed(volumes={"position_mw": schedule.dispatch.net_export_mw[0]}, running=schedule.running)
    called = Trader.of(offering)(day).always_called()
    offers = solve(called, replace(settings, explain=False), fixed=fixed, monitor=monitor)
    return offers if offers.is_sound else None
